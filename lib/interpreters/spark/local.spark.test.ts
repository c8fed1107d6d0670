import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as t from 'io-ts'
import { appendFileSync, createWriteStream, existsSync, readFileSync, writeFileSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { Action, Aggregator, Lazy, RDD } from 'rdd-ts'
import { checkInterpreter, laws } from 'rdd-ts/laws'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { workedExamples } from '../../../test/worked-examples.js'
import { profileTests } from '../fixtures/profiles.js'
import { eventually, localOptions, processesWith, scratchFolder, sharedApplication } from './fixtures/harness.js'

const folder = scratchFolder()
const spark = sharedApplication()
const { run, failure } = spark
const warnings = []
const profiles = []

beforeAll(() =>
  spark.open({
    ...localOptions(),
    tempDir: folder,
    memoryLimit: 8e6,
    setup: () => void (globalThis.setups = (globalThis.setups ?? 0) + 1),
    onWarning: (message) => warnings.push(message),
    onProfile: (profile) => profiles.push(profile)
  })
)
afterAll(spark.close)

const numbers = (count, partitions) => RDD.range(0, count, { partitions })
const pause = (milliseconds) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)
const workers = () => processesWith(`${folder}/`).filter((id) => processesWith('rdd-ts-worker.cjs').includes(id))

describe('worked examples', () => workedExamples(spark))

test('a cache does not hide the identity of captured objects', async () => {
  const shops = Array.from({ length: 10 }, (_, id) => ({ id }))
  const open = new Set(shops.slice(0, 4))
  const cached = RDD.cache(RDD.map((n) => shops[n % 10])(numbers(100, 2)))
  const found = RDD.filter((shop) => open.has(shop))(cached)
  expect(await run(Action.sequenceArray([RDD.count(cached), RDD.count(found)]))).toEqual([100, 40])
})

describe('profiles', () =>
  profileTests(async (action) => {
    profiles.length = 0
    await run(action)
    return profiles.splice(0)
  }))

describe('laws', () => {
  // An older release repeats the same inputs, and differs only in how it runs the bridge.
  const share = process.env.SPARK_RELEASE ? 0.5 : 1
  const counterexamples = async (options) => {
    const interpreter = { run: (action) => () => spark.attempt(action) }
    const verdict = await checkInterpreter(interpreter, { seed: 42, depth: 2000, shrink: false, ...options })()
    return E.isLeft(verdict) ? verdict.left.map(({ message }) => message) : []
  }

  test('each law holds', async () => expect(await counterexamples({ runs: 4 * share })).toEqual([]))

  test('random plans agree with Strict', async () => {
    const agreement = laws.filter(({ group }) => group === 'Agreement')
    expect(await counterexamples({ runs: 60 * share, seed: 7, laws: agreement })).toEqual([])
  })
})

describe('blocks', () => {
  test('a shuffle of many pages keeps our order when early tasks finish last', async () => {
    const grouped = pipe(
      numbers(300_000, 4),
      RDD.mapPartitionsWithIndex((index, ns) => (pause(index === 0 ? 500 : 0), ns)),
      RDD.groupBy((n) => n % 5, { partitions: 3 }),
      RDD.collect
    )
    const groups = new Map(await run(grouped))
    for (const key of [0, 1, 2, 3, 4]) {
      expect(groups.get(key).join()).toBe(Array.from({ length: 60_000 }, (_, i) => 5 * i + key).join())
    }
  })

  test('large inputs, large captured values and sorts beyond the memory limit', async () => {
    const names = Array.from({ length: 200_000 }, (_, i) => `name ${(i * 7919) % 200_000}`)
    const lengths = Float64Array.from({ length: 400_000 }, (_, i) => i % 1000)
    const sorted = pipe(
      RDD.parallelize(names, 2),
      RDD.sortBy((name) => lengths[Number(name.slice(5))], N.Ord),
      RDD.collect
    )
    expect((await run(sorted)).join()).toBe(names.toSorted((a, b) => (a.slice(5) % 1000) - (b.slice(5) % 1000)).join())
  })

  test('records keep their classes across a shuffle', async () => {
    class Point {
      constructor(x) {
        this.x = x
      }
      double() {
        return new Point(2 * this.x)
      }
    }
    const points = await run(
      pipe(
        RDD.parallelize([new Point(1)], 2),
        RDD.repartition(2),
        RDD.map((point) => point.double()),
        RDD.collect
      )
    )
    expect(points).toStrictEqual([new Point(2)])
  })

  test('a cache and a shuffle are computed once in a context', async () => {
    const log = join(folder, 'computed')
    const logged = (mark) => RDD.map((n) => (appendFileSync(log, mark), n))
    const rdd = pipe(numbers(3, 3), logged('s'), RDD.repartition(2), logged('c'), RDD.cache)
    expect([await run(RDD.count(rdd)), await run(RDD.sum(rdd))]).toEqual([3, 3])
    expect(readFileSync(log, 'utf8')).toBe('sssccc')
  })

  test('a long chain of caches takes no more workers than cores', async () => {
    let rdd = numbers(2, 1)
    for (let i = 0; i < 200; i++) rdd = RDD.cache(RDD.map((n) => n + 1)(rdd))
    expect(await run(RDD.collect(rdd))).toEqual([200, 201])
    expect([1, 2]).toContain(workers().length)
  })

  test('take stops an endless partition', async () => {
    const endless = RDD.generate(2, function* () {
      for (let n = 0; ; n++) yield n
    })
    expect(await run(RDD.take(3)(endless))).toEqual([0, 1, 2])
  })

  test('runs share a context at the same time', async () => {
    const shared = pipe(numbers(100, 4), RDD.repartition(3))
    expect(await Promise.all([RDD.count, RDD.sum].map((action) => run(action(shared))))).toEqual([100, 4950])
  })

  test('asynchronous functions and commands run in tasks', async () => {
    const shouted = pipe(
      RDD.parallelize(['a', 'b', 'c'], 2),
      RDD.mapAsync((s) => new Promise((resolve) => setTimeout(resolve, 5, s + s))),
      RDD.pipe(['tr', 'a-z', 'A-Z']),
      RDD.collect
    )
    expect(await run(shouted)).toEqual(['AA', 'BB', 'CC'])
  })

  test('a stream gives the partitions before a failure', async () => {
    const seen = []
    const failing = RDD.map((n) => (n === 6 ? n.missing.field : (pause(n === 5 ? 1000 : 0), n)))(numbers(8, 8))
    const reading = async () => {
      for await (const n of spark.stream(failing)) seen.push(n)
    }
    await expect(reading()).rejects.toMatchObject({ error: { _tag: 'UserFunction', partition: 6 } })
    expect(seen).toEqual([0, 1, 2, 3, 4, 5])
  })
})

describe('within a context', () => {
  const logging = (name) => {
    const log = join(folder, name)
    writeFileSync(log, '')
    return [RDD.map((n) => (appendFileSync(log, 'x'), n)), () => readFileSync(log, 'utf8').length]
  }

  test('each worker runs setup once, before its tasks', async () =>
    expect(new Set(await run(RDD.collect(RDD.map(() => globalThis.setups)(numbers(8, 8)))))).toEqual(new Set([1])))

  test('an observation before a shuffle costs no pass', async () => {
    const [logged, computed] = logging('observed')
    const { rdd, result } = RDD.observe(Aggregator.sum)(logged(numbers(5, 3)))
    expect(await run(Action.sequenceArray([RDD.count(RDD.distinct()(rdd)), result]))).toEqual([5, 10])
    expect(computed()).toBe(5)
  })

  test('unpersist frees a cache, which the next job fills again for all its readers', async () => {
    const [logged, computed] = logging('unpersisted')
    const cached = RDD.cache(logged(numbers(4, 2)))
    const reader = RDD.repartition(2)(cached)
    await run(Action.sequenceArray([RDD.count(reader), RDD.count(cached), RDD.unpersist(cached)]))
    expect(computed()).toBe(4)
    expect(await run(Action.sequenceArray([RDD.sum(cached), RDD.sum(cached), RDD.sum(reader)]))).toEqual([6, 6, 6])
    expect(computed()).toBe(8)
  })

  test('a shuffle that was dropped for its age is computed again', async () => {
    const [logged, computed] = logging('aged')
    const old = pipe(numbers(4, 2), logged, RDD.repartition(2))
    await run(RDD.count(old))
    for (let i = 0; i < 30; i++) await run(RDD.count(RDD.repartition(1)(RDD.of(i))))
    expect([await run(RDD.sum(old)), computed()]).toEqual([6, 8])
  })

  test('a write that a task did not await is done when the job ends', async () => {
    const write = (ns) => createWriteStream(join(folder, `stream ${[...ns]}`)).end('written')
    await run(RDD.foreachPartition(write)(numbers(4, 4)))
    expect([0, 1, 2, 3].map((n) => readFileSync(join(folder, `stream ${n}`), 'utf8'))).toEqual(Array(4).fill('written'))
  })

  test("a reader's warning reaches onWarning, once in each run", async () => {
    const path = join(folder, 'quotes.tsv')
    writeFileSync(path, 'id\ttext\n1\t"Tis the season\n2\tsingle 12"\n')
    for (const times of [1, 2]) {
      await run(RDD.count(RDD.csvFile(path, t.type({ id: t.number }))))
      expect(warnings.filter((message) => message.includes('quote: false'))).toHaveLength(times)
    }
  })

  test('a timer that a task leaves behind is named, and holds up no later task', async () => {
    await run(RDD.foreach(() => void setTimeout(() => {}, 600_000))(RDD.of(1)))
    expect(warnings).toContainEqual(expect.stringContaining('still pending (Timeout)'))
    expect(await run(RDD.count(numbers(4, 4)))).toBe(4)
  })
})

describe('failures', () => {
  const refuse = (n) => {
    throw Object.assign(new RangeError(`no ${n}`), { code: n })
  }
  const slowAtFirst = RDD.map((n) => (pause(n === 0 ? 1500 : 0), refuse(n)))

  test.each([
    ['in the last stage', RDD.map((n) => (n === 2 ? refuse(n) : n))],
    ['before a shuffle', (rdd) => pipe(rdd, RDD.filter(refuse), RDD.repartition(2))],
    ['before a cache', (rdd) => pipe(rdd, RDD.flatMap(refuse), RDD.cache)],
    ['in the first partition, which fails last', (rdd) => pipe(rdd, slowAtFirst, RDD.distinct())],
    ['in the first stage, which fails last', (rdd) => RDD.intersection(RDD.map(refuse)(rdd))(slowAtFirst(RDD.of(0)))],
    ['from a key with no equality', RDD.groupBy(() => Math.abs)]
  ])('the error is that of Lazy: %s', async (_, operators) => {
    const action = RDD.collect(operators(numbers(4, 4)))
    expect(await spark.located(action)).toEqual(Lazy.run(action)())
  })

  test('an action recovers from a failed job', async () => {
    const failed = RDD.count(RDD.map(refuse)(numbers(2, 2)))
    expect(await run(Action.orElse(() => RDD.count(numbers(5, 2)))(failed))).toBe(5)
  })

  test.each([
    ['exits as if all were well', () => process.exit(0), /exited with status 0/],
    ['is killed', () => (writeSync(2, 'farewell'), process.kill(process.pid, 'SIGKILL')), /signal 9.*farewell/s]
  ])('a worker that %s after some pages is a lost task', async (_, die, words) => {
    const dying = RDD.map((n) => (n === 399_999 ? die() : n))(numbers(400_000, 2))
    const error = await failure(RDD.collect(dying))
    expect(error).toMatchObject({ _tag: 'TaskLost', partition: 1, message: expect.stringMatching(words) })
    expect(await run(RDD.count(numbers(4, 4)))).toBe(4)
  })

  test('what a task prints reaches the console, and leaves the results alone', async () => {
    const printed = { stdout: '', stderr: '' }
    const spies = Object.keys(printed).map((name) =>
      vi.spyOn(process[name], 'write').mockImplementation((bytes) => ((printed[name] += bytes), true))
    )
    try {
      const noisy = RDD.map((n) => (console.log('log', n), writeSync(1, 'raw'), readFileSync(0).length + n))
      expect(await run(RDD.collect(noisy(numbers(2, 1))))).toEqual([0, 1])
      expect(printed.stdout).toBe('log 0\nlog 1\n')
      await eventually(() => printed.stderr).toContain('rawraw')
    } finally {
      for (const spy of spies) spy.mockRestore()
    }
  })
})

describe('watching and stopping', () => {
  const counted = () =>
    pipe(
      numbers(10, 3),
      RDD.mapToPair((n) => [n % 2, 1]),
      RDD.reduceByKey((a, b) => a + b, { partitions: 2 }),
      RDD.collect
    )

  test('progress counts every task once', async () => {
    const reports = []
    await run(counted(), { onProgress: (progress) => reports.push(progress) })
    expect(reports.map(({ completedTasks, totalTasks }) => `${completedTasks}/${totalTasks}`).join(' ')).toBe(
      '0/5 1/5 2/5 3/5 4/5 5/5'
    )
    expect(reports[0]).toMatchObject({ job: 'collect', stage: expect.stringContaining('mapToPair → reduceByKey') })
  })

  test('an onProgress that throws fails the job', async () => {
    const onProgress = ({ completedTasks }) => completedTasks > 0 && JSON.parse('{')
    expect(await failure(counted(), { onProgress })).toMatchObject({ _tag: 'UserFunction', operator: 'onProgress' })
  })

  test('a signal stops a task in mid-loop, and the context lives on', async () => {
    const marker = join(folder, 'spinning')
    const controller = new AbortController()
    const spin = () => {
      writeFileSync(marker, String(process.pid))
      for (;;) pause(10)
    }
    const failing = failure(RDD.foreach(spin)(RDD.of(1)), { signal: controller.signal })
    await eventually(() => existsSync(marker) && workers().includes(Number(readFileSync(marker, 'utf8')))).toBe(true)
    controller.abort()
    expect(await failing).toMatchObject({ _tag: 'Cancelled' })
    await eventually(workers).not.toContain(Number(readFileSync(marker, 'utf8')))
    expect(await run(RDD.count(numbers(4, 4)))).toBe(4)
  })
})
