import { cpSync, existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { cached } from './cache.js'
import { runCommand } from './command.js'
import { mavenJars } from './maven.js'

/** The `pyspark` source package carries the whole distribution. */
const SHA256 = {
  '4.3.0': 'e8c517948eff7088a7aa07449aa8eafa4a15a8d50319de2525a6fd26622476c6',
  '4.0.5': 'a0d44b0e7faf0458ad83b7aa664e7ed8b96beed8a55d66ce3b0dfac2309dfca6',
  '3.5.10': 'a1c89c22bd4ed5954441aa4bfc83227ba6a483a4b216785ee90d02e2a2b57017'
}

const download = (version: keyof typeof SHA256, scratch: string): string => {
  const name = `pyspark-${version}`
  const requirements = join(scratch, 'requirements.txt')
  writeFileSync(requirements, `pyspark==${version} --hash=sha256:${SHA256[version]}\n`)
  try {
    runCommand('python3', ['-m', 'pip', 'download', '--no-deps', '--dest', scratch, '--requirement', requirements])
  } catch (cause) {
    throw new Error(`Cannot download ${name}. Install Python 3 with pip, or set SPARK_HOME.`, { cause })
  }
  runCommand('tar', ['-xzof', join(scratch, `${name}.tar.gz`), '-C', scratch, `${name}/deps`, `${name}/lib`])
  const home = join(scratch, name, 'deps')
  // Where spark-submit looks for PySpark, which the benchmark runs.
  mkdirSync(join(home, 'python'))
  renameSync(join(scratch, name, 'lib'), join(home, 'python', 'lib'))
  return home
}

const fromPyPi = (version: keyof typeof SHA256): string =>
  cached(`spark-${version}`, (scratch) => download(version, scratch))

/** PyPI has Spark 3 only for Scala 2.12. These are its scripts, with the jars that RDDs need for 2.13. */
const withScala213 = (scratch: string): string => {
  const artifacts = ['org.apache.spark:spark-core_2.13:3.5.10', 'org.scala-lang:scala-compiler:2.13.8']
  const home = join(scratch, 'home')
  cpSync(join(fromPyPi('3.5.10'), 'bin'), join(home, 'bin'), { recursive: true })
  cpSync(mavenJars(artifacts, { transitive: true }), join(home, 'jars'), { recursive: true })
  return home
}

const NEWEST = '4.3'

const releases: Readonly<Partial<Record<string, () => string>>> = {
  [NEWEST]: () => fromPyPi('4.3.0'),
  '4.0': () => fromPyPi('4.0.5'),
  '3.5': () => fromPyPi('3.5.10'),
  '3.5-scala-2.13': () => cached('spark-3.5.10-scala-2.13', withScala213)
}

/** The folder of a pinned release, installed on first use. */
export const sparkRelease = (name: string): string => {
  const install = releases[name]
  if (install !== undefined) return install()
  throw new Error(`There is no Spark release called ${name} here. Choose one of ${Object.keys(releases).join(', ')}.`)
}

/** The folder that holds Spark's bin/ and jars/: that of SPARK_RELEASE, else SPARK_HOME, else the newest release. */
export const sparkHome = (): string => {
  const { SPARK_RELEASE: release = '', SPARK_HOME: chosen = '' } = process.env
  if (release !== '' || chosen === '') return sparkRelease(release || NEWEST)
  if (existsSync(join(chosen, 'jars'))) return chosen
  throw new Error(`SPARK_HOME is ${chosen}, which has no jars folder. Point it at a Spark, or unset it.`)
}
