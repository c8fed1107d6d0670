import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, input, line } from '../kit.js'

export default exercise({
  title: 'Count the different words',
  task: ['Give the number of different words in the lines.'],
  hint:
    'Split the lines first. Equal words can be in different partitions, so a `Set` in each partition is not ' +
    'enough.',
  lesson: 'filtering',
  inputs: [input(line, ['red fish', 'blue fish', 'old bird old river'])],
  starter: (lines: RDD.RDD<string>) =>
    pipe(
      lines,
      RDD.flatMap((line) => line.split(' ')),
      RDD.count
    ),
  solution: (lines) =>
    pipe(
      lines,
      RDD.flatMap((line) => line.split(' ')),
      RDD.distinct(),
      RDD.count
    ),
  mistake: (lines) =>
    pipe(
      lines,
      RDD.flatMap((line) => line.split(' ')),
      RDD.mapPartitions((words) => new Set(words)),
      RDD.count
    )
})
