import { pipe } from 'fp-ts/lib/function.js'
import { Partitioner, RDD } from 'rdd-ts'
import { prediction } from '../kit.js'

export default prediction({
  title: 'Does a new key move a record?',
  task: [
    'Numbers are placed by their keys in two partitions. Then `mapToPair` adds 1 to each key. Say where each pair ' +
      'is after that.'
  ],
  hint: 'Only a shuffle moves records. Which of these steps is one?',
  lesson: 'pairs',
  rdd: pipe(
    RDD.parallelize([1, 2, 3, 4], 1),
    RDD.keyBy((n) => n),
    RDD.partitionBy(Partitioner.hash(2)),
    RDD.mapToPair(([key, n]) => [key + 1, n])
  ),
  explanation:
    '`mapToPair` moves nothing, so each pair stays where its old key put it. That is why the RDD no longer has a ' +
    'partitioner, and why the next by-key operator has to shuffle again.'
})
