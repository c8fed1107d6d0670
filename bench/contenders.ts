/** How each contender is started. Node programs are bundled to plain JavaScript and load the built package. */
import { buildSync } from 'esbuild'
import { join } from 'node:path'
import { sparkHome } from '../laws/spark/installation.js'
import { compileScala } from '../laws/spark/jvm.js'
import { QUERIES } from './suites.js'
import { workload } from './workload.js'

export interface Command {
  readonly program: string
  readonly args: ReadonlyArray<string>
  readonly env?: Readonly<Record<string, string>>
}

type Start = (job: string, scale: number, warm: boolean) => Command

const BUNDLES = 'out/bench'
const WARM_SECONDS = { node: 3, spark: 10 }

const bundled = (name: string): string => {
  const outfile = join(BUNDLES, `${name}.js`)
  buildSync({
    entryPoints: [`bench/contenders/${name}.ts`],
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
    // Without the project's paths, which would lead to the sources.
    tsconfigRaw: { compilerOptions: { alwaysStrict: true } }
  })
  return outfile
}

const protocol = (job: string, scale: number, seconds: number): ReadonlyArray<string> => [
  job,
  String(scale),
  String(seconds)
]

const onNode =
  (name: string): Start =>
  (job, scale, warm) => ({
    program: process.execPath,
    args: [bundled(name), ...protocol(job, scale, warm ? WARM_SECONDS.node : 0)]
  })

const sparkEnv = (): Readonly<Record<string, string>> => ({
  SPARK_HOME: sparkHome(),
  SPARK_LOCAL_IP: '127.0.0.1',
  PYSPARK_PYTHON: 'python3'
})

const submitted =
  (application: (job: string) => ReadonlyArray<string>): Start =>
  (job, scale, warm) => ({
    program: join(sparkHome(), 'bin/spark-submit'),
    args: [
      ...['--master', 'local[2]', '--driver-memory', '4g'],
      ...['spark.ui.enabled=false', 'spark.driver.host=127.0.0.1', 'spark.log.level=ERROR'].flatMap((setting) => [
        '--conf',
        setting
      ]),
      ...application(job),
      ...protocol(job, scale, warm ? WARM_SECONDS.spark : 0),
      ...(QUERIES.includes(job) ? [] : [workload(scale).files.text])
    ],
    env: sparkEnv()
  })

const scala = (main: string, ...args: ReadonlyArray<string>): ReadonlyArray<string> => {
  const classes = compileScala([`bench/spark/${main}.scala`, 'bench/spark/Protocol.scala'])
  return ['--driver-class-path', classes, '--class', main, 'spark-internal', ...args]
}

export const contenders = {
  hand: onNode('hand'),
  'hand parser': onNode('hand-parsed'),
  Lazy: onNode('lazy'),
  'Lazy.runAsync': onNode('lazy-async'),
  'Lazy, 256 MB': onNode('lazy-256'),
  Parallel: onNode('parallel'),
  DuckDB: onNode('duckdb'),
  'fp-ts': onNode('fp-ts'),
  immutable: onNode('immutable'),
  IxJS: onNode('ix'),
  'JVM Spark': submitted((job) => (QUERIES.includes(job) ? scala('Queries', 'rdd') : scala('Jobs'))),
  DataFrames: submitted(() => scala('Queries', 'dataframe')),
  PySpark: submitted(() => ['bench/spark/jobs.py']),
  Spark: (job, scale, warm) => ({
    program: process.execPath,
    args: [bundled('spark'), ...protocol(job, scale, warm ? WARM_SECONDS.spark : 0)],
    env: sparkEnv()
  })
} satisfies Record<string, Start>

export type Contender = keyof typeof contenders
