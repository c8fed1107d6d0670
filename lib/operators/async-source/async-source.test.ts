import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import { readdirSync } from 'node:fs'
import { PassThrough, Readable } from 'node:stream'
import { Action, Lazy, RDD } from 'rdd-ts'
import * as Parallel from 'rdd-ts/Parallel'
import { describe, expect, test, vi } from 'vitest'
import { useScratch } from '../../formats/fixtures/scratch.js'

const { folder } = useScratch()

class Point {
  constructor(readonly x) {}
  twice() {
    return 2 * this.x
  }
}

/** A source of `count` elements that tells how it was used. */
const watched = (count, elementAt = (n) => n) => {
  const seen = { opened: 0, pulled: 0, closed: 0 }
  const open = async function* () {
    seen.opened++
    try {
      for (let n = 0; n < count; n++, seen.pulled++) yield elementAt(n)
    } finally {
      seen.closed++
    }
  }
  return { seen, open }
}

const partitionsOf = (rdd) => RDD.collect(RDD.glom(rdd))

describe.each([
  ['Lazy', Lazy, Lazy.runAsync],
  ['Parallel', Parallel, (action, options = {}) => Parallel.runWith({ workers: 1, ...options })(action)]
])('on %s', (_, { withContext, stream }, start) => {
  const attempt = (action, options) => start(action, options)()
  const run = async (action, options) =>
    E.getOrElse((error) => expect.fail(error.message))(await attempt(action, options))

  test.each([0, 1, 5000])(
    '%i elements are cut as by parallelize, in memory and on disk, which is left clean',
    async (count) => {
      const tempDir = folder()
      const elementAt = (n) => ({ n, point: new Point(n) })
      const doubled = (rdd) => partitionsOf(RDD.map(({ point }) => point.twice())(rdd))
      const expected = Lazy.unsafeRun(
        doubled(
          RDD.parallelize(
            Array.from({ length: count }, (_, n) => elementAt(n)),
            3
          )
        )
      )
      const source = RDD.fromAsyncIterable(watched(count, elementAt).open, { partitions: 3 })
      const withFiles = Action.flatMap((found) => Action.fromIO(() => [found, readdirSync(tempDir).length]))(
        doubled(source)
      )
      expect(await run(withFiles, { tempDir })).toEqual([expected, 0])
      expect(await run(withFiles, { tempDir, memoryLimit: 100_000 })).toEqual([expected, count > 1 ? 1 : 0])
      expect(readdirSync(tempDir)).toEqual([])
    }
  )

  test('all runs of a context see the same elements, from one reading', async () => {
    const { seen, open } = watched(100, Math.random)
    const source = RDD.fromAsyncIterable(open)
    const stagingDir = folder()
    const staged = RDD.fromAsyncIterable(watched(5000).open, { stagingDir })
    const jobs = [RDD.take(3)(source), RDD.collect(source), RDD.collect(source), RDD.count(staged)]
    const { right } = await withContext(
      { memoryLimit: 10_000 },
      (context) => async () => E.right(await Promise.all(jobs.map((job) => context.run(job)())))
    )()
    const [first, all, again, count] = right.map((result) => result.right)
    expect([all.length, first, again, count]).toEqual([100, all.slice(0, 3), all, 5000])
    expect(seen).toEqual({ opened: 1, pulled: 100, closed: 1 })
    expect(readdirSync(stagingDir)).toEqual([])
  })

  test('take and a stream read little of an endless source, and close it', async () => {
    const { seen, open } = watched(Infinity)
    const tens = pipe(
      RDD.fromAsyncIterable(open),
      RDD.filter((n) => n % 10 === 0)
    )
    expect(await run(RDD.take(3)(tens))).toEqual([0, 10, 20])
    const streamed = []
    for await (const n of stream(tens)) if (streamed.push(n) === 3) break
    expect(streamed).toEqual([0, 10, 20])
    expect(seen).toMatchObject({ opened: 2, closed: 2 })
    expect(seen.pulled).toBeLessThan(100)
  })

  test('a stream gives what has come while the source waits for more', async () => {
    const input = new PassThrough({ objectMode: true })
    input.write(0)
    const streamed = []
    for await (const n of stream(RDD.fromAsyncIterable(() => input))) {
      if (streamed.push(n) < 4) input.write(n + 1)
      else input.end()
    }
    expect(streamed).toEqual([0, 1, 2, 3])
  })

  test("Node's and the web's streams are read, and are destroyed when the run is cancelled", async () => {
    const sources = [() => Readable.from(['a', 'b']), async () => ReadableStream.from(['a', 'b'])]
    expect(await run(Action.traverseArray((open) => RDD.collect(RDD.fromAsyncIterable(open)))(sources))).toEqual([
      ['a', 'b'],
      ['a', 'b']
    ])
    const [silent, cancel] = [new PassThrough(), vi.fn()]
    for (const source of [silent, new ReadableStream({ cancel })]) {
      const controller = new AbortController()
      const open = () => (setTimeout(() => controller.abort(), 5), source)
      expect((await attempt(RDD.count(RDD.fromAsyncIterable(open)), { signal: controller.signal })).left._tag).toBe(
        'Cancelled'
      )
    }
    expect([silent.destroyed, cancel.mock.calls.length]).toEqual([true, 1])
  })

  test('a timer cancels an endless source that never waits', async () => {
    const { seen, open } = watched(Infinity)
    const controller = new AbortController()
    const source = RDD.fromAsyncIterable(() => (setTimeout(() => controller.abort(), 30), open()))
    expect((await attempt(RDD.count(source), { signal: controller.signal })).left._tag).toBe('Cancelled')
    expect(seen.closed).toBe(1)
  })

  test('a source that throws fails the run with its cause, and gives no short result', async () => {
    const cause = new Error('connection lost')
    const { open } = watched(10, (n) => {
      if (n === 5) throw cause
    })
    expect((await attempt(RDD.count(RDD.fromAsyncIterable(open)))).left).toMatchObject({
      operator: 'fromAsyncIterable',
      cause
    })
    expect((await attempt(RDD.count(RDD.fromAsyncIterable(open())))).left.message).toContain(
      'a function that opens the source'
    )
    expect((await attempt(RDD.count(RDD.fromAsyncIterable(() => 1)))).left.message).toContain('an async iterable')
  })

  test('elements that have no bytes arrive as they are', async () => {
    const functions = RDD.fromAsyncIterable(watched(3, (n) => () => n).open)
    expect(
      await run(
        pipe(
          functions,
          RDD.map((f) => f()),
          RDD.collect
        )
      )
    ).toEqual([0, 1, 2])
  })

  test('generateAsync and mapPartitionsAsync run in the task, from generators and from promises', async () => {
    const pages = RDD.generateAsync(2, async function* (index) {
      yield* [index, index + 10]
    })
    const sums = RDD.mapPartitionsAsync(async (ns) => [[...ns].reduce((a, b) => a + b)])(pages)
    expect(await run(Action.sequenceArray([partitionsOf(pages), RDD.collect(sums)]))).toEqual([
      [
        [0, 10],
        [1, 11]
      ],
      [10, 12]
    ])
    const endless = RDD.generateAsync(1, async function* () {
      for (let n = 0; ; n++) yield n
    })
    expect(await run(RDD.take(2)(endless))).toEqual([0, 1])
  })
})

test('a generator in a task is closed on an early stop and on a failure', async () => {
  const { seen, open } = watched(Infinity)
  const endless = RDD.generateAsync(1, open)
  await Lazy.runAsync(RDD.first(endless))()
  expect(
    (
      await Lazy.runAsync(
        pipe(
          endless,
          RDD.map(() => JSON.parse('{')),
          RDD.count
        )
      )()
    ).left.operator
  ).toBe('map')
  expect(seen).toMatchObject({ opened: 2, closed: 2 })
})

test('a synchronous run refuses an async source, and does not open it', () => {
  const { seen, open } = watched(1)
  expect(Lazy.run(RDD.count(RDD.fromAsyncIterable(open)))().left).toMatchObject({
    _tag: 'Unsupported',
    operator: 'fromAsyncIterable'
  })
  expect(seen.opened).toBe(0)
})
