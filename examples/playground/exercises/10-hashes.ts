import { pipe } from 'fp-ts/lib/function.js'
import { Partitioner, RDD } from 'rdd-ts'
import { prediction } from '../kit.js'

export default prediction({
  title: 'Where do the keys go?',
  task: ['Pairs are placed in three partitions by the hash of their keys. Say where each one lands.'],
  hint: 'A small integer is its own hash, and the partition is the hash mod 3. That is never negative.',
  lesson: 'pairs',
  rdd: pipe(
    RDD.parallelize([4, 9, 11, -1, 7], 2),
    RDD.mapToPair((n) => [n, 'x']),
    RDD.partitionBy(Partitioner.hash(3))
  ),
  explanation:
    '9 mod 3 is 0, 4 and 7 give 1, and 11 gives 2. So does -1, because a remainder is counted up from the ' +
    'multiple below: -1 = -3 + 2.'
})
