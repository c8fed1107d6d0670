/** What spark-submit and the bridge are told. Any user of a machine can read a command line, so no setting is on it. */
import { constants, copyFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { invalidArgument, messageOf } from '../../algebra/error.js'
import type { Options } from './options.js'
import { printProperties } from './properties.js'
import { DEEP_STACKS, hadoopKeys, isLocal, type Settings, trimmed } from './settings.js'
import { type Field, listOf } from './wire.js'

interface Submission {
  /** Those before the jar. */
  readonly args: ReadonlyArray<string>
  readonly env: NodeJS.ProcessEnv
  /** The fields of the bridge's first message. */
  readonly start: ReadonlyArray<Field>
}

/** `.cjs`, whatever package.json lies above the folder where Spark puts it. */
export const WORKER_SCRIPT = 'rdd-ts-worker.cjs'
const SHIPPED_NODE = 'rdd-ts-node'

const LOOPBACK = '127.0.0.1'
const MEBIBYTE = 2 ** 20
const OWNER_ONLY = 0o600

/** Spark's launcher would copy these from the properties file to the JVM's command line. */
const JAVA_OPTIONS = ['spark.driver.defaultJavaOptions', 'spark.driver.extraJavaOptions']
const SECRET = /secret|passw|pwd|token|key|credential|signature|sig=|:\/\/[^/\s]*@/i

/** As one word, for Spark's launcher and for a file of Java's arguments alike. */
const quoted = (word: string): string => `"${word.replace(/["\\]/g, '\\$&')}"`

/** The words of a list of options, as Spark's launcher splits it. */
const wordsOf = (options: string): ReadonlyArray<string> =>
  (options.match(/(?:\\.|'[^']*'|"(?:\\.|[^"\\])*"|\S)+/gs) ?? []).map((word) =>
    word.replace(
      /\\(.)|'([^']*)'|"((?:\\.|[^"\\])*)"/gs,
      (_, escaped?: string, single?: string, double?: string) =>
        escaped ?? single ?? (double ?? '').replace(/\\(.)/gs, '$1')
    )
  )

const privateFile = (folder: string, name: string, text: string): string => {
  writeFileSync(join(folder, name), text, { mode: OWNER_ONLY })
  return join(folder, name)
}

const propertiesFile = (settings: Settings, folder: string): string => {
  const hidden = (key: string, value: string): string =>
    JAVA_OPTIONS.includes(key) && SECRET.test(value)
      ? quoted(`@${privateFile(folder, key, wordsOf(value).map(quoted).join('\n'))}`)
      : value
  const entries = Array.from(settings, ([key, value]) => [key, hidden(key, value)] as const)
  return privateFile(folder, 'spark.properties', printProperties(entries))
}

const shipNodeFrom = (program: string, folder: string): void => {
  if (program === process.execPath && String(Reflect.get(process.config.variables, 'node_shared')) === 'true') {
    throw invalidArgument(
      `shipNode cannot ship ${program}, which needs the shared library libnode. ` +
        "Set it to the path of bin/node from an official release for the executors' system."
    )
  }
  try {
    copyFileSync(program, join(folder, SHIPPED_NODE), constants.COPYFILE_FICLONE)
  } catch (thrown) {
    throw invalidArgument(`shipNode cannot read the program ${program}: ${messageOf(thrown)}`)
  }
}

/** The fields of a `NodeCommand`. */
const nodeCommand = (options: Options, local: boolean, folder: string): ReadonlyArray<Field> => {
  const { executorNode = local ? process.execPath : 'node', shipNode = false, memoryLimit = Infinity } = options
  const ships = shipNode !== false && !local
  if (ships) shipNodeFrom(shipNode === true ? process.execPath : shipNode, folder)
  // Records may take half of the heap, as they do by default. The heap is never made smaller than 2 GiB for that.
  const heap = Math.ceil((2 * memoryLimit) / MEBIBYTE)
  const heapFlags = heap > 2048 && Number.isFinite(heap) ? [`--max-old-space-size=${heap}`] : []
  const flags = listOf(['--max-semi-space-size=64', ...heapFlags])
  return [ships ? SHIPPED_NODE : executorNode, Number(ships), flags, WORKER_SCRIPT]
}

/** Writes the files that it names into `folder`, which only this user can enter. */
export const prepareSubmission = (options: Options, settings: Settings, home: string, folder: string): Submission => {
  const local = isLocal(settings)
  return {
    args: ['--deploy-mode', 'client', '--properties-file', propertiesFile(settings, folder), '--class', 'rddts.Bridge'],
    env: {
      ...(local ? { SPARK_LOCAL_IP: LOOPBACK, SPARK_LOCAL_HOSTNAME: LOOPBACK } : {}),
      ...process.env,
      SPARK_HOME: home,
      SPARK_SUBMIT_OPTS: `${DEEP_STACKS} ${quoted(`-Djava.io.tmpdir=${folder}`)} ${process.env.SPARK_SUBMIT_OPTS ?? ''}`
    },
    start: [
      // A value such as a tab does not survive the properties file.
      [...settings].filter(([, value]) => value !== trimmed(value)),
      ...nodeCommand(options, local, folder),
      listOf(hadoopKeys)
    ]
  }
}
