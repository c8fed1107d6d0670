import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { RDD } from 'rdd-ts'
import { exercise, id, input, oneOf, pair } from '../kit.js'

export default exercise({
  title: 'Keep the orders without a name',
  task: ["Give `[name, item]` as before. An order whose id has no name gets the name `'unknown'`."],
  hint: '`leftOuterJoin` gives the name as an `Option`, and `O.getOrElse` takes it out.',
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
  starter: (orders: RDD.RDD<RDD.Pair<number, string>>, names: RDD.RDD<RDD.Pair<number, string>>) =>
    pipe(
      orders,
      RDD.join(names),
      RDD.map(([, [item, name]]) => [name, item]),
      RDD.collect
    ),
  solution: (orders, names) =>
    pipe(
      orders,
      RDD.leftOuterJoin(names),
      RDD.map(([, [item, name]]) => [O.getOrElse(() => 'unknown')(name), item]),
      RDD.collect
    ),
  mistake: (orders, names) =>
    pipe(
      orders,
      RDD.leftOuterJoin(names),
      RDD.map(([, [item, name]]) => [name, item]),
      RDD.collect
    )
})
