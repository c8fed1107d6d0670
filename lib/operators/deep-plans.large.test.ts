import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { inProcess } from '../../test/interpreters.js'

const times = (count, step, start) => Array(count).fill(0).reduce(step, start)

describe.each(inProcess)('$name', ({ name, run }) => {
  test.each([
    // render/long-plans.large.test.ts traces 100,000.
    ['maps', name === 'Tracing' ? 10_000 : 100_000, (rdd) => RDD.map((n) => n + 1)(rdd)],
    ['flatMaps', 20_000, (rdd) => RDD.flatMap((n) => [n + 1])(rdd)],
    ['mapPartitions', 10_000, (rdd) => RDD.mapPartitions((ns) => Array.from(ns, (n) => n + 1))(rdd)],
    // A trace has each partition at each step, and each union adds both.
    ['unions', name === 'Tracing' ? 300 : 10_000, (rdd) => RDD.union(RDD.of(1))(rdd)],
    [
      'shuffles and caches',
      3000,
      (rdd) =>
        pipe(
          rdd,
          RDD.map((n) => n + 1),
          RDD.repartition(1),
          RDD.cache
        )
    ]
  ])('a chain of %s runs %d deep', async (_, depth, step) => {
    expect(await run(RDD.sum(times(depth, step, RDD.of(0))))).toBe(depth)
  })
})
