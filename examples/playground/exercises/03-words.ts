import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, input, line } from '../kit.js'

export default exercise({
  title: 'Split lines into words',
  task: ['Give all words as one flat array, in order. Words are separated by single spaces.'],
  hint: '`map` gives one record for each line. You need the operator that can give many.',
  lesson: 'mapping',
  inputs: [input(line, ['red fish', 'blue fish', 'old bird old river'])],
  ordered: true,
  starter: (lines: RDD.RDD<string>) =>
    pipe(
      lines,
      // Your steps go here.
      RDD.collect
    ),
  solution: (lines) =>
    pipe(
      lines,
      RDD.flatMap((line) => line.split(' ')),
      RDD.collect
    ),
  mistake: (lines) =>
    pipe(
      lines,
      RDD.map((line) => line.split(' ')),
      RDD.collect
    )
})
