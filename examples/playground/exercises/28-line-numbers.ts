import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { exercise, input, line } from '../kit.js'

export default exercise({
  title: 'Number the lines',
  task: ['Give `[number, line]` for each line, counting from 1.'],
  hint:
    'A counter in a closure is copied to each executor, and an index inside a partition starts again at 0. ' +
    '`RDD.zipWithIndex` counts across partitions.',
  lesson: 'closures',
  inputs: [input(line, ['red fish', 'blue fish', 'old bird old river'])],
  ordered: true,
  starter: (lines: RDD.RDD<string>) =>
    pipe(
      lines,
      RDD.keyBy(() => 1),
      RDD.collect
    ),
  solution: (lines) =>
    pipe(
      lines,
      RDD.zipWithIndex,
      RDD.mapToPair(([line, index]) => [index + 1, line]),
      RDD.collect
    ),
  mistake: (lines) =>
    pipe(
      lines,
      RDD.mapPartitions((part) => Array.from(part, (line, index) => [index + 1, line])),
      RDD.collect
    )
})
