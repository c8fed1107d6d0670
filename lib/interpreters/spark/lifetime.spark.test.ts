import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import { spawn } from 'node:child_process'
import { existsSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Action, RDD } from 'rdd-ts'
import * as Spark from 'rdd-ts/Spark'
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { sparkHome } from '../../../laws/spark/installation.js'
import { installedProject, run as execute } from '../../../test/installed.js'
import { eventually, localOptions, processesWith, scratchFolder } from './fixtures/harness.js'

const scratch = scratchFolder()
const count = RDD.count(RDD.range(0, 10, { partitions: 2 }))

/** The JVM and each Node worker have this folder in their command lines. */
let tempDir
const options = (more = {}) => ({ ...localOptions(), tempDir, ...more })
const leftovers = () => [...processesWith(tempDir), ...readdirSync(tempDir)]
const failure = (_tag, words) => E.left(expect.objectContaining({ _tag, message: expect.stringMatching(words) }))

beforeEach(() => void (tempDir = mkdtempSync(join(scratch, 'run with spaces #'))))
afterEach(() => void vi.unstubAllEnvs())

test('finds spark-submit on PATH, keeps secrets off command lines, and leaves nothing behind', async () => {
  vi.stubEnv('PATH', `${join(sparkHome(), 'bin')}:${process.env.PATH}`)
  const secret = `secret of ${process.pid}`
  const chosen = options({ ...localOptions({ 'spark.hadoop.fs.s3a.secret.key': secret }), sparkHome: undefined })
  vi.stubEnv('SPARK_HOME', '')
  const look = (n) => [n, processesWith(tempDir).length > 1, processesWith(secret)]
  expect(await Spark.runWith(chosen)(pipe(count, Action.map(look)))()).toEqual(E.right([10, true, []]))
  expect(leftovers()).toEqual([])
})

test('says what to do where an executor has no Node', async () => {
  const result = await Spark.runWith(options({ executorNode: '/no/such/node' }))(count)()
  expect(result).toEqual(failure('Spark', /cannot start Node on an executor.*executorNode.*\/no\/such\/node/s))
  expect(leftovers()).toEqual([])
})

test.each([
  ['spark-submit', { master: 'nonsense' }, /Master must either be yarn or start with/],
  ['the context', { master: 'local[0]' }, /Asked to run locally with 0 threads/]
])('passes on why %s refuses to start', async (_, more, words) => {
  expect(await Spark.runWith(options(more))(count)()).toEqual(failure('Spark', words))
  expect(leftovers()).toEqual([])
})

test('a signal stops a start', async () => {
  const controller = new AbortController()
  const result = Spark.runWith(options({ signal: controller.signal }))(count)()
  await eventually(() => processesWith(tempDir)).not.toEqual([])
  controller.abort()
  expect(await result).toEqual(failure('Cancelled', /cancelled/))
  expect(leftovers()).toEqual([])
})

test('a JVM that is killed fails the job and every later one, and takes its workers along', async () => {
  const killJvm = () => {
    process.kill(process.ppid, 'SIGKILL')
    for (;;);
  }
  const results = await Spark.withContext(options(), (context) => async () => {
    const later = [count, RDD.count(RDD.textFile('hdfs:///book.txt'))]
    const first = await context.run(RDD.foreach(killJvm)(RDD.of(1)))()
    return E.right([first, ...(await Promise.all(later.map((action) => context.run(action)())))])
  })()
  expect(results).toEqual(E.right(Array(3).fill(failure('Spark', /JVM has ended with SIGKILL/))))
  expect(leftovers()).toEqual([])
})

describe('installed outside the checkout', () => {
  const project = installedProject()
  afterAll(project.remove)

  const program = (body) => {
    const file = join(project.folder, 'job.mjs')
    const imports = [
      "import { writeFileSync } from 'node:fs'",
      "import { pipe } from 'fp-ts/lib/function.js'",
      "import { RDD } from 'rdd-ts'",
      "import * as Spark from 'rdd-ts/Spark'"
    ]
    writeFileSync(file, [...imports, 'const run = Spark.runWith(JSON.parse(process.env.OPTIONS))', body].join('\n'))
    vi.stubEnv('OPTIONS', JSON.stringify(options()))
    return file
  }

  test('builds the bridge, runs a job, and lets the program end', () => {
    const job = program(`
      const words = pipe(RDD.parallelize(['to be or', 'not to be'], 2), RDD.flatMap((line) => line.split(' ')))
      const { right } = await run(RDD.countByValue(words))()
      console.log(right.get('be'), right.get('not'))`)
    vi.stubEnv('XDG_CACHE_HOME', project.folder)
    expect(execute(process.execPath, [job], project.folder)).toBe('2 1\n')
    expect(readdirSync(join(project.folder, 'rdd-ts'))).toEqual([expect.stringMatching(/^bridge-\w+\.jar$/)])
    expect(leftovers()).toEqual([])
  })

  test('a program that is killed in mid-task leaves nothing behind', async () => {
    const marker = join(project.folder, 'spinning')
    const job = program(`
      const marker = process.argv[2]
      await run(RDD.foreach(() => { writeFileSync(marker, ''); for (;;); })(RDD.of(1)))()`)
    const driver = spawn(process.execPath, [job, marker], { stdio: 'inherit' })
    try {
      await eventually(() => existsSync(marker)).toBe(true)
    } finally {
      driver.kill('SIGKILL')
    }
    await eventually(leftovers).toEqual([])
  })
})
