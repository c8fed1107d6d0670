/** Finds Spark and Java on this machine. */
import { spawnSync } from 'node:child_process'
import { accessSync, constants, existsSync, readdirSync, realpathSync } from 'node:fs'
import { delimiter, dirname, join, resolve } from 'node:path'
import { Failure } from '../../algebra/error.js'
import { listed } from '../../support/words.js'
import { sparkFailure } from './errors.js'

export interface Installation {
  readonly home: string
  readonly version: string
  readonly java: string
  /** The names in `home/jars`, which tell the versions of Spark and Scala. */
  readonly jars: ReadonlyArray<string>
}

const HOW_TO_GET_SPARK =
  'Download Spark 3.5 or 4 from https://spark.apache.org/downloads.html, and set sparkHome or SPARK_HOME to its folder.'

export const environmentVariable = (name: string): string | undefined =>
  process.env[name] === '' ? undefined : process.env[name]

const isProgram = (path: string): boolean => {
  try {
    accessSync(path, constants.X_OK)
    return true
  } catch {
    return false
  }
}

const onPath = (program: string): string | undefined =>
  environmentVariable('PATH')
    ?.split(delimiter)
    .map((folder) => resolve(folder, program))
    .find(isProgram)

export const submitScriptOf = (home: string): string => join(home, 'bin', 'spark-submit')

const isHome = (folder: string): boolean => existsSync(join(folder, 'jars')) && existsSync(submitScriptOf(folder))

const pythonPackagesIn = (lib: string): ReadonlyArray<string> =>
  (existsSync(lib) ? readdirSync(lib) : [])
    .filter((name) => name.startsWith('python'))
    .flatMap((python) => ['site-packages', 'dist-packages'].map((packages) => join(lib, python, packages, 'pyspark')))

/** A distribution keeps its jars beside `bin`. Homebrew and pip put the script and the jars apart. */
const homeOnPath = (): string | undefined => {
  const script = onPath('spark-submit')
  if (script === undefined) return undefined
  const prefix = dirname(dirname(realpathSync(script)))
  return [prefix, join(prefix, 'libexec'), ...pythonPackagesIn(join(prefix, 'lib'))].find(isHome)
}

export const findHome = (sparkHome: string | undefined): string => {
  const home = sparkHome ?? environmentVariable('SPARK_HOME') ?? homeOnPath()
  if (home === undefined) throw sparkFailure(`cannot find Spark in SPARK_HOME or on PATH. ${HOW_TO_GET_SPARK}`)
  if (isHome(home)) return resolve(home)
  const name = sparkHome === undefined ? 'SPARK_HOME' : 'sparkHome'
  throw sparkFailure(`${name} is ${home}, which lacks bin/spark-submit or jars. ${HOW_TO_GET_SPARK}`)
}

/** The Java that spark-submit will choose. */
const findJava = (): string => {
  const home = environmentVariable('JAVA_HOME')
  const java = home === undefined ? onPath('java') : join(home, 'bin', 'java')
  if (java !== undefined && isProgram(java)) return java
  const where = home === undefined ? 'on PATH' : `in JAVA_HOME, ${home}`
  throw sparkFailure(`cannot find Java ${where}. Install Java 17, and set JAVA_HOME to its folder.`)
}

const isBefore = (version: string, other: string): boolean => version.localeCompare(other, 'en', { numeric: true }) < 0

/** The releases of Java that the bridge and a release of Spark both run on. */
const javaReleasesFor = (spark: string): ReadonlyArray<number> =>
  isBefore(spark, '4') ? [11, 17] : isBefore(spark, '4.2') ? [17, 21] : [17, 21, 25]

/** After a failed start, says so if Java does not suit Spark. Not before: spark-env.sh may choose another Java. */
export const javaMismatch = ({ java, version }: Installation): string | undefined => {
  const { stderr } = spawnSync(java, ['-version'], { encoding: 'utf8' })
  const found = /version "(?:1\.)?(\d+)/.exec(stderr)?.[1]
  const releases = javaReleasesFor(version)
  if (found === undefined || releases.includes(Number(found))) return undefined
  const suitable = listed(releases, 'or')
  return `Spark ${version} needs Java ${suitable}, but ${java} is Java ${found}. Set JAVA_HOME to one of those.`
}

export const findInstallation = (sparkHome: string | undefined): Installation => {
  if (process.platform === 'win32') {
    throw new Failure({ _tag: 'Unsupported', message: 'rdd-ts/Spark needs Linux or macOS. On Windows, use WSL.' })
  }
  const home = findHome(sparkHome)
  const jars = readdirSync(join(home, 'jars')).sort()
  const version = jars.map((name) => /^spark-core_[\d.]+-(.+)\.jar$/.exec(name)?.[1]).find(Boolean)
  if (version === undefined || isBefore(version, '3.5')) {
    const found = version === undefined ? 'no spark-core jar' : `Spark ${version}`
    throw sparkFailure(`${home} holds ${found}, but Spark 3.5 or later is needed. ${HOW_TO_GET_SPARK}`)
  }
  return { home, version, jars, java: findJava() }
}
