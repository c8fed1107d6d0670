import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as Ord from 'fp-ts/lib/Ord.js'
import { Partitioner, RDD } from 'rdd-ts'
import { exercise, id, input, integer, pair } from '../kit.js'

export default exercise({
  title: 'Secondary sort',
  task: [
    'Each reading is `[station, [hour, degrees]]`. Give `[station, degrees]` for all of them: the even stations ' +
      'first and then the odd ones, both in rising order, and the readings of each station by hour.',
    "Use one shuffle, and let it do the sorting, so that no station's readings have to fit in an array."
  ],
  hint:
    'Make `[station, hour]` the key. `repartitionAndSortWithinPartitions` takes a `Partitioner.make(2, …)` that ' +
    'looks only at the station, and `Ord.tuple(N.Ord, N.Ord)`.',
  lesson: 'sorting',
  inputs: [
    input(pair(id, pair(id, integer)), [
      [1, [3, 7]],
      [2, [2, -1]],
      [1, [1, 4]],
      [4, [1, 0]],
      [2, [1, -3]]
    ])
  ],
  ordered: true,
  limits: { shuffles: 1 },
  starter: (readings: RDD.RDD<RDD.Pair<number, RDD.Pair<number, number>>>) =>
    pipe(
      readings,
      RDD.mapValues(([, degrees]) => degrees),
      RDD.collect
    ),
  solution: (readings) =>
    pipe(
      readings,
      RDD.mapToPair(([station, [hour, degrees]]) => [[station, hour], degrees]),
      RDD.repartitionAndSortWithinPartitions(
        Partitioner.make(2, ([station]: RDD.Pair<number, number>) => station % 2),
        Ord.tuple(N.Ord, N.Ord)
      ),
      RDD.map(([[station], degrees]) => [station, degrees]),
      RDD.collect
    ),
  mistake: (readings) =>
    pipe(
      readings,
      RDD.repartitionAndSortWithinPartitions(Partitioner.hash(2), N.Ord),
      RDD.mapValues(([, degrees]) => degrees),
      RDD.collect
    )
})
