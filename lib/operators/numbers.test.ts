import * as N from 'fp-ts/lib/number.js'
import * as O from 'fp-ts/lib/Option.js'
import { Aggregator, RDD, Strict } from 'rdd-ts'
import { expect, test } from 'vitest'

const run = Strict.unsafeRun
const inParts = (...parts) => RDD.generate(parts.length, (index) => parts[index])
const many = Array.from({ length: 50 }, (_, i) => i)

test.each([
  ['a small partition after a large one', [many, [1000, 2000]]],
  ['a large partition after a small one', [[1000, 2000], many]]
])('stats of %s are those of two passes', (_, parts) => {
  const all = parts.flat()
  const average = (f) => all.reduce((total, n) => total + f(n), 0) / all.length
  const mean = average((n) => n)
  const stats = run(RDD.stats(inParts(...parts)))
  expect(stats.mean).toBeCloseTo(mean, 9)
  expect(stats.variance).toBeCloseTo(
    average((n) => (n - mean) ** 2),
    6
  )
})

test('an empty partition does not disturb the stats of huge numbers', () => {
  expect(run(RDD.stats(inParts([], [1e200, 1e200], [])))).toMatchObject({ mean: 1e200, variance: 0 })
})

test('equal elements make one bucket, as in Spark', () => {
  expect(run(RDD.histogram(3)(inParts([7, 7])))).toEqual({ edges: [7, 7], counts: [2] })
})

test.each([-Infinity, Infinity])('even buckets cannot span %d', (n) => {
  expect(() => run(RDD.histogram(2)(inParts([0, n])))).toThrow(/NaN or an infinity/)
})

test('Aggregator.max finds the largest', () => {
  expect(run(RDD.aggregateWith(Aggregator.max(N.Ord))(inParts([1, 9], [], [4])))).toEqual(O.some(9))
})
