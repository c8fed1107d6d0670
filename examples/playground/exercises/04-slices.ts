import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { prediction } from '../kit.js'

export default prediction({
  title: 'Where do the slices fall?',
  task: ['Seven letters are cut into three partitions. Say where each one lands.'],
  hint: 'Partition i starts at the index i·7/3, rounded down.',
  lesson: 'slicing',
  rdd: pipe(
    RDD.parallelize(['a', 'b', 'c', 'd', 'e', 'f', 'g'], 3),
    RDD.map((letter) => letter.toUpperCase())
  ),
  explanation:
    'The cuts are at 7/3 and 14/3, rounded down to 2 and 4. So the last partition gets the extra letter, and ' +
    '`map` moves nothing.'
})
