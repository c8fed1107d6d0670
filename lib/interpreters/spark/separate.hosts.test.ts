import { pipe } from 'fp-ts/lib/function.js'
import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { Aggregator, Lazy, RDD } from 'rdd-ts'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { startCluster } from '../../../laws/spark/standalone.js'
import { jobs, numbers } from './fixtures/cluster-jobs.js'
import { eventually, scratchFolder, sharedApplication } from './fixtures/harness.js'
import { DRIVER, startHosts } from './fixtures/hosts.js'
import { everyFormat } from './fixtures/saves.js'
import { startSpreadHdfs } from './fixtures/spread-hdfs.js'

const folder = scratchFolder()
const input = join(folder, 'input')
let hosts, hdfs, cluster

beforeAll(async () => {
  hosts = await startHosts(['host-1', 'host-2'], folder)
  ;[hdfs, cluster] = await Promise.all([startSpreadHdfs(hosts, folder), startCluster(DRIVER, hosts)])
  mkdirSync(input)
  for (const part of [0, 1, 2, 3]) {
    writeFileSync(
      join(input, `part-${part}`),
      Array.from({ length: 10_000 }, (_, i) => `${part * 10_000 + i}\n`).join('')
    )
  }
  hdfs.shell('-D', 'dfs.replication=2', '-put', input, '/input')
}, 900_000)

afterAll(() => Promise.all([cluster, hdfs, ...(hosts ?? [])].map((started) => started?.stop())))

/** An application for the tests of one block, which starts once both hosts have an executor. */
const application = (conf) => {
  const spark = sharedApplication()
  const bothExecutors = {
    'spark.cores.max': 2,
    'spark.scheduler.minRegisteredResourcesRatio': 1,
    'spark.scheduler.maxRegisteredResourcesWaitingTime': '240s'
  }
  beforeAll(() => {
    const { master, sparkHome, conf: secured } = cluster.options
    return spark.open({
      master,
      sparkHome,
      shipNode: true,
      memoryLimit: 8e6,
      conf: { ...secured, ...bothExecutors, ...conf },
      onWarning: () => {}
    })
  })
  afterAll(spark.close)
  return spark
}

const shuffled = (path) => pipe(RDD.textFile(path), RDD.map(Number), RDD.repartition(4))
const fromHdfs = () => shuffled(`${hdfs.url}/input`)
const onLazy = (job) => JSON.stringify(Lazy.unsafeRun(job(shuffled(input))))

/** On host-2, a task stops while it reads one shuffle and writes the next. It leaves a marker, and waits for another. */
const stalling = (marker) =>
  RDD.mapPartitions(function* (ns) {
    let seen = 0
    for (const n of ns) {
      if (++seen === 9000 && hostname() === 'host-2') {
        writeFileSync(`/tmp/${marker}`, '')
        while (!existsSync('/tmp/go on')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50)
      }
      yield n
    }
  })

const onHost2 = (name) => `${hosts[1].root}/tmp/${name}`

describe('with speculation', () => {
  const { run } = application({
    'spark.speculation': true,
    'spark.speculation.quantile': 0.5,
    'spark.speculation.multiplier': 1.5,
    'spark.speculation.efficiency.enabled': false,
    'spark.locality.wait': 0
  })

  /** The task on host-2 never ends, so only a speculative copy can finish its stage. */
  const untilOneStalls = async (marker, attempt) => {
    // On a busy machine, a copy can be done before the first attempt has reached its stop.
    for (let round = 0; !existsSync(onHost2(marker)); round++) {
      expect(round).toBeLessThan(10)
      await attempt(stalling(marker)(fromHdfs()))
    }
  }

  test.each(Object.entries(jobs))('%s equals Lazy', (name, job) =>
    untilOneStalls(name, async (ns) => expect(JSON.stringify(await run(job(ns)))).toBe(onLazy(job)))
  )

  test('a save has each part once', () =>
    untilOneStalls('save', async (ns) => {
      await run(RDD.saveAsTextFile(`${hdfs.url}/saved`, { overwrite: true })(ns))
      const saved = await run(RDD.collect(RDD.textFile(`${hdfs.url}/saved`)))
      expect(saved.join()).toBe(Lazy.unsafeRun(RDD.collect(shuffled(input))).join())
    }))
})

describe('without speculation', () => {
  const spark = application({
    'spark.hadoop.dfs.replication': 1,
    'spark.hadoop.dfs.client.socket-timeout': 5000,
    'spark.locality.wait': '60s',
    'spark.shuffle.reduceLocality.enabled': false,
    'spark.executor.heartbeatInterval': '2s',
    'spark.network.timeoutInterval': '2s',
    'spark.network.timeout': '300s',
    'spark.storage.blockManagerHeartbeatTimeoutMs': '15s',
    'spark.shuffle.io.connectionTimeout': '10s',
    'spark.shuffle.io.connectionCreationTimeout': '5s',
    'spark.shuffle.io.maxRetries': 0
  })
  const { run, failure } = spark

  test("tasks run on both hosts, and see none of the driver's files", async () => {
    const paths = [input, join(process.cwd(), 'package.json')]
    const seen = await run(
      RDD.collect(RDD.map(() => [hostname(), ...paths.filter((path) => existsSync(path))].join())(numbers(8, 8)))
    )
    expect(new Set(seen)).toEqual(new Set(['host-1', 'host-2']))
  })

  // Here a worker cannot fall back on the libraries in node_modules.
  everyFormat(spark, (name) => `${hdfs.url}/${name}`)

  test("a path on the driver's disk is an error, not an empty input or a lost output", async () => {
    expect(await failure(RDD.count(RDD.textFile(input)))).toMatchObject({ file: join(input, 'part-0') })
    const saving = RDD.saveAsTextFile(join(folder, 'out'))(numbers(2, 2))
    expect(await failure(saving)).toMatchObject({ message: expect.stringContaining('does not share') })
    expect(existsSync(join(folder, 'out'))).toBe(false)
  })

  test('a large source on the driver reaches the hosts through stagingDir, and says so without it', async () => {
    const open = async function* () {
      for (let n = 0; n < 2000; n++) yield [n, randomBytes(1000)]
    }
    const sum = (options) => RDD.sum(RDD.keys(RDD.fromAsyncIterable(open, options)))
    expect(await run(sum({ stagingDir: `${hdfs.url}/staging` }))).toBe((2000 * 1999) / 2)
    expect(await failure(sum({}))).toMatchObject({ _tag: 'Io', message: expect.stringContaining('stagingDir') })
  })

  test('a checkpoint and an observation need no shared disk', async () => {
    const { rdd, result } = RDD.observe(Aggregator.sum)(numbers(6, 3))
    const restored = await run(RDD.checkpoint(`${hdfs.url}/checkpoint`)(rdd))
    expect([await run(RDD.collect(RDD.glom(restored))), await run(result)]).toEqual([
      [
        [0, 1],
        [2, 3],
        [4, 5]
      ],
      15
    ])
  })

  test('a task runs on the host that holds its block', async () => {
    // A block with one replica stays on the host that wrote it.
    const path = `${hdfs.url}/writers`
    await run(RDD.saveAsTextFile(path)(RDD.map(() => hostname())(numbers(12, 12))))
    const writers = await run(RDD.collect(RDD.textFile(path)))
    expect(new Set(writers).size).toBe(2)
    // Left to chance, each host would take one of the first two tasks.
    const parts = writers.map((_, i) => `${path}/part-${String(i).padStart(5, '0')}`)
    for (const host of ['host-1', 'host-2']) {
      const held = RDD.textFile(
        parts.filter((_, i) => writers[i] === host),
        { minPartitions: 2 }
      )
      expect(new Set(await run(RDD.collect(RDD.mapPartitions(() => [hostname()])(held))))).toEqual(new Set([host]))
    }
  })

  test.each(Object.entries(jobs))('%s equals Lazy', async (_, job) =>
    expect(JSON.stringify(await run(job(fromHdfs())))).toBe(onLazy(job))
  )

  test('all of them equal Lazy when a host is cut off in mid-shuffle', async () => {
    const ns = fromHdfs()
    await run(RDD.count(ns))
    const results = Promise.all(Object.values(jobs).map((job) => run(job(stalling('cut')(ns)))))
    await eventually(() => existsSync(onHost2('cut'))).toBe(true)
    hosts[1].cutOff()
    writeFileSync(onHost2('go on'), '')
    expect((await results).map((result) => JSON.stringify(result))).toEqual(Object.values(jobs).map(onLazy))
    expect(new Set(await run(RDD.collect(RDD.map(() => hostname())(numbers(4, 4)))))).toEqual(new Set(['host-1']))
  })
})
