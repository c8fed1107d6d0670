import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, id, input, oneOf, pair } from '../kit.js'

export default exercise({
  title: 'Join orders and names',
  task: [
    "Both inputs are keyed by a customer's id. Give `[name, item]` for each order and each name with the same id, " +
      'in any order.'
  ],
  hint: '`RDD.join(names)` gives `[id, [item, name]]`. Reshape that with `map`.',
  lesson: 'joins',
  inputs: [
    input(pair(id, oneOf('tea', 'jam', 'pie')), [
      [1, 'tea'],
      [2, 'jam'],
      [1, 'pie'],
      [3, 'tea']
    ]),
    input(pair(id, oneOf('Ann', 'Bo', 'Dee')), [
      [1, 'Ann'],
      [3, 'Bo'],
      [4, 'Dee']
    ])
  ],
  limits: { shuffles: 1 },
  starter: (orders: RDD.RDD<RDD.Pair<number, string>>, names: RDD.RDD<RDD.Pair<number, string>>) =>
    pipe(orders, RDD.cogroup(names), RDD.collect),
  solution: (orders, names) =>
    pipe(
      orders,
      RDD.join(names),
      RDD.map(([, [item, name]]) => [name, item]),
      RDD.collect
    ),
  mistake: (orders, names) => pipe(orders, RDD.join(names), RDD.values, RDD.collect)
})
