import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import { Lazy, RDD } from 'rdd-ts'
import { expect, test } from 'vitest'

const ascending = (from, count) => Array.from({ length: count }, (_, i) => from + i)

// The input is in order, so that a sample which favours early or late elements shows.
test.each([
  ['one long partition', [ascending(0, 3000)]],
  [
    'one long partition among short ones',
    [ascending(0, 2400), ...ascending(0, 30).map((i) => ascending(2400 + 20 * i, 20))]
  ]
])('the bounds for %s come from a small, fair sample', (_, parts) => {
  let comparisons = 0
  const counting = { ...N.Ord, compare: (a, b) => (comparisons++, N.Ord.compare(a, b)) }
  const sorted = pipe(
    RDD.generate(parts.length, (index) => parts[index]),
    RDD.keyBy(Number),
    RDD.sortByKey(counting, { partitions: 4 })
  )
  const { bounds } = Lazy.unsafeRun(RDD.getPartitioner(sorted)).value
  expect(bounds.map((bound) => Math.round(bound / 750))).toEqual([1, 2, 3])
  expect(comparisons).toBeLessThan(2500)
})

test('a partition that dwarfs the others is sampled again, finely enough to be cut into many', () => {
  const skewed = RDD.generate(200, (index) => (index === 0 ? ascending(0, 2000) : []))
  const sorted = RDD.sortByKey(N.Ord, { partitions: 4 })(RDD.keyBy(Number)(skewed))
  const { bounds } = Lazy.unsafeRun(RDD.getPartitioner(sorted)).value
  expect(bounds.map((bound) => Math.round(bound / 500))).toEqual([1, 2, 3])
})
