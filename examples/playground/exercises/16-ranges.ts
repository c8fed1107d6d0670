import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import { RDD } from 'rdd-ts'
import { prediction } from '../kit.js'

export default prediction({
  title: 'Where does a sort cut?',
  task: ['Six numbers are sorted into three partitions, from the greatest down. Say where each one lands.'],
  hint:
    'With so few records, the sample has all of them, and the ranges hold equally many. Their widths do not ' +
    'matter.',
  lesson: 'sorting',
  rdd: pipe(
    RDD.parallelize([90, 2, 5, 1, 3, 40], 2),
    RDD.sortBy((n) => n, N.Ord, { partitions: 3, ascending: false })
  ),
  explanation:
    'The driver cuts the sorted sample after 2 and after 5, so that each range has two keys. The order is ' +
    'descending, so partition 0 gets the highest range.'
})
