import * as E from 'fp-ts/lib/Either.js'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { dirname, join } from 'node:path'
import { RDD } from 'rdd-ts'
import * as Spark from 'rdd-ts/Spark'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { scratchFolder } from './fixtures/harness.js'
import { findInstallation } from './installation.js'

const scratch = scratchFolder()

/** A new folder with programs at these paths, which all fail. */
const folderWith = (...paths) => {
  const folder = mkdtempSync(join(scratch, 'tree-'))
  for (const path of paths.map((relative) => join(folder, relative))) {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, '#!/bin/sh\necho this Java is too old >&2\nexit 1\n', { mode: 0o755 })
  }
  return folder
}
const distribution = (version, under = '.') => [
  `${under}/bin/spark-submit`,
  `${under}/jars/spark-core_2.13-${version}.jar`
]
const sparkHome = folderWith(...distribution('4.0.1'))

beforeEach(() => {
  vi.stubEnv('PATH', folderWith())
  vi.stubEnv('SPARK_HOME', '')
  vi.stubEnv('JAVA_HOME', folderWith('bin/java'))
  vi.stubEnv('XDG_CACHE_HOME', folderWith())
})
afterEach(() => void vi.unstubAllEnvs())

const expectRefusal = async (options, _tag, words) => {
  const tempDir = folderWith()
  const result = await Spark.runWith({ tempDir, ...options })(RDD.count(RDD.of(1)))()
  expect(result).toEqual(E.left(expect.objectContaining({ _tag, message: expect.stringMatching(words) })))
  expect(readdirSync(tempDir)).toEqual([])
}

test.each([
  [{}, /cannot find Spark.*set sparkHome or SPARK_HOME/],
  [{ sparkHome: folderWith('jars/other.jar') }, /sparkHome is .*lacks bin\/spark-submit/],
  [{ sparkHome: folderWith(...distribution('3.4.4')) }, /holds Spark 3\.4\.4, but Spark 3\.5 or later is needed/],
  [{ sparkHome }, /cannot build the JVM bridge.*this Java is too old/s],
  [{ sparkHome, master: 'spark://127.0.0.1' }, /127\.0\.0\.1 is not a host and a port/]
])('says what is wrong with the installation: %#', (options, words) => expectRefusal(options, 'Spark', words))

test.each([
  ['', /cannot find Java on PATH\. Install Java 17/],
  ['/no/such/jdk', /cannot find Java in JAVA_HOME, \/no\/such\/jdk/]
])('says that Java is missing, with JAVA_HOME=%s', (javaHome, words) => {
  vi.stubEnv('JAVA_HOME', javaHome)
  return expectRefusal({ sparkHome }, 'Spark', words)
})

test.each([
  ['4.0.1', '25.0.1', /Spark 4\.0\.1 needs Java 17 or 21, but .* is Java 25/],
  ['3.5.1', '1.8.0_402', /Spark 3\.5\.1 needs Java 11 or 17, but .* is Java 8/],
  ['4.3.0', '11.0.2', /Spark 4\.3\.0 needs Java 17, 21 or 25, but .* is Java 11/]
])('says which Java goes with Spark %s, when a start on Java %s fails', (spark, java, words) => {
  const script = `#!/bin/sh\necho 'openjdk version "${java}"' >&2\nexit 1\n`
  writeFileSync(join(process.env.JAVA_HOME, 'bin/java'), script)
  return expectRefusal({ sparkHome: folderWith(...distribution(spark)) }, 'Spark', words)
})

test('says that the master is unreachable', async () => {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const master = `spark://127.0.0.1:${server.address().port}`
  await once(server.close(), 'close')
  await expectRefusal({ sparkHome, master }, 'Spark', /cannot reach the Spark master.*ECONNREFUSED.*Check that it is/)
})

test.each([
  [{ master: '' }, /master has to be a string/],
  [{ conf: { 'executor.memory': '1g' } }, /starts with "spark\."/],
  [{ conf: { 'spark.executor.memory': undefined } }, /conf\['spark\.executor\.memory'\] has to be a string/],
  [{ conf: 'spark.a=b' }, /conf has to be an object/],
  [{ shipNode: 1 }, /shipNode has to be a boolean or a path/],
  [{ shipNode: true, executorNode: 'node' }, /either shipNode or executorNode/],
  [{ sparkHome, master: 'yarn', shipNode: '/no/such/node' }, /shipNode cannot read the program \/no\/such\/node/],
  [{ memoryLimit: 0 }, /memoryLimit/],
  [{ defaultParallelism: 0 }, /defaultParallelism/]
])('refuses %o before it starts anything', (options, words) => expectRefusal(options, 'InvalidArgument', words))

test('a run that is cancelled already starts nothing', () =>
  expectRefusal({ sparkHome, signal: AbortSignal.abort() }, 'Cancelled', /cancelled/))

test.each(['.', 'libexec', 'lib/python3.11/site-packages/pyspark'])('finds from PATH the jars in %s', (under) => {
  const prefix = folderWith('bin/spark-submit', ...distribution('4.0.1', under))
  vi.stubEnv('PATH', join(prefix, 'bin'))
  expect(findInstallation(undefined).home).toBe(join(prefix, under))
})
