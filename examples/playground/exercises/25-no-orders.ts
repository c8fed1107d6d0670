import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, id, input, oneOf, pair } from '../kit.js'

export default exercise({
  title: 'Customers with no order',
  task: ['Give the name in each pair of `names` whose id has no order.'],
  hint: '`subtract` compares whole records. Its relative compares keys.',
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
  starter: (names: RDD.RDD<RDD.Pair<number, string>>, orders: RDD.RDD<RDD.Pair<number, string>>) =>
    pipe(names, RDD.join(orders), RDD.keys, RDD.collect),
  solution: (names, orders) => pipe(names, RDD.subtractByKey(orders), RDD.values, RDD.collect),
  mistake: (names, orders) => pipe(names, RDD.subtract(orders), RDD.values, RDD.collect)
})
