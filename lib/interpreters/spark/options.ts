import { expecting, partitionCountProblem, type Problem } from '../../support/arguments.js'
import { type EngineOptions, engineOptionsProblem } from '../../engine/options.js'
import { type ShippingOptions, shippingProblem } from '../remote/options.js'

/** `memoryLimit` and `tempDir` hold for each Node worker. */
export interface Options extends EngineOptions, ShippingOptions {
  /** As for `spark-submit --master`. The default is `spark.master`, or else `local[*]`. */
  readonly master?: string
  /** The name in Spark's UI. The default is `rdd-ts`. */
  readonly appName?: string
  /** The folder with Spark's `bin` and `jars`. The default is SPARK_HOME, or else that of `spark-submit` on PATH. */
  readonly sparkHome?: string
  /** Spark properties, such as `{ 'spark.executor.memory': '4g' }`. */
  readonly conf?: Readonly<Record<string, string | number | boolean>>
  /** The path of Node on executors. The default is `node` on their PATH, and this very Node in local mode. */
  readonly executorNode?: string
  /**
   * Sends Node to the executors, so that none has to be installed there: `true` for the one that runs this program,
   * or the path of a `node` program that is built for their system. Local mode ignores it.
   */
  readonly shipNode?: boolean | string
}

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '' && !value.includes('\0')

const textProblem = (name: string, value: unknown): Problem =>
  expecting(value === undefined || isText(value), name, 'a string that is not empty', value)

const settingProblem = ([key, value]: readonly [string, unknown]): Problem =>
  expecting(/^spark\.[^=\0]+$/.test(key), 'each key of conf', 'a Spark property, which starts with "spark."', key) ??
  expecting(
    value === '' || isText(value) || typeof value === 'number' || typeof value === 'boolean',
    `conf['${key}']`,
    'a string, a number or a boolean',
    value
  )

const confProblem = (conf: unknown = {}): Problem =>
  expecting(typeof conf === 'object' && conf !== null, 'conf', 'an object of Spark properties', conf) ??
  Object.entries(conf as object)
    .map(settingProblem)
    .find(Boolean)

const shipNodeProblem = ({ shipNode = false, executorNode }: Options): Problem =>
  expecting(typeof shipNode === 'boolean' || isText(shipNode), 'shipNode', 'a boolean or a path', shipNode) ??
  (shipNode !== false && executorNode !== undefined ? 'set either shipNode or executorNode, not both.' : undefined)

export const optionsProblem = (options: Options): Problem =>
  engineOptionsProblem(options) ??
  partitionCountProblem(options.defaultParallelism, 'defaultParallelism') ??
  (['master', 'appName', 'sparkHome', 'executorNode'] as const)
    .map((name) => textProblem(name, options[name]))
    .find(Boolean) ??
  shippingProblem(options) ??
  shipNodeProblem(options) ??
  confProblem(options.conf)
