import { expecting, partitionCountProblem, type Problem } from '../../support/arguments.js'
import { type EngineOptions, engineOptionsProblem } from '../../engine/options.js'
import type { ShippingOptions } from '../remote/shipping.js'

/** `memoryLimit` and `tempDir` hold for each Node worker. */
export interface Options extends EngineOptions, ShippingOptions {
  /** As for `spark-submit --master`. The default is `local[*]`. */
  readonly master?: string
  /** The name in Spark's UI. The default is `rdd-ts`. */
  readonly appName?: string
  /** The folder with Spark's `bin` and `jars`. The default is SPARK_HOME, or else that of `spark-submit` on PATH. */
  readonly sparkHome?: string
  /** Spark properties, such as `{ 'spark.executor.memory': '4g' }`. */
  readonly conf?: Readonly<Record<string, string | number | boolean>>
  /** The path of Node on executors. The default is `node` on their PATH, and this very Node in local mode. */
  readonly executorNode?: string
}

export const masterOf = ({ master, conf }: Options): string => master ?? String(conf?.['spark.master'] ?? 'local[*]')

export const isLocal = (master: string): boolean => /^local(?:\[(?:\d+|\*)(?:\s*,\s*\d+)?])?$/.test(master)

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

export const optionsProblem = (options: Options): Problem =>
  engineOptionsProblem(options) ??
  partitionCountProblem(options.defaultParallelism, 'defaultParallelism') ??
  (['master', 'appName', 'sparkHome', 'executorNode'] as const)
    .map((name) => textProblem(name, options[name]))
    .find(Boolean) ??
  confProblem(options.conf)
