import * as N from 'fp-ts/lib/number.js'
import * as Ord from 'fp-ts/lib/Ord.js'
import { expect, test } from 'vitest'
import { hash, make, partitionOf, range, samePartitioner } from './partitioner.js'

test('partitioners that may place a key differently are never the same', () => {
  const [first, second] = [() => 0, () => 1]
  const backwards = Ord.reverse(N.Ord)
  const all = () => [
    hash(3),
    hash(4),
    make(3, first),
    make(3, second),
    range([1, 5], N.Ord, true),
    range([1, 6], N.Ord, true),
    range([1, 5], N.Ord, false),
    range([1, 5], backwards, true)
  ]
  const matches = all().map((a) => all().flatMap((b, j) => (samePartitioner(a, b) ? [j] : [])))
  expect(matches).toEqual(all().map((_, i) => [i]))
})

test.each([-1, 0.5, 2, '1'])('%o is no partition out of two', (index) => {
  expect(() => partitionOf(make(2, () => index))('key')).toThrow(/whole number from 0 to 1/)
})
