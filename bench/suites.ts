/** What is measured. */
import type { Contender } from './contenders.js'
import type { FileKind } from './workload.js'

export interface Case {
  readonly job: string
  readonly scale: number
  readonly contenders: ReadonlyArray<Contender>
  /** The contenders that also run warm. The default is all. */
  readonly warm?: ReadonlyArray<Contender>
}

export const QUERIES = ['q1', 'q3', 'rowsText', 'rowsCsv', 'sessions', 'sortOrders']

export const SIX_JOBS = ['narrow', 'wordCount', 'reduceByKey', 'join', 'sort', 'pageRank']

export const OTHER_SORTS = ['sortFractions', 'sortRecords', 'sortWords']

export const inputOf: Readonly<Partial<Record<string, FileKind>>> = {
  wordCount: 'text',
  smallFiles: 'small',
  lines: 'text',
  csv: 'csv',
  jsonLines: 'jsonl',
  sortLines: 'csv',
  groupLines: 'csv'
}

export const peers: ReadonlyArray<Contender> = ['fp-ts', 'immutable', 'IxJS']
export const sparks: ReadonlyArray<Contender> = ['Spark', 'JVM Spark', 'DataFrames', 'PySpark']

const casesOf = (
  jobs: ReadonlyArray<string>,
  scale: number,
  contenders: ReadonlyArray<Contender>,
  warm?: ReadonlyArray<Contender>
): ReadonlyArray<Case> => jobs.map((job) => ({ job, scale, contenders, warm }))

export const TWO_GIGABYTES = 20

/** TPC-H at scale factor 9, whose lineitem table takes 2 GB as Parquet. */
export const TWO_GIGABYTES_OF_PARQUET = 30

const onJvm: ReadonlyArray<Contender> = ['Spark', 'JVM Spark', 'DataFrames']

/** `npm run bench` runs the first two, and the others when they are named. */
export const suites: Readonly<Record<string, ReadonlyArray<Case>>> = {
  files: [
    ...casesOf(QUERIES, 1, ['DuckDB', 'Parallel', 'Lazy', ...onJvm], onJvm),
    ...casesOf(['q1Parquet'], 1, ['DuckDB', 'Parallel', 'Lazy'], []),
    ...casesOf(['fewPartitions', 'manyPartitions', 'smallFiles'], 1, ['Lazy', 'Parallel'], [])
  ],
  loops: [
    ...casesOf(SIX_JOBS, 1, ['hand', 'Lazy', 'Lazy.runAsync', 'Parallel']),
    ...casesOf(['narrowArray', 'sparseKeys', 'tupleKeys', 'joinRows', ...OTHER_SORTS, 'lines'], 1, ['hand', 'Lazy']),
    ...casesOf(['csv', 'jsonLines'], 1, ['hand parser', 'Lazy']),
    ...casesOf(['cpuBound'], 1, ['Lazy', 'Parallel']),
    ...casesOf(['tiny'], 1, ['hand', 'Lazy', 'Parallel'], [])
  ],
  peers: casesOf(SIX_JOBS, 1, ['Lazy', 'Parallel', ...peers, 'Spark', 'JVM Spark', 'PySpark']),
  tenfold: [1, 10].flatMap((scale) => casesOf(QUERIES, scale, ['DuckDB', 'Parallel'], [])),
  memory: [
    ...casesOf(['lines', 'csv', 'jsonLines'], TWO_GIGABYTES, ['Lazy'], []),
    ...casesOf(['sortLines', 'groupLines'], TWO_GIGABYTES, ['Lazy, 256 MB'], []),
    ...[1, TWO_GIGABYTES_OF_PARQUET].flatMap((scale) => casesOf(['q1Parquet'], scale, ['Parallel'], []))
  ]
}

export const DEFAULT_SUITES = ['files', 'loops']
