import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import { Lazy, RDD, Strict } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { runOnWarmThreads } from '../../interpreters/parallel/fixtures/warm.js'

/** Some keys with one value each, and then the given number of values for each of the keys -1, -2, …, in turns. */
const side = (cold, ...counts) =>
  RDD.parallelize(
    [
      ...Array.from({ length: cold }, (_, n) => [n, { n }]),
      ...counts
        .flatMap((count, key) => Array.from({ length: count }, (_, n) => [-1 - key, { n }]))
        .sort(([, a], [, b]) => a.n - b.n)
    ],
    2
  )

const one = { partitions: 1 }

const jobs = {
  'hot on the left': RDD.join(side(50, 2), one)(side(100, 9000)),
  'hot on the right': RDD.leftOuterJoin(side(100, 9000), one)(side(500, 2)),
  'hot on either side, with no match': RDD.fullOuterJoin(side(0, 0, 5000), one)(side(9, 5000)),
  'hot on the right, and dropped': RDD.join(side(20, 5000), one)(side(9)),
  'hot on both sides': RDD.rightOuterJoin(side(3, 130), one)(side(9, 120)),
  'several that are hot, in arrays': RDD.groupByKey(one)(side(300, 9000, 2000, 9000)),
  'the only key, in arrays': RDD.cogroup(side(0, 3), one)(side(0, 9000)),
  'several that are hot, in order': pipe(
    side(300, 3000, 900, 3000),
    RDD.mapValues(({ n }) => (n * 7919) % 100),
    RDD.scanByKey(N.Ord, 0, (sum, n) => sum + n, one)
  )
}

describe.each(Object.entries(jobs))('a key that is %s', (_, rdd) => {
  const expected = JSON.stringify(Strict.run(RDD.collect(rdd))())

  test.each([4000, 100_000, undefined])('gives what Strict gives under a memoryLimit of %s', (memoryLimit) => {
    expect(JSON.stringify(Lazy.runWith({ memoryLimit })(RDD.collect(rdd))())).toBe(expected)
  })

  test.each([100_000, undefined])('gives the same on workers under a memoryLimit of %s', async (memoryLimit) => {
    expect(JSON.stringify(await runOnWarmThreads({ workers: 2, memoryLimit })(RDD.collect(rdd))())).toBe(expected)
  })
})
