import { pipe } from 'fp-ts/lib/function.js'
import { Action, RDD } from 'rdd-ts'
import { exercise, id, input, oneOf, pair } from '../kit.js'

export default exercise({
  title: 'A join with no shuffle',
  task: [
    'Give the orders whose id is not in `blocked`, in the order of the input.',
    '`blocked` is small enough for the driver. Bring it there, and let a closure carry it to the orders.'
  ],
  hint: 'Collect `blocked`, and continue with `Action.flatMap((ids) => …)`. Inside it, `filter` can read `ids`.',
  lesson: 'closures',
  inputs: [
    input(pair(id, oneOf('tea', 'jam', 'pie')), [
      [1, 'tea'],
      [2, 'jam'],
      [1, 'pie'],
      [3, 'tea']
    ]),
    input(id, [2, 3])
  ],
  ordered: true,
  limits: { shuffles: 0 },
  starter: (orders: RDD.RDD<RDD.Pair<number, string>>, blocked: RDD.RDD<number>) =>
    pipe(orders, RDD.subtractByKey(RDD.keyBy((id: number) => id)(blocked)), RDD.collect),
  solution: (orders, blocked) =>
    pipe(
      RDD.collect(blocked),
      Action.map((ids) => new Set(ids)),
      Action.flatMap((ids) =>
        pipe(
          orders,
          RDD.filter(([id]) => !ids.has(id)),
          RDD.collect
        )
      )
    ),
  mistake: (orders, blocked) => {
    const ids = RDD.collect(blocked)
    return pipe(
      orders,
      RDD.filter(([id]) => !(id in ids)),
      RDD.collect
    )
  }
})
