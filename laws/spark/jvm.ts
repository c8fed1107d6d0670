/** Compiles and runs Scala programs against Spark's jars. The compiler is among them, so a JRE is enough. */
import { createHash } from 'node:crypto'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { cached } from './cache.js'
import { runCommand } from './command.js'
import { sparkHome } from './installation.js'

export interface ScalaProgram {
  /** Paths of its .scala files. */
  readonly sources: ReadonlyArray<string>
  /** The object with `main`. */
  readonly main: string
}

const LOOPBACK = '127.0.0.1'

/** `new SparkConf()` reads these. A program chooses its own master and name. */
const sparkSettings = [
  `spark.driver.host=${LOOPBACK}`,
  `spark.driver.bindAddress=${LOOPBACK}`,
  'spark.ui.enabled=false',
  'spark.log.level=OFF'
]

const openedPackages = [
  'java.lang',
  'java.lang.invoke',
  'java.nio',
  'java.util',
  'java.util.concurrent',
  'sun.nio.ch',
  'sun.security.action'
]

const java = (args: ReadonlyArray<string>): string => {
  const home = process.env.JAVA_HOME ?? ''
  return runCommand(home === '' ? 'java' : join(home, 'bin', 'java'), args, {
    SPARK_LOCAL_IP: LOOPBACK,
    SPARK_LOCAL_HOSTNAME: LOOPBACK
  })
}

/** The folder with the classes of some .scala files, compiled on first use. `libraries` adds to the class path. */
export const compileScala = (sources: ReadonlyArray<string>, libraries: ReadonlyArray<string> = []): string => {
  const jars = join(sparkHome(), 'jars')
  const inputs = JSON.stringify([readdirSync(jars), sources.map((path) => readFileSync(path, 'utf8'))])
  return cached(`classes-${createHash('sha256').update(inputs).digest('hex').slice(0, 16)}`, (scratch) => {
    const classes = join(scratch, 'classes')
    mkdirSync(classes)
    const classPath = [join(jars, '*'), ...libraries].join(delimiter)
    const compiler = ['-XX:TieredStopAtLevel=1', '-cp', classPath, 'scala.tools.nsc.Main']
    java([...compiler, '-usejavacp', '-encoding', 'UTF-8', '-d', classes, ...sources])
    return classes
  })
}

/** Runs a program, compiled on first use, with Spark bound to the loopback address and no UI. Returns its stdout. */
export const runScala = ({ sources, main }: ScalaProgram, args: ReadonlyArray<string>): string => {
  const classPath = [compileScala(sources), join(sparkHome(), 'jars', '*')].join(delimiter)
  const scratch = mkdtempSync(join(tmpdir(), 'rdd-ts-jvm-'))
  const properties = [...sparkSettings, `java.io.tmpdir=${scratch}`, 'file.encoding=UTF-8']
  try {
    return java([
      '-XX:+UseSerialGC',
      '-XX:TieredStopAtLevel=1',
      ...openedPackages.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
      ...properties.map((property) => `-D${property}`),
      '-cp',
      classPath,
      main,
      ...args
    ])
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}
