import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { cached } from './cache.js'
import { runCommand } from './command.js'

/** The `pyspark` source package carries the whole distribution, with Scala 2.13. It runs on Java 17 and 21. */
const VERSION = '4.0.5'
const SHA256 = 'a0d44b0e7faf0458ad83b7aa664e7ed8b96beed8a55d66ce3b0dfac2309dfca6'

const download = (scratch: string): string => {
  const name = `pyspark-${VERSION}`
  const requirements = join(scratch, 'requirements.txt')
  writeFileSync(requirements, `pyspark==${VERSION} --hash=sha256:${SHA256}\n`)
  try {
    runCommand('python3', ['-m', 'pip', 'download', '--no-deps', '--dest', scratch, '--requirement', requirements])
  } catch (cause) {
    throw new Error(`Cannot download ${name}. Install Python 3 with pip, or set SPARK_HOME to a Spark 4.`, { cause })
  }
  runCommand('tar', ['-xzof', join(scratch, `${name}.tar.gz`), '-C', scratch, `${name}/deps`, `${name}/lib`])
  const home = join(scratch, name, 'deps')
  // Where spark-submit looks for PySpark, which the benchmark runs.
  mkdirSync(join(home, 'python'))
  renameSync(join(scratch, name, 'lib'), join(home, 'python', 'lib'))
  return home
}

/** The folder that holds Spark's bin/ and jars/: SPARK_HOME if it is set, else a pinned release, installed once. */
export const sparkHome = (): string => {
  const chosen = process.env.SPARK_HOME ?? ''
  if (chosen === '') return cached(`spark-${VERSION}`, download)
  if (existsSync(join(chosen, 'jars'))) return chosen
  throw new Error(`SPARK_HOME is ${chosen}, which has no jars folder. Point it at a Spark 4, or unset it.`)
}
