import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import { Action, Partitioner, RDD } from 'rdd-ts'
import { describe, expect, test, vi } from 'vitest'
import { inProcess } from '../../test/interpreters.js'

const add = (a, b) => a + b
const twice = (rdd) => Action.sequenceArray([RDD.count(rdd), RDD.count(rdd)])

describe.each(inProcess)('$name', ({ run }) => {
  test.each([
    ['an uncached RDD is computed for each job', (rdd) => rdd, 8],
    ['a cached RDD is computed once', RDD.cache, 4],
    ['an RDD on disk is computed once', RDD.persist('DISK_ONLY'), 4],
    ['a shuffle is computed once', RDD.repartition(3), 4],
    ['a combining shuffle is computed once', RDD.distinct(), 4]
  ])('%s in a run, and again in the next', async (_, then, calls) => {
    const f = vi.fn((n) => n)
    const action = twice(pipe(RDD.range(0, 4), RDD.map(f), then))
    expect([await run(action), f.mock.calls.length]).toEqual([[4, 4], calls])
    expect([await run(action), f.mock.calls.length]).toEqual([[4, 4], 2 * calls])
  })

  test('a skipped shuffle merges no combiners', async () => {
    const merge = vi.fn(add)
    const placed = pipe(
      RDD.range(0, 8, { partitions: 4 }),
      RDD.keyBy((n) => n % 2),
      RDD.partitionBy(Partitioner.hash(2))
    )
    expect(await run(pipe(placed, RDD.combineByKey(Number, add, merge), RDD.values, RDD.collect))).toEqual([12, 16])
    expect(merge).not.toHaveBeenCalled()
  })

  test('a merge that mutated and then failed leaves nothing behind for a retry', async () => {
    let merges = 0
    const merge = (left, right) => {
      left.push(...right)
      if (++merges === 2) throw new Error('once')
      return left
    }
    const lists = pipe(
      RDD.range(0, 4, { partitions: 4 }),
      RDD.keyBy(() => 0),
      RDD.combineByKey(Array.of.bind(Array), merge, merge),
      RDD.values,
      RDD.collect
    )
    expect(await run(Action.orElse(() => lists)(lists))).toEqual([[0, 1, 2, 3]])
  })
})

describe.each(inProcess.filter(({ name }) => name !== 'Strict'))('$name', ({ run, failure }) => {
  const endless = (log) =>
    RDD.generate(2, function* (index) {
      log.push(`open ${index}`)
      try {
        for (let n = 0; ; n++) yield n
      } finally {
        log.push(`close ${index}`)
      }
    })
  const passOn = function* (as) {
    yield* as
  }
  const abandonAfterThree = (as) => {
    const iterator = as[Symbol.iterator]()
    return [0, 1, 2].map(() => iterator.next().value)
  }

  test.each([
    ['nothing', (rdd) => rdd],
    ['map and filter', (rdd) => pipe(rdd, RDD.map(Number), RDD.filter(Number.isInteger))],
    ['flatMap', RDD.flatMap((n) => [n])],
    ['mapPartitions', RDD.mapPartitions(passOn)],
    ['a mapPartitions that abandons its iterator', RDD.mapPartitions(abandonAfterThree)],
    ['union and coalesce', (rdd) => pipe(RDD.parallelize([], 1), RDD.union(rdd), RDD.coalesce(1))],
    ['cartesian', (rdd) => pipe(RDD.of('x'), RDD.cartesian(rdd), RDD.values)],
    ['zip', (rdd) => pipe(RDD.range(0, 1e12, { partitions: 2 }), RDD.zip(rdd), RDD.values)]
  ])('take(3) of an endless source through %s returns and closes it', async (_, through) => {
    const log = []
    expect(await run(pipe(endless(log), through, RDD.take(3)))).toEqual([0, 1, 2])
    expect(log).toEqual(['open 0', 'close 0'])
  })

  test('a failure closes the source', async () => {
    const log = []
    await failure(
      pipe(
        endless(log),
        RDD.mapPartitions(passOn),
        RDD.map((n) => n.no.such),
        RDD.count
      )
    )
    expect(log).toEqual(['open 0', 'close 0'])
  })

  test('lookup and filterByRange read only the partitions that can match', async () => {
    const read = []
    const watch = RDD.mapPartitionsWithIndex((index, as) => (read.push(index), as), { preservesPartitioning: true })
    const sorted = pipe(RDD.range(0, 20, { partitions: 4 }), RDD.keyBy(Number), RDD.sortByKey(N.Ord), watch)
    expect(await run(RDD.lookup(17)(sorted))).toEqual([17])
    expect(await run(RDD.count(RDD.filterByRange(N.Ord, 5, 6)(sorted)))).toBe(2)
    expect(read).toEqual([3, 1])
  })
})
