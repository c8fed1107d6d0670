/** From our options to what spark-submit and the bridge are told. */
import { isLocal, masterOf, type Options } from './options.js'
import { type Field, listOf } from './wire.js'

export interface Submission {
  /** Those before the jar. */
  readonly args: ReadonlyArray<string>
  readonly env: NodeJS.ProcessEnv
  /** The fields of the bridge's first message. */
  readonly start: ReadonlyArray<Field>
}

/** `.cjs`, whatever package.json lies above the folder where Spark puts it. */
export const WORKER_SCRIPT = 'rdd-ts-worker.cjs'

const LOOPBACK = '127.0.0.1'
const MEBIBYTE = 2 ** 20

/** What Spark itself redacts. Any user of the machine can read a command line. */
const SECRET = /secret|password|token|access[.]?key/i

/** Spark serializes a chain of cached stages by recursion. */
const DEEP_STACKS = '-Xss64m'

/** As one word for Spark's launcher. */
const quoted = (option: string): string => `"${option.replace(/["\\]/g, '\\$&')}"`

const nodeCommand = ({ executorNode, memoryLimit = Infinity }: Options, local: boolean): ReadonlyArray<string> => {
  // Records may take half of the heap, as they do by default. The heap is never made smaller than 2 GiB for that.
  const heap = Math.ceil((2 * memoryLimit) / MEBIBYTE)
  return [
    executorNode ?? (local ? process.execPath : 'node'),
    '--max-semi-space-size=64',
    ...(heap > 2048 && Number.isFinite(heap) ? [`--max-old-space-size=${heap}`] : [])
  ]
}

const defaultsFor = (local: boolean): Readonly<Record<string, string>> => ({
  'spark.log.level': 'WARN',
  'spark.ui.showConsoleProgress': 'false',
  // The JVM passes results on, and keeps none.
  'spark.driver.maxResultSize': '0',
  ...(local ? { 'spark.authenticate': 'true' } : { 'spark.executor.defaultJavaOptions': DEEP_STACKS })
})

export const submissionOf = (options: Options, home: string, folder: string): Submission => {
  const master = masterOf(options)
  const local = isLocal(master)
  const name = options.appName ?? String(options.conf?.['spark.app.name'] ?? 'rdd-ts')
  const conf = Object.entries(options.conf ?? {}).map(([key, value]) => [key, String(value)])
  const open = conf.filter(([key]) => !SECRET.test(key)).flatMap((setting) => ['--conf', setting.join('=')])
  return {
    args: ['--master', master, '--deploy-mode', 'client', `--name=${name}`, '--class', 'rddts.Bridge', ...open],
    env: {
      ...(local ? { SPARK_LOCAL_IP: LOOPBACK, SPARK_LOCAL_HOSTNAME: LOOPBACK } : {}),
      ...process.env,
      SPARK_HOME: home,
      SPARK_SUBMIT_OPTS: `${DEEP_STACKS} ${quoted(`-Djava.io.tmpdir=${folder}`)} ${process.env.SPARK_SUBMIT_OPTS ?? ''}`
    },
    start: [
      conf.filter(([key]) => SECRET.test(key)),
      Object.entries(defaultsFor(local)),
      listOf(nodeCommand(options, local)),
      WORKER_SCRIPT
    ]
  }
}
