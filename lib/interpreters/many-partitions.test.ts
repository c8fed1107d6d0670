import { pipe } from 'fp-ts/lib/function.js'
import { Action, Lazy, Partitioner, RDD, Strict } from 'rdd-ts'
import { describe, expect, it } from 'vitest'
import { uniform } from '../../test/interpreters.js'
import { allFastPaths } from '../engine/fast-paths.js'
import { BatchQueue } from './parallel/driver/batches.js'
import { failure, journal, run, upTo } from './parallel/fixtures/probes.js'
import { runOnWarmThreads } from './parallel/fixtures/warm.js'

const pairs = pipe(
  RDD.range(0, 3000, { partitions: 60 }),
  RDD.mapToPair((n) => [(n * 31) % 701, n])
)
const lists = pipe(
  pairs,
  RDD.combineByKey(
    (n) => [n],
    (ns, n) => (ns.push(n), ns),
    (ns, ms) => (ns.push(...ms), ns),
    { partitions: 300 }
  )
)
// The second reading of each block must not see what merging did to the first.
const twice = pipe(lists, RDD.zip(lists), RDD.glom, RDD.collect)
const job = Action.traverseArray((action) => action)([
  twice,
  pipe(pairs, RDD.partitionBy(Partitioner.hash(7)), RDD.collect)
])

const expected = Strict.unsafeRun(job)

const without = (name) =>
  uniform(`Parallel without ${name}`, (options) => runOnWarmThreads(options, { ...allFastPaths, [name]: false }))

describe.each([
  uniform('Lazy', Lazy.runWith),
  uniform('Parallel', runOnWarmThreads),
  ...['sortedShuffle', 'taskBatches', 'largestFirst'].map(without)
])('$name', ({ run }) => {
  it.each([undefined, 20_000])('gives the partitions of Strict under a memoryLimit of %s', async (memoryLimit) => {
    expect(await run(job, { memoryLimit })).toEqual(expected)
  })
})

describe('in a batch of tasks', () => {
  const numbers = RDD.range(0, 200, { partitions: 200 })

  it('the first failure is reported with its own partition', async () => {
    const throwing = RDD.map((n) => (n >= 77 ? n.no.such : n))
    expect(await failure(pipe(numbers, throwing, RDD.count))).toMatchObject({ partition: 77 })
    const unsendable = RDD.map((n) => (n >= 77 ? new WeakMap() : n))
    expect(await failure(pipe(numbers, unsendable, RDD.repartition(2), RDD.count))).toMatchObject({
      _tag: 'NotSerializable',
      partition: 77
    })
  })

  it('a worker that dies leaves each record once', async () => {
    const { note } = journal()
    const dying = RDD.map((n) => (n === 77 && note('death') === 1 ? process.exit(1) : n))
    expect(await run(pipe(numbers, dying, RDD.repartition(1), RDD.collect))).toEqual(upTo(200))
  })
})

it('starts with the largest task, and hands out each once', () => {
  const queue = new BatchQueue([1, 1, 50, 1, 90, 1], 2, true)
  expect(upTo(7).map(() => queue.take()?.[0])).toEqual([4, 2, 0, 1, 3, 5, undefined])
})

describe.each([uniform('Lazy', Lazy.runWith), uniform('Parallel', runOnWarmThreads)])(
  'a transitive closure on $name',
  ({ run }) => {
    const warningsOf = async (options) => {
      const edges = upTo(10).map((n) => [n, n + 1])
      const reversed = RDD.parallelize(
        edges.map(([from, to]) => [to, from]),
        2
      )
      const longer = (paths) =>
        pipe(
          paths,
          RDD.join(reversed, options),
          RDD.map(([, [to, from]]) => [from, to])
        )
      const paths = upTo(9).reduce(
        (rdd) => pipe(rdd, RDD.union(longer(rdd)), RDD.distinct(options), RDD.cache),
        RDD.parallelize(edges, 2)
      )
      const warnings = []
      expect(await run(RDD.count(paths), { onWarning: (message) => warnings.push(message) })).toBe((11 * 10) / 2)
      return warnings
    }

    it('warns once that its partitions multiply, and not when the advice is followed', async () => {
      expect(await warningsOf({})).toEqual([expect.stringMatching(/^distinct: .* 256\. .*\{ partitions: 8 \}/)])
      expect(await warningsOf({ partitions: 8 })).toEqual([])
    })
  }
)
