import { pipe } from 'fp-ts/lib/function.js'
import { Action, RDD } from 'rdd-ts'
import { exercise, input, integer } from '../kit.js'

export default exercise({
  title: 'Start from a balance',
  task: [
    'An account opens with 100, and each number is a payment into it or out of it. Give the closing balance.',
    'The starter looks right. Change the number of partitions, and watch its result.'
  ],
  hint: 'The zero of `fold` is used in every partition, and again on the driver. Add the 100 once, with `Action.map`.',
  lesson: 'zeros',
  inputs: [input(integer, [5, -3, 8, -1])],
  starter: (payments: RDD.RDD<number>) =>
    pipe(
      payments,
      RDD.fold(100, (a, b) => a + b)
    ),
  solution: (payments) =>
    pipe(
      payments,
      RDD.sum,
      Action.map((total) => 100 + total)
    ),
  mistake: (payments) =>
    pipe(
      payments,
      RDD.map((n) => n + 100),
      RDD.sum
    )
})
