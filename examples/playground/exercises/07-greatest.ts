import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { Action, RDD } from 'rdd-ts'
import { exercise, input, integer } from '../kit.js'

export default exercise({
  title: 'Find the greatest number',
  task: ['Give the greatest number as an `Option`: `none` if there are no numbers.'],
  hint: '`RDD.reduce` needs no zero, and returns an `Option`. A zero of 0 would win against negative numbers.',
  lesson: 'reducing',
  inputs: [input(integer, [3, -4, 8, 1, -6, 3])],
  starter: (numbers: RDD.RDD<number>) => pipe(numbers, RDD.first),
  solution: (numbers) =>
    pipe(
      numbers,
      RDD.reduce((a, b) => Math.max(a, b))
    ),
  mistake: (numbers) =>
    pipe(
      numbers,
      RDD.fold(0, (a, b) => Math.max(a, b)),
      Action.map(O.some)
    )
})
