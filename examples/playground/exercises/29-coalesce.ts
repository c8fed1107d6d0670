import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { prediction } from '../kit.js'

export default prediction({
  title: 'Which partitions are joined?',
  task: ['Five partitions with one number each are joined into two. Say where each number lands.'],
  hint: '`coalesce` joins neighbours, and cuts the list of partitions the way `parallelize` cuts a collection.',
  lesson: 'repartitioning',
  rdd: pipe(RDD.parallelize([10, 20, 30, 40, 50], 5), RDD.coalesce(2)),
  explanation:
    'Five partitions are cut at 5/2, rounded down to 2. The first two become partition 0, and the other three ' +
    'partition 1. No record is shuffled.'
})
