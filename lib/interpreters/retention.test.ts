import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import { Action, Lazy, RDD } from 'rdd-ts'
import { describe, expect, it } from 'vitest'
import { journal, unlinkedFiles, upTo } from './parallel/fixtures/probes.js'
import { onWarmThreads } from './parallel/fixtures/warm.js'

describe.each([
  ['Lazy', Lazy.withContext],
  ['Parallel', onWarmThreads]
])('a context of %s', (_, withContext) => {
  /** Every stored stage has a file, so `files` counts the outputs that the context holds. */
  const onDisk = (use) => {
    const before = unlinkedFiles().length
    const files = () => unlinkedFiles().length - before
    return withContext(
      { memoryLimit: 1, defaultParallelism: 1 },
      (context) => async () => E.right(await use(async (action) => (await context.run(action)()).right, files))
    )()
  }
  const otherJobs = (count) => Action.traverseArray((n) => pipe(RDD.of(n), RDD.repartition(1), RDD.count))(upTo(count))

  it('holds no more after many rounds of a loop than after a few', () =>
    onDisk(async (run, files) => {
      const rounds = (count, rdd) => {
        if (count === 0) return Action.of(rdd)
        const next = pipe(
          rdd,
          RDD.mapValues((n) => n + 1),
          RDD.reduceByKey(Math.max),
          RDD.map(([k, n]) => [k, n]),
          RDD.cache
        )
        return Action.flatMap(() => rounds(count - 1, next))(RDD.count(next))
      }
      const early = await run(rounds(45, RDD.of(['key', 0])))
      const held = files()
      const late = await run(rounds(45, early))
      expect(files()).toBeLessThanOrEqual(held)
      expect(await run(RDD.collect(late))).toEqual([['key', 90]])
      expect(await run(RDD.collect(early))).toEqual([['key', 45]])
    }))

  it('keeps a cache through other jobs, until it is unpersisted', () =>
    onDisk(async (run, files) => {
      const { note, lines } = journal()
      const cached = RDD.cache(RDD.generate(1, () => [note('computed')]))
      await run(RDD.count(cached))
      await run(RDD.unpersist(cached))
      expect(files()).toBe(0)
      await run(Action.flatMap(() => otherJobs(30))(RDD.count(cached)))
      await run(RDD.count(cached))
      expect(lines()).toHaveLength(2)
    }))

  it('computes a shuffle again that it dropped too early, and then keeps it', () =>
    onDisk(async (run) => {
      const { note, lines } = journal()
      const sums = pipe(
        RDD.generate(2, (n) => (note(n), [['key', n + 1]])),
        RDD.reduceByKey((a, b) => a + b)
      )
      for (let pass = 0; pass < 3; pass++) {
        expect(await run(RDD.collect(sums))).toEqual([['key', 3]])
        await run(otherJobs(30))
      }
      expect(lines()).toHaveLength(4)
    }))
})
