import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, input, integer } from '../kit.js'

export default exercise({
  title: 'Two counts in one pass',
  task: ['Give `[negatives, others]`: how many numbers are below zero, and how many are not. Use `RDD.aggregate`.'],
  hint:
    'The first function adds one number to a pair of counts. The second adds two pairs of counts, from different ' +
    'partitions.',
  lesson: 'zeros',
  inputs: [input(integer, [3, -4, 8, 1, -6, 3])],
  limits: { shuffles: 0 },
  starter: (numbers: RDD.RDD<number>) =>
    pipe(
      numbers,
      RDD.aggregate(
        [0, 0],
        (counts) => counts,
        (left) => left
      )
    ),
  solution: (numbers) =>
    pipe(
      numbers,
      RDD.aggregate(
        [0, 0],
        ([below, rest], n) => (n < 0 ? [below + 1, rest] : [below, rest + 1]),
        (left, right) => [left[0] + right[0], left[1] + right[1]]
      )
    ),
  mistake: (numbers) =>
    pipe(
      numbers,
      RDD.aggregate(
        [0, 0],
        ([below, rest], n) => (n < 0 ? [below + 1, rest] : [below, rest + 1]),
        (_, right) => right
      )
    )
})
