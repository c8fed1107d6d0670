/** The Spark properties of an application, from all the places where they can be set. */
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { environmentVariable, findHome } from './installation.js'
import type { Options } from './options.js'
import { parseProperties } from './properties.js'

export type Settings = ReadonlyMap<string, string>

/** Spark serializes a chain of cached stages by recursion. */
export const DEEP_STACKS = '-Xss64m'

/** The white space that Spark drops from both ends of a value in a file. It keeps line breaks. */
// eslint-disable-next-line no-control-regex
export const trimmed = (value: string): string => value.replace(/^[\0-\t\v\f\x0e- ]+|[\0-\t\v\f\x0e- ]+$/g, '')

const sparkDefaults = (home: string): ReadonlyArray<readonly [string, string]> => {
  const file = join(environmentVariable('SPARK_CONF_DIR') ?? join(home, 'conf'), 'spark-defaults.conf')
  const entries = existsSync(file) ? parseProperties(readFileSync(file, 'utf8')) : []
  return entries.filter(([key]) => key.startsWith('spark.')).map(([key, value]) => [key, trimmed(value)])
}

export const masterOf = (settings: Settings): string => settings.get('spark.master') ?? 'local[*]'

export const isLocal = (settings: Settings): boolean =>
  /^local(?:\[(?:\d+|\*)(?:\s*,\s*\d+)?])?$/.test(masterOf(settings))

const ourDefaults = (chosen: Settings): Readonly<Record<string, string>> => ({
  'spark.master': masterOf(chosen),
  'spark.app.name': 'rdd-ts',
  'spark.log.level': 'WARN',
  'spark.ui.showConsoleProgress': 'false',
  // The files of a shuffle that we have dropped are deleted only after a garbage collection.
  'spark.cleaner.periodicGC.interval': '2min',
  // The JVM passes results on, and keeps none.
  'spark.driver.maxResultSize': '0',
  ...(isLocal(chosen) ? { 'spark.authenticate': 'true' } : { 'spark.executor.defaultJavaOptions': DEEP_STACKS })
})

/** `master` and `appName` win over `conf`, that over spark-defaults.conf, and that over our defaults. */
export const settingsOf = ({ conf = {}, master, appName }: Options, home: string): Settings => {
  const named = Object.entries({ 'spark.master': master, 'spark.app.name': appName })
  const given = [...Object.entries(conf), ...named.filter(([, value]) => value !== undefined)]
  const chosen = new Map([...sparkDefaults(home), ...given.map(([key, value]) => [key, String(value)] as const)])
  return new Map([...Object.entries(ourDefaults(chosen)), ...chosen])
}

/** The options, with `spark.default.parallelism` as the default of `defaultParallelism`. */
export const withSparkParallelism = (options: Options): Options => {
  try {
    const setting = settingsOf(options, findHome(options.sparkHome)).get('spark.default.parallelism')
    return setting === undefined
      ? options
      : { ...options, defaultParallelism: options.defaultParallelism ?? Number(setting) }
  } catch {
    // Starting the application meets the same problem, and reports it.
    return options
  }
}

const RECORD_DELIMITER = 'textinputformat.record.delimiter'

/** Hadoop settings that change what Spark reads or writes, but not what our formats do. */
const unapplied = [
  {
    key: 'mapreduce.input.fileinputformat.split.minsize',
    isSet: (value: string) => Number(value) > 1,
    instead: 'Use RDD.coalesce for fewer partitions.'
  },
  {
    key: 'mapreduce.output.fileoutputformat.compress',
    isSet: (value: string) => value.trim().toLowerCase() === 'true',
    instead: 'Give the save its own option for compression.'
  }
]

/** The keys whose values the JVM reports from Hadoop's configuration. */
export const hadoopKeys: ReadonlyArray<string> = [RECORD_DELIMITER, ...unapplied.map(({ key }) => key)]

export const recordDelimiterOf = (hadoop: Settings): string | undefined => hadoop.get(RECORD_DELIMITER) || undefined

export const hadoopWarnings = (hadoop: Settings): ReadonlyArray<string> =>
  unapplied
    .filter(({ key, isSet }) => isSet(hadoop.get(key) ?? ''))
    .map(({ key, instead }) => `Hadoop's setting ${key} has no effect on rdd-ts. ${instead}`)
