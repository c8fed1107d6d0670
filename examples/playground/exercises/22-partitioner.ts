import { pipe } from 'fp-ts/lib/function.js'
import { Partitioner, RDD } from 'rdd-ts'
import { city, exercise, input, integer, pair } from '../kit.js'

export default exercise({
  title: 'Keep the partitioner',
  task: [
    'The job places readings by city, doubles them, and adds them up. Its result is right, but it shuffles twice. ' +
      'Keep `partitionBy`, and get rid of the second shuffle.'
  ],
  hint: 'After `mapToPair`, nothing is known about the keys. Use the operator that cannot change them.',
  lesson: 'pairs',
  inputs: [
    input(pair(city, integer), [
      ['Oslo', -4],
      ['Lima', 9],
      ['Oslo', -2],
      ['Oslo', -9],
      ['Lima', 7]
    ])
  ],
  limits: { shuffles: 1 },
  starter: (readings: RDD.RDD<RDD.Pair<string, number>>) =>
    pipe(
      readings,
      RDD.partitionBy(Partitioner.hash(2)),
      RDD.mapToPair(([city, degrees]) => [city, 2 * degrees]),
      RDD.reduceByKey((a, b) => a + b, { partitions: 2 }),
      RDD.collect
    ),
  solution: (readings) =>
    pipe(
      readings,
      RDD.partitionBy(Partitioner.hash(2)),
      RDD.mapValues((degrees) => 2 * degrees),
      RDD.reduceByKey((a, b) => a + b, { partitions: 2 }),
      RDD.collect
    ),
  mistake: (readings) =>
    pipe(
      readings,
      RDD.partitionBy(Partitioner.hash(2)),
      RDD.mapValues((degrees) => 2 * degrees),
      RDD.reduceByKey((a, b) => a + b, { partitions: 3 }),
      RDD.collect
    )
})
