import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import { RDD } from 'rdd-ts'
import { exercise, input, integer } from '../kit.js'

export default exercise({
  title: 'The top three, with no shuffle',
  task: [
    'Give the three greatest numbers, the greatest first.',
    'The starter is right, but it sorts everything to keep three records.'
  ],
  hint:
    'No partition can have more than three of the winners. One action uses that: look for it with Ctrl+Space ' +
    'after `RDD.`',
  lesson: 'sorting',
  inputs: [input(integer, [3, -4, 8, 1, -6, 3])],
  ordered: true,
  limits: { shuffles: 0 },
  starter: (numbers: RDD.RDD<number>) =>
    pipe(
      numbers,
      RDD.sortBy((n) => n, N.Ord, { ascending: false }),
      RDD.take(3)
    ),
  solution: (numbers) => pipe(numbers, RDD.top(3, N.Ord)),
  mistake: (numbers) => pipe(numbers, RDD.takeOrdered(3, N.Ord))
})
