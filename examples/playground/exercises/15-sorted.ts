import { pipe } from 'fp-ts/lib/function.js'
import * as S from 'fp-ts/lib/string.js'
import { RDD } from 'rdd-ts'
import { city, exercise, input, integer, pair } from '../kit.js'

export default exercise({
  title: 'Sort by key',
  task: ['Give the readings in the alphabetical order of their cities. Those of one city keep their order.'],
  hint: '`RDD.sortByKey` takes an `Ord` for the keys, and that of strings is `S.Ord`.',
  lesson: 'sorting',
  inputs: [
    input(pair(city, integer), [
      ['Oslo', -4],
      ['Lima', 9],
      ['Oslo', -2],
      ['Oslo', -9],
      ['Lima', 7]
    ])
  ],
  ordered: true,
  starter: (readings: RDD.RDD<RDD.Pair<string, number>>) =>
    pipe(
      readings,
      // Your steps go here.
      RDD.collect
    ),
  solution: (readings) => pipe(readings, RDD.sortByKey(S.Ord), RDD.collect),
  mistake: (readings) =>
    pipe(
      readings,
      RDD.mapPartitions((pairs) => [...pairs].sort(([a], [b]) => S.Ord.compare(a, b))),
      RDD.collect
    )
})
