import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, id, input, oneOf, pair } from '../kit.js'

export default exercise({
  title: 'Reduce before you join',
  task: [
    'Give `[name, number of orders]` for each pair of `names` whose id has orders.',
    'Every record that enters a join is shuffled, so make the orders few first.'
  ],
  hint: 'Count the orders of each id with `reduceByKey`, and join those counts with the names.',
  lesson: 'joins',
  inputs: [
    input(pair(id, oneOf('Ann', 'Bo', 'Dee')), [
      [1, 'Ann'],
      [3, 'Bo'],
      [4, 'Dee']
    ]),
    input(pair(id, oneOf('tea', 'jam', 'pie')), [
      [1, 'tea'],
      [2, 'jam'],
      [1, 'pie'],
      [3, 'tea']
    ])
  ],
  limits: { moved: 220 },
  starter: (names: RDD.RDD<RDD.Pair<number, string>>, orders: RDD.RDD<RDD.Pair<number, string>>) =>
    pipe(names, RDD.join(orders), RDD.collect),
  solution: (names, orders) => {
    const counts = pipe(
      orders,
      RDD.mapValues(() => 1),
      RDD.reduceByKey((a, b) => a + b)
    )
    return pipe(names, RDD.join(counts), RDD.values, RDD.collect)
  },
  mistake: (names, orders) =>
    pipe(
      names,
      RDD.join(RDD.groupByKey()(orders)),
      RDD.map(([, [name, items]]) => [name, items.length]),
      RDD.collect
    )
})
