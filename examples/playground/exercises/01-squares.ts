import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, input, integer } from '../kit.js'

export default exercise({
  title: 'Square each number',
  task: ['Give the square of every number, in the order of the input.'],
  hint: '`RDD.map` calls a function on each record. Put it before `RDD.collect`.',
  lesson: 'actions',
  inputs: [input(integer, [3, -4, 8, 1, -6, 3])],
  ordered: true,
  starter: (numbers: RDD.RDD<number>) =>
    pipe(
      numbers,
      // Your steps go here.
      RDD.collect
    ),
  solution: (numbers) =>
    pipe(
      numbers,
      RDD.map((n) => n * n),
      RDD.collect
    ),
  mistake: (numbers) =>
    pipe(
      numbers,
      RDD.map((n) => n * 2),
      RDD.collect
    )
})
