import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { city, exercise, input, integer, pair } from '../kit.js'

export default exercise({
  title: 'Average by key',
  task: ['Give `[city, average]` for each city, in any order.'],
  hint:
    'An average of averages is wrong when the groups differ in size. Carry `[sum, count]` through the shuffle, ' +
    'and divide at the end.',
  lesson: 'combiners',
  inputs: [
    input(pair(city, integer), [
      ['Oslo', -4],
      ['Lima', 9],
      ['Oslo', -2],
      ['Oslo', -9],
      ['Lima', 7]
    ])
  ],
  limits: { shuffles: 1, moved: 12 },
  starter: (readings: RDD.RDD<RDD.Pair<string, number>>) =>
    pipe(
      readings,
      // Your steps go here.
      RDD.collect
    ),
  solution: (readings) =>
    pipe(
      readings,
      RDD.mapValues((degrees) => [degrees, 1]),
      RDD.reduceByKey(([sumA, countA], [sumB, countB]) => [sumA + sumB, countA + countB]),
      RDD.mapValues(([sum, count]) => sum / count),
      RDD.collect
    ),
  mistake: (readings) =>
    pipe(
      readings,
      RDD.reduceByKey((a, b) => (a + b) / 2),
      RDD.collect
    )
})
