import fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as O from 'fp-ts/lib/Option.js'
import { readdirSync } from 'node:fs'
import { Socket } from 'node:net'
import { join } from 'node:path'
import { threadId } from 'node:worker_threads'
import { Lazy, RDD, Strict } from 'rdd-ts'
import * as Parallel from 'rdd-ts/Parallel'
import { describe, expect, it } from 'vitest'
import { withoutLocation } from '../../../test/interpreters.js'
import { failure, journal, unlinkedFiles, run, scratchFolder, upTo } from './fixtures/probes.js'

const thisThread = () => process.getBuiltinModule('node:worker_threads').threadId

describe('threads', () => {
  it.each([1, 3])('runs tasks on %i other threads when workers says so', async (workers) => {
    const ids = await Parallel.runWith({ workers })(
      pipe(RDD.range(0, 12, { partitions: 12 }), RDD.map(thisThread), RDD.collect)
    )()
    expect(new Set(ids.right).size).toBe(workers)
    expect(ids.right).not.toContain(threadId)
  })

  it('runs the two sides of a join at the same time', async () => {
    const { note, waitFor } = journal()
    const side = (own, other) => RDD.generate(1, () => (note(own), waitFor(other), [[1, own]]))
    expect(await run(pipe(side('a', 'b'), RDD.join(side('b', 'a')), RDD.collect))).toEqual([[1, ['a', 'b']]])
  })

  it.each([
    [{ workers: 0 }, /workers.*0/],
    [{ workers: 1.5 }, /workers.*1\.5/],
    [{ memoryLimit: -1 }, /memoryLimit/],
    [{ defaultParallelism: 0 }, /defaultParallelism/],
    [{ external: 'pg' }, /external/],
    [{ signal: {} }, /AbortSignal/],
    [{ onProgress: true }, /onProgress/]
  ])('refuses the options %j', async (options, message) => {
    const { left } = await Parallel.runWith(options)(RDD.count(RDD.of(1)))()
    expect(left).toMatchObject({ _tag: 'InvalidArgument', message: expect.stringMatching(message) })
  })

  it('reports each task once, from none to all', async () => {
    const reports = []
    const job = pipe(RDD.range(0, 9, { partitions: 3 }), RDD.repartition(2), RDD.count)
    await run(job, { onProgress: (progress) => reports.push(progress) })
    expect(reports.map((report) => [report.job, report.completedTasks, report.totalTasks])).toEqual(
      upTo(6).map((completed) => ['count', completed, 5])
    )
  })
})

describe('what travels', () => {
  const words = RDD.parallelize(['Hive', 'Hadoop', 'Spark', 'Flink'], 2)

  class Search {
    constructor(query) {
      this.query = query
    }
    byField = (rdd) =>
      pipe(
        rdd,
        RDD.filter((word) => word.startsWith(this.query))
      )
    byCopy(rdd) {
      const query = this.query
      return pipe(
        rdd,
        RDD.filter((word) => word.startsWith(query))
      )
    }
  }

  it.each(['byField', 'byCopy'])('filters by a field of an instance: %s', async (method) => {
    expect(await run(RDD.collect(new Search('H')[method](words)))).toEqual(['Hive', 'Hadoop'])
  })

  it('names a captured socket before any task starts, even one of an earlier stage', async () => {
    const { note, lines } = journal()
    const connection = new Socket()
    const error = await failure(
      pipe(
        words,
        RDD.map(note),
        RDD.repartition(2),
        RDD.filter((word) => connection.write(word)),
        RDD.count
      )
    )
    expect(error).toMatchObject({ _tag: 'NotSerializable', operator: 'filter' })
    expect(error.message).toContain('connection')
    expect(lines()).toEqual([])
  })

  it('names an element of parallelize that cannot travel', async () => {
    const error = await failure(RDD.count(RDD.parallelize([1, new WeakRef({})])))
    expect(error).toMatchObject({ _tag: 'NotSerializable', operator: 'parallelize' })
  })

  it('keeps the types of records through a shuffle, in memory and on disk', async () => {
    class Point {
      constructor(x) {
        this.x = x
      }
      twice() {
        return 2 * this.x
      }
    }
    const records = [
      new Point(1),
      new Date(5),
      7n,
      -0,
      O.some(undefined),
      new Map([[1, new Set(['é😀'])]]),
      Uint8Array.of(1)
    ]
    const moved = pipe(RDD.parallelize(records, 1), RDD.repartition(1))
    for (const memoryLimit of [undefined, 1])
      expect(await run(RDD.collect(moved), { memoryLimit })).toStrictEqual(records)
    expect(
      await run(
        pipe(
          RDD.of(new Point(4)),
          RDD.repartition(2),
          RDD.map((point) => point.twice()),
          RDD.collect
        )
      )
    ).toEqual([8])
  })

  it('takes functions as the elements of parallelize', async () => {
    const offset = 10
    const functions = RDD.parallelize([(n) => n + offset, Math.abs], 2)
    expect(
      await run(
        pipe(
          functions,
          RDD.map((f) => f(-1)),
          RDD.collect
        )
      )
    ).toEqual([9, 1])
  })

  it('decodes a large captured value once in each worker', async () => {
    const table = upTo(100_000)
    const isNewHere = () => {
      const seen = (globalThis.tablesSeen ??= new WeakSet())
      return !seen.has(table) && seen.add(table) !== undefined
    }
    const job = pipe(
      RDD.range(0, 8, { partitions: 8 }),
      RDD.filter(isNewHere),
      RDD.repartition(4),
      RDD.filter(isNewHere),
      RDD.count
    )
    const firsts = pipe(RDD.range(0, 8, { partitions: 8 }), RDD.filter(isNewHere), RDD.count)
    expect([await run(firsts), await run(firsts), await run(job)]).toEqual([2, 0, 0])
  })

  it('warns of a write to a variable of the driver, and gives each task a copy of it', async () => {
    const warnings = []
    let total = 0
    const job = pipe(
      RDD.range(0, 8, { partitions: 4 }),
      RDD.map(() => ++total),
      RDD.collect
    )
    expect(await run(job, { onWarning: (message) => warnings.push(message) })).toEqual([1, 2, 1, 2, 1, 2, 1, 2])
    expect(total).toBe(0)
    expect(warnings).toEqual([expect.stringMatching(/^map: .*total/)])
  })

  it('gives each task a copy of a value that a helper changes', async () => {
    const state = { calls: 0 }
    const bump = (counter) => ++counter.calls
    expect(
      await run(
        pipe(
          RDD.range(0, 6, { partitions: 6 }),
          RDD.map(() => bump(state)),
          RDD.collect
        )
      )
    ).toEqual([1, 1, 1, 1, 1, 1])
  })
})

describe('failures', () => {
  const throwing = (make) =>
    pipe(
      RDD.range(0, 4, { partitions: 2 }),
      RDD.map((n) => {
        if (n === 3) throw make()
        return n
      }),
      RDD.collect
    )

  class Refused extends Error {
    constructor(status) {
      super('refused', { cause: new RangeError('too far') })
      this.status = status
    }
  }

  it.each([
    ['an error', () => new TypeError('no')],
    ['an error of a class of the user', () => new Refused(403)],
    ['a string', () => 'no'],
    ['undefined', () => undefined],
    ['an object', () => ({ code: 7n })]
  ])('gives the error of Lazy when a function throws %s', async (_, make) => {
    expect(await failure(throwing(make))).toStrictEqual(withoutLocation(Lazy.run(throwing(make))().left))
  })

  it('brings back what it can of a cause that cannot travel whole', async () => {
    const { cause } = await failure(
      throwing(() => {
        class Local extends RangeError {
          name = 'Local'
        }
        const error = Object.assign(new Local('no'), { code: 'E_NO', handle: new WeakMap() })
        return Object.assign(error, { self: error })
      })
    )
    expect(cause).toBeInstanceOf(RangeError)
    expect(cause).toMatchObject({ name: 'Local', message: 'no', code: 'E_NO', handle: '[object WeakMap]' })
  })

  it('reports the first partition that fails, though a later one fails sooner', async () => {
    const { note, waitFor } = journal()
    const source = RDD.generate(2, (index) => {
      if (index === 0) waitFor('1')
      if (index === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50)
      note(index)
      throw new Error(`in ${index}`)
    })
    expect(await failure(RDD.count(source))).toMatchObject({ partition: 0, cause: { message: 'in 0' } })
  })

  it('stops the later tasks of a failed job, closes their sources, and does not try a throwing function again', async () => {
    const { note, waitFor, lines } = journal()
    const source = RDD.generate(4, function* (index) {
      note(`open ${index}`)
      try {
        while (index > 0) yield 'again'
        waitFor('open 1')
        throw new Error('no')
      } finally {
        note(`close ${index}`)
      }
    })
    expect(await failure(pipe(source, RDD.repartition(1), RDD.count))).toMatchObject({ partition: 0 })
    expect(lines().sort()).toEqual(['close 0', 'close 1', 'open 0', 'open 1'])
  })
})

describe('awaiting', () => {
  it('keeps order with many calls in flight, also before a shuffle', async () => {
    const slowly = (n) => new Promise((resolve) => setTimeout(resolve, 8 - n, n))
    const mapped = pipe(RDD.range(0, 8, { partitions: 2 }), RDD.mapAsync(slowly, { concurrency: 4 }))
    expect(await run(RDD.collect(mapped))).toEqual(upTo(8))
    expect(
      await run(
        pipe(
          mapped,
          RDD.sortBy((n) => -n, N.Ord),
          RDD.collect
        )
      )
    ).toEqual(upTo(8).reverse())
  })

  it('has as many calls in flight as concurrency says', async () => {
    let inFlight = 0
    const probe = async () => {
      const seen = ++inFlight
      await new Promise((resolve) => setTimeout(resolve))
      inFlight--
      return seen
    }
    const job = pipe(RDD.range(0, 20, { partitions: 1 }), RDD.mapAsync(probe, { concurrency: 3 }), RDD.max(N.Ord))
    expect(await run(job)).toEqual(O.some(3))
  })

  it('awaits each partition, and reports a rejection', async () => {
    const { note, lines } = journal()
    const save = async (ns) => {
      await new Promise((resolve) => setTimeout(resolve, 5))
      note([...ns])
    }
    await run(pipe(RDD.range(0, 4, { partitions: 2 }), RDD.foreachPartitionAsync(save)))
    expect(lines().sort()).toEqual(['0,1', '2,3'])
    expect(
      await failure(
        pipe(
          RDD.of(1),
          RDD.mapAsync(() => Promise.reject(new Error('down'))),
          RDD.count
        )
      )
    ).toMatchObject({
      _tag: 'UserFunction',
      operator: 'mapAsync',
      partition: 0,
      cause: { message: 'down' }
    })
  })
})

describe('memory and disk', () => {
  const pairs = fc.array(fc.tuple(fc.integer({ min: 0, max: 9 }), fc.string()), { maxLength: 60, size: 'max' })
  const shuffles = [
    () => RDD.groupByKey(),
    () => RDD.reduceByKey((a, b) => a + b),
    () => RDD.sortByKey(N.Ord),
    (rdd) => RDD.join(rdd),
    () => RDD.distinct(),
    () => RDD.persist('DISK_ONLY')
  ]

  it('gives the partitions of Strict under any memory limit', () =>
    fc.assert(
      fc.asyncProperty(
        pairs,
        fc.constantFrom(...shuffles),
        fc.integer({ min: 1, max: 8000 }),
        async (data, shuffle, memoryLimit) => {
          const rdd = RDD.parallelize(data, 3)
          const job = pipe(rdd, shuffle(rdd), RDD.glom, RDD.collect)
          expect(await run(job, { memoryLimit })).toEqual(Strict.unsafeRun(job))
        }
      ),
      { numRuns: 40 }
    ))

  it.each([
    ['MEMORY_AND_DISK', undefined, false],
    ['MEMORY_AND_DISK', 1000, true],
    ['MEMORY_ONLY', 1000, false],
    ['DISK_ONLY', undefined, true]
  ])('with %s and a limit of %s, needs the disk: %s', async (level, memoryLimit, needsDisk) => {
    const tempDir = join(scratchFolder(), 'missing')
    const job = pipe(RDD.range(0, 2000), RDD.persist(level), RDD.count)
    const result = await Parallel.runWith({ workers: 1, tempDir, memoryLimit })(job)()
    expect(result).toMatchObject(needsDisk ? E.left({ _tag: 'Io', code: 'ENOENT', file: tempDir }) : E.right(2000))
  })

  it('never shows a file in tempDir, and leaves none open after success or failure', async () => {
    const tempDir = scratchFolder()
    const before = unlinkedFiles()
    const listings = []
    const options = { tempDir, memoryLimit: 1, onProgress: () => listings.push(...readdirSync(tempDir)) }
    const moved = pipe(RDD.range(0, 100), RDD.repartition(2))
    await run(RDD.count(moved), options)
    await failure(
      pipe(
        moved,
        RDD.map((n) => n.no.such),
        RDD.count
      ),
      options
    )
    expect([...listings, ...readdirSync(tempDir)]).toEqual([])
    expect(unlinkedFiles()).toEqual(before)
  })
})
