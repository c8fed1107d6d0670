import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { RDD } from 'rdd-ts'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { LEAN_JVM } from '../../../laws/spark/daemon.js'
import { sparkHome } from '../../../laws/spark/installation.js'
import { eventually, processesWith, scratchFolder, sharedApplication } from './fixtures/harness.js'

const folder = scratchFolder()
const spark = sharedApplication()
const { run } = spark
const secret = `hush-${process.pid}`
const warnings = []

beforeAll(() => {
  mkdirSync(join(folder, 'events'))
  const defaults = `
    spark.master              local[1]
    spark.driver.memory       512m
    spark.ui.enabled          false
    spark.local.dir           ${folder}/local
    spark.default.parallelism 7
    spark.eventLog.enabled    true
    spark.eventLog.dir        ${folder}/events
    spark.eventLog.compress   false
    spark.eventLog.rolling.enabled false
    spark.redaction.regex     nothing is hidden`
  writeFileSync(join(folder, 'spark-defaults.conf'), defaults)
  vi.stubEnv('SPARK_CONF_DIR', folder)
  const conf = {
    'spark.hadoop.textinputformat.record.delimiter': '\t',
    'spark.hadoop.mapreduce.output.fileoutputformat.compress': true,
    'spark.hadoop.fs.azure.account.key.a.dfs.core.windows.net': `${secret}-azure`,
    'spark.hadoop.fs.s3a.encryption.key': `${secret}-s3`,
    'spark.database': `jdbc:x?password=${secret}-url`,
    'spark.driver.extraJavaOptions': `${LEAN_JVM} -Dstore.password='${secret} #java'`
  }
  return spark.open({
    sparkHome: sparkHome(),
    appName: 'our name',
    conf,
    onWarning: (message) => warnings.push(message)
  })
})

afterAll(async () => {
  await spark.close()
  vi.unstubAllEnvs()
})

const eventLog = () => readFileSync(join(folder, 'events', readdirSync(join(folder, 'events'))[0]), 'utf8')

test('the master and the parallelism are those of spark-defaults.conf', async () => {
  expect(await run(RDD.count(RDD.glom(RDD.range(0, 100))))).toBe(7)
  await eventually(() => eventLog().includes('"spark.master":"local[1]"')).toBe(true)
})

test("Spark's record of the application, which its UI shows, has our names", async () => {
  await run(RDD.collect(RDD.reduceByKey((a, b) => a + b)(RDD.mapToPair((n) => [n % 2, 1])(RDD.range(0, 10)))))
  await eventually(() => /"Stage Name":"range[^"]* → mapToPair → reduceByKey"/.test(eventLog())).toBe(true)
  await eventually(() => eventLog().includes('"Stage Name":"reduceByKey → collect"')).toBe(true)
  expect(eventLog().includes('"App Name":"our name"')).toBe(true)
})

test('secrets reach Spark, and no command line', async () => {
  expect(processesWith(secret)).toEqual([])
  for (const value of ['-azure"', '-s3"', '-url"']) expect(eventLog().includes(secret + value), value).toBe(true)
  expect(eventLog().includes(`"store.password":"${secret} #java"`)).toBe(true)
})

test('temporary files of tasks, and so spills, go to spark.local.dir', async () =>
  expect(await run(RDD.collect(RDD.map(() => tmpdir())(RDD.of(1))))).toEqual([join(folder, 'local')]))

test("textFile takes Hadoop's record delimiter", async () => {
  writeFileSync(join(folder, 'records'), 'a\nb\tc\td')
  expect(await run(RDD.collect(RDD.textFile(join(folder, 'records'))))).toEqual(['a\nb', 'c', 'd'])
})

test('a setting that has no effect is named', () =>
  expect(warnings).toEqual([expect.stringContaining('mapreduce.output.fileoutputformat.compress')]))

test('jobs whose data, together, is larger than the heaps leave nothing stored', async () => {
  const stored = () => execFileSync('du', ['-sk', join(folder, 'local')], { encoding: 'utf8' })
  const before = parseInt(stored())
  for (let job = 0; job < 60; job++) {
    const [captured, records] = [randomBytes(4e6), [randomBytes(4e6)]]
    const lengths = RDD.map((bytes) => bytes.length + captured.length)(RDD.parallelize(records, 1))
    expect(await run(RDD.collect(lengths))).toEqual([8e6])
  }
  // What Spark has no memory for, it puts on disk.
  expect(parseInt(stored()) - before).toBeLessThan(20_000)
})

test("results larger than the JVM's heap arrive, although this thread is busy while they are computed", async () => {
  const [partitions, bytes, last] = [70, 8e6, join(folder, 'last task')]
  const results = RDD.generate(partitions, function* (index) {
    yield new Uint8Array(bytes).fill(index)
    if (index === partitions - 1) writeFileSync(last, '')
  })
  const busyUntilTheLast = ({ completedTasks }) => {
    for (let i = 0; completedTasks > 0 && i < 2400 && !existsSync(last); i++) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100)
    }
  }
  const found = await run(RDD.collect(results), { onProgress: busyUntilTheLast })
  expect(found.map((array) => [array.length, array[0], array.at(-1)])).toEqual(
    Array.from({ length: partitions }, (_, i) => [bytes, i, i])
  )
})
