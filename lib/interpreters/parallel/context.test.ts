import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as TE from 'fp-ts/lib/TaskEither.js'
import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { RDD, RddError } from 'rdd-ts'
import * as Parallel from 'rdd-ts/Parallel'
import { describe, expect, it } from 'vitest'
import { failure, gathered, journal, unlinkedFiles, run, scratchFolder, upTo, within } from './fixtures/probes.js'

const patiently = { timeout: 60_000, interval: 10 }

const spinning = (note) =>
  RDD.generate(1, () => {
    note('spinning')
    for (;;);
  })

describe('withContext', () => {
  it('computes a cache once for all its runs, also for those at the same time, and anew in the next context', async () => {
    const { note, lines } = journal()
    const cached = pipe(
      RDD.generate(3, (index) => (note(index), [index])),
      RDD.cache
    )
    const sorted = pipe(
      cached,
      RDD.sortBy((n) => -n, N.Ord),
      RDD.map((n) => (note('sorted'), n)),
      RDD.cache
    )
    await within({}, async (context) => {
      const sums = await Promise.all(upTo(12).map(() => context.run(RDD.sum(sorted))()))
      expect(sums).toEqual(upTo(12).map(() => E.right(3)))
      expect(await gathered(context.stream(cached))).toEqual([0, 1, 2])
    })
    expect(lines().sort()).toEqual(['0', '1', '2', 'sorted', 'sorted', 'sorted'])
    await run(RDD.count(cached))
    expect(lines()).toHaveLength(9)
  })

  it('passes on a Left or a throw of its function, and releases its file', async () => {
    const before = unlinkedFiles()
    expect(await Parallel.withContext({}, () => TE.left('mine'))()).toEqual(E.left('mine'))
    await expect(Parallel.withContext({}, () => () => Promise.reject(new Error('mine')))()).rejects.toThrow('mine')
    expect(unlinkedFiles()).toEqual(before)
  })

  it('ends the runs and streams that outlive it, and refuses new ones', async () => {
    const { note, lines } = journal()
    const [context, running, iterator] = await within({}, async (context) => {
      const running = context.run(RDD.count(spinning(note)))()
      const iterator = context.stream(RDD.range(0, 1e15))[Symbol.asyncIterator]()
      await iterator.next()
      await expect.poll(lines, patiently).toEqual(['spinning'])
      return [context, running, iterator]
    })
    const ended = { _tag: 'InvalidArgument', message: expect.stringContaining('the context has ended') }
    expect((await running).left).toMatchObject(ended)
    expect((await context.run(RDD.count(RDD.of(1)))()).left).toMatchObject(ended)
    await expect(gathered({ [Symbol.asyncIterator]: () => iterator })).rejects.toMatchObject({ error: ended })
  })
})

describe('signal', () => {
  it('is not its controller', () =>
    within({}, async (context) => {
      const { left } = await context.runWith({ signal: new AbortController() })(RDD.count(RDD.of(1)))()
      expect(left).toMatchObject({ _tag: 'InvalidArgument', message: expect.stringContaining('an AbortSignal') })
    }))

  it('starts nothing if it has fired', async () => {
    const { note, lines } = journal()
    const error = await failure(RDD.count(spinning(note)), { signal: AbortSignal.abort('why') })
    expect(error).toMatchObject({ _tag: 'Cancelled', cause: 'why' })
    expect(lines()).toEqual([])
  })

  it('ends a task that is stuck in a loop, and leaves nothing of its save', async () => {
    const { note, lines } = journal()
    const [controller, folder] = [new AbortController(), scratchFolder()]
    const saving = failure(pipe(spinning(note), RDD.saveAsTextFile(join(folder, 'out'))), { signal: controller.signal })
    await expect.poll(lines, patiently).toEqual(['spinning'])
    controller.abort()
    expect(await saving).toMatchObject({ _tag: 'Cancelled' })
    expect(readdirSync(folder)).toEqual([])
  })

  it('ends the command that a task is waiting for', async () => {
    const [controller, pidFile] = [new AbortController(), join(scratchFolder(), 'pid')]
    const silent = RDD.pipe(['sh', '-c', 'echo $$ > "$0"; exec sleep 60', pidFile])
    const running = failure(pipe(RDD.of('a'), silent, RDD.count), { signal: controller.signal })
    await expect.poll(() => readFileSync(pidFile, 'utf8'), patiently).toMatch(/\n/)
    controller.abort()
    expect(await running).toMatchObject({ _tag: 'Cancelled' })
    const state = () =>
      spawnSync('ps', ['-o', 'stat=', readFileSync(pidFile, 'utf8').trim()], { encoding: 'utf8' }).stdout
    await expect.poll(state, { timeout: 10_000 }).toMatch(/^(Z.*\n)?$/)
  })

  it('of one run spares another that waits for the same task', () =>
    within({}, async (context) => {
      const { note, lines } = journal()
      const stuckOnce = RDD.generate(1, () => {
        for (const first = note('start') === 1; first;);
        return [7]
      })
      const job = pipe(stuckOnce, RDD.cache, RDD.collect)
      const controller = new AbortController()
      const runs = [context.runWith({ signal: controller.signal })(job)(), context.run(job)()]
      await expect.poll(lines, patiently).toEqual(['start'])
      controller.abort()
      expect(await Promise.all(runs)).toMatchObject([E.left({ _tag: 'Cancelled' }), E.right([7])])
    }))
})

describe('stream', () => {
  const endless = (note) =>
    RDD.generate(1, function* () {
      try {
        for (let n = 0; ; n++) {
          if (n % 10_000 === 0) note(n)
          yield n
        }
      } finally {
        note('closed')
      }
    })

  it('gives the elements in order, on each pass', async () => {
    const elements = Parallel.stream(
      pipe(
        RDD.range(0, 50, { partitions: 7 }),
        RDD.sortBy((n) => -n, N.Ord)
      ),
      { workers: 1 }
    )
    for (let pass = 0; pass < 2; pass++) expect(await gathered(elements)).toEqual(upTo(50).reverse())
    expect(await gathered(Parallel.stream(RDD.empty))).toEqual([])
  })

  it('holds an endless source back while the reader rests, and closes it when the reader leaves', () =>
    within({}, async (context) => {
      const { note, lines } = journal()
      for await (const n of context.stream(endless(note))) {
        if (n < 100_000) continue
        await sleep(500)
        break
      }
      expect(lines().at(-1)).toBe('closed')
      expect(Number(lines().at(-2))).toBeLessThan(300_000)
    }))

  it('hands over the elements of a slow source without waiting for more', () =>
    within({}, async (context) => {
      const { note } = journal()
      const stalling = (n) => (n < 5 ? Promise.resolve(n) : new Promise(() => undefined))
      const source = pipe(RDD.range(0, 9, { partitions: 1 }), RDD.mapAsync(stalling))
      let last
      for await (last of context.stream(source)) if (note('got') === 5) break
      expect(last).toBe(4)
    }))

  it('lets its reader run jobs while every partition waits', () =>
    within({}, async (context) => {
      for await (const n of context.stream(RDD.range(0, 1e15, { partitions: 4 }))) {
        expect(await context.run(RDD.collect(RDD.of(n)))()).toEqual(E.right([0]))
        break
      }
      expect.assertions(1)
    }))

  it('gives all that comes before a failure, and then throws it', () =>
    within({}, async (context) => {
      const seen = []
      const source = pipe(
        RDD.range(0, 10, { partitions: 2 }),
        RDD.map((n) => (n === 8 ? n.no.such : n))
      )
      const reading = (async () => {
        for await (const n of context.stream(source)) seen.push(n)
      })()
      await expect(reading).rejects.toBeInstanceOf(RddError.RddException)
      await expect(reading).rejects.toMatchObject({ error: { _tag: 'UserFunction', operator: 'map', partition: 1 } })
      expect(seen).toEqual(upTo(8))
    }))

  it('answers overlapping calls of next in order', () =>
    within({}, async (context) => {
      const iterator = context.stream(RDD.range(0, 5, { partitions: 3 }))[Symbol.asyncIterator]()
      const results = await Promise.all(upTo(7).map(() => iterator.next()))
      expect(results.map(({ done, value }) => (done ? 'done' : value))).toEqual([0, 1, 2, 3, 4, 'done', 'done'])
    }))

  it('is cancelled by a signal while it waits', () =>
    within({}, async (context) => {
      const reading = gathered(context.stream(spinning(journal().note), { signal: AbortSignal.timeout(50) }))
      await expect(reading).rejects.toMatchObject({ error: { _tag: 'Cancelled' } })
    }))

  it('refuses what is no RDD', async () => {
    await expect(gathered(Parallel.stream([1, 2]))).rejects.toMatchObject({ error: { _tag: 'InvalidArgument' } })
  })
})
