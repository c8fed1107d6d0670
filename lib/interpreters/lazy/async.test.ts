import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import { Action, FileSystem, Lazy, RDD } from 'rdd-ts'
import { checkInterpreter } from 'rdd-ts/laws'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { gathered, upTo } from '../parallel/fixtures/probes.js'

const within = async (use) => (await Lazy.withContext({}, (context) => async () => E.right(await use(context)))()).right

const endless = (events) =>
  RDD.generate(1, function* () {
    try {
      for (let n = 0; ; n++) yield n
    } finally {
      events.push('closed')
    }
  })

describe('runAsync', () => {
  it('obeys every law', async () => {
    const options = { seed: 42, shrink: false, runs: 2, depth: 500 }
    expect(await checkInterpreter({ run: Lazy.runAsync }, options)()).toMatchObject({ _tag: 'Right' })
  })

  it('calls the very functions of the application, and awaits them', async () => {
    const pool = { queries: new WeakMap(), calls: 0 }
    const job = pipe(
      RDD.range(0, 4),
      RDD.mapAsync(async (n) => (pool.calls++, n * 2)),
      RDD.repartition(1),
      RDD.collect
    )
    expect(await Lazy.runAsync(job)()).toEqual(E.right([0, 2, 4, 6]))
    expect(pool.calls).toBe(4)
  })

  // None of these jobs ends by itself, so a test ends only if a timer fires in the middle of a task.
  const vast = RDD.range(0, 1e15, { partitions: 1 })
  it.each([
    ['a fold', RDD.count(vast)],
    [
      'a table',
      pipe(
        vast,
        RDD.keyBy((n) => n % 3),
        RDD.reduceByKey(Math.max),
        RDD.count
      )
    ],
    [
      'mapPartitions',
      pipe(
        vast,
        RDD.mapPartitions(function* (ns) {
          yield* ns
        }),
        RDD.count
      )
    ],
    [
      'promises that are all settled',
      pipe(
        vast,
        RDD.mapAsync(async (n) => n),
        RDD.filter(() => false),
        RDD.count
      )
    ],
    [
      'a save of nothing',
      pipe(
        vast,
        RDD.filter(() => false),
        RDD.saveAsTextFile('out')
      )
    ],
    [
      'a save of rare elements',
      pipe(
        vast,
        RDD.filter((n) => n % 1e12 === 0),
        RDD.saveAsJsonLinesFile('out')
      )
    ],
    [
      'a filter before mapAsync',
      pipe(
        vast,
        RDD.filter((n) => n === 0),
        RDD.mapAsync(async (n) => n),
        RDD.count
      )
    ],
    ['a loop with no job', Action.iterateUntil(() => false, Action.of)(0)],
    [
      'a loop of settled promises',
      Action.iterateUntil(
        () => false,
        (n) => Action.fromTask(async () => n)
      )(0)
    ],
    [
      'a promise that never settles',
      pipe(
        vast,
        RDD.mapAsync(() => new Promise(() => undefined)),
        RDD.count
      )
    ]
  ])('sees a timer during %s', async (_, job) => {
    const { left } = await Lazy.runAsync(job, { signal: AbortSignal.timeout(20), fileSystem: FileSystem.memory({}) })()
    expect(left).toMatchObject({ _tag: 'Cancelled', cause: { name: 'TimeoutError' } })
  })

  it('closes the source of a cancelled save, and commits nothing', async () => {
    const [events, fileSystem] = [[], FileSystem.memory({})]
    const save = pipe(endless(events), RDD.saveAsTextFile('out'))
    const { left } = await Lazy.runAsync(save, { fileSystem, signal: AbortSignal.timeout(20) })()
    expect(left).toMatchObject({ _tag: 'Cancelled' })
    expect(events).toEqual(['closed'])
    expect(FileSystem.contents(fileSystem).size).toBe(0)
  })

  it('gives the event loop a turn after each element of a slow function', async () => {
    let turns = 0
    const timer = setInterval(() => turns++, 1)
    onTestFinished(() => clearInterval(timer))
    const slowly = () => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 15), turns)
    const { right } = await Lazy.runAsync(pipe(RDD.parallelize(upTo(6), 1), RDD.map(slowly), RDD.collect))()
    expect(new Set(right).size).toBe(6)
  })

  it('reports the failure of a save that Lazy.run reports, although it reads ahead', async () => {
    const rows = pipe(
      RDD.range(0, 100, { partitions: 1 }),
      RDD.map((n) => (n === 9 ? n.no.such : n === 5 ? Promise.resolve() : [n]))
    )
    for (const input of [rows, RDD.filter(Array.isArray)(rows)]) {
      const save = RDD.saveAsJsonLinesFile('out')(input)
      const { left } = Lazy.runWith({ fileSystem: FileSystem.memory({}) })(save)()
      expect(await Lazy.runAsync(save, { fileSystem: FileSystem.memory({}) })()).toEqual(E.left(left))
      expect(left.operator).toBe(input === rows ? 'saveAsJsonLinesFile' : 'map')
    }
  })

  it('sorts and groups more than its memory holds', async () => {
    const shuffled = pipe(
      RDD.range(0, 5000),
      RDD.map((n) => (n * 7919) % 5000)
    )
    const job = pipe(
      shuffled,
      RDD.groupBy((n) => n),
      RDD.keys,
      RDD.sortBy((n) => n, N.Ord),
      RDD.mapPartitions((ns) => ns),
      RDD.collect
    )
    expect(await Lazy.runAsync(job, { memoryLimit: 100_000 })()).toEqual(E.right(upTo(5000)))
  })

  it('runs under fake timers', async () => {
    vi.useFakeTimers()
    onTestFinished(() => vi.useRealTimers())
    expect(await Lazy.runAsync(RDD.count(RDD.range(0, 1e7)))()).toEqual(E.right(1e7))
  })
})

describe('withContext', () => {
  it('computes a shuffle and a cache once for runs that overlap', () =>
    within(async (context) => {
      const computed = []
      const source = pipe(
        RDD.range(0, 4, { partitions: 2 }),
        RDD.mapAsync(async (n) => (computed.push(n), [n % 2, n]))
      )
      const sums = pipe(
        source,
        RDD.reduceByKey((a, b) => a + b),
        RDD.values,
        RDD.cache
      )
      expect(await Promise.all(upTo(5).map(() => context.run(RDD.collect(sums))()))).toEqual(
        Array(5).fill(E.right([2, 4]))
      )
      expect(computed).toEqual([0, 1, 2, 3])
    }))

  it('gives the right sums to a run that waited for one that failed while merging', () =>
    within(async (context) => {
      let merges = 0
      const merge = (a, b) => {
        a.sum += b.sum
        if (merges++ === 0) throw new Error('once')
        return a
      }
      const source = pipe(
        RDD.range(1, 4, { partitions: 3 }),
        RDD.mapAsync(async (n) => ['key', n])
      )
      const job = pipe(
        source,
        RDD.combineByKey(
          (sum) => ({ sum }),
          (a) => a,
          merge
        ),
        RDD.values,
        RDD.collect
      )
      const results = await Promise.all([context.run(job)(), context.run(job)()])
      expect(results.filter(E.isRight)).toEqual([E.right([{ sum: 6 }])])
    }))
})

describe('stream', () => {
  it('reads only a little ahead, and closes the source when the reader leaves', async () => {
    const events = []
    let made = 0
    for await (const n of Lazy.stream(
      pipe(
        endless(events),
        RDD.map((n) => (made = n))
      )
    ))
      if (n === 5000) break
    expect(made).toBeLessThan(7000)
    expect(events).toEqual(['closed'])
  })

  it('streams from the middle of an endless flatMap', async () => {
    const forever = function* (a) {
      for (;;) yield a
    }
    const seen = []
    for await (const a of Lazy.stream(pipe(RDD.of('a'), RDD.flatMap(forever)))) if (seen.push(a) === 2) break
    expect(seen).toEqual(['a', 'a'])
  })

  it('gives all that comes before a failure, and then throws it', async () => {
    const seen = []
    const failing = pipe(
      RDD.range(0, 10, { partitions: 2 }),
      RDD.map((n) => (n === 8 ? n.no.such : n))
    )
    const reading = async () => {
      for await (const n of Lazy.stream(failing)) seen.push(n)
    }
    await expect(reading()).rejects.toMatchObject({
      error: { operator: 'map', partition: 1, location: expect.stringContaining('async.test.ts') }
    })
    expect(seen).toEqual(upTo(8))
  })

  it('lets its reader run jobs, and is closed with its context', async () => {
    const events = []
    const iterator = await within(async (context) => {
      const iterator = context.stream(endless(events))[Symbol.asyncIterator]()
      await iterator.next()
      expect(await context.run(Action.map(String)(RDD.count(RDD.of(1))))()).toEqual(E.right('1'))
      return iterator
    })
    expect(events).toEqual(['closed'])
    await expect(gathered({ [Symbol.asyncIterator]: () => iterator })).rejects.toThrow('the context has ended')
  })
})
