/** What is measured. */
import type { Contender } from './contenders.js'
import type { FileKind } from './workload.js'

export interface Case {
  readonly job: string
  readonly scale: number
  readonly contenders: ReadonlyArray<Contender>
  /** Run once and never warm: it is there for its memory, or its start. */
  readonly coldOnly?: boolean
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
export const sparks: ReadonlyArray<Contender> = ['Spark', 'JVM Spark', 'PySpark']

/** The peers need the whole file as one string, and a string ends at 512 MB. */
const canDo = (job: string, scale: number) => (contender: Contender) =>
  !(job === 'wordCount' && scale > 5 && peers.includes(contender))

const sixJobs = (scale: number, contenders: ReadonlyArray<Contender>): ReadonlyArray<Case> =>
  SIX_JOBS.map((job) => ({ job, scale, contenders: contenders.filter(canDo(job, scale)) }))

const TWO_GIGABYTES = 20

const inFlatMemory = (job: string, contender: Contender): Case => ({
  job,
  scale: TWO_GIGABYTES,
  contenders: [contender],
  coldOnly: true
})

const everyone: ReadonlyArray<Contender> = ['hand', 'Lazy', 'Parallel', ...peers, ...sparks]

export const cases: ReadonlyArray<Case> = [
  ...QUERIES.map((job): Case => ({ job, scale: 1, contenders: ['DuckDB', 'Parallel', 'Lazy'], coldOnly: true })),
  ...['fewPartitions', 'manyPartitions', 'smallFiles'].map((job): Case => ({
    job,
    scale: 1,
    contenders: ['Lazy', 'Parallel'],
    coldOnly: true
  })),
  ...sixJobs(1, everyone),
  { job: 'narrowArray', scale: 1, contenders: ['hand', 'Lazy', 'fp-ts'] },
  { job: 'sparseKeys', scale: 1, contenders: ['hand', 'Lazy'] },
  { job: 'tupleKeys', scale: 1, contenders: ['hand', 'Lazy'] },
  { job: 'joinRows', scale: 1, contenders: ['hand', 'Lazy'] },
  ...OTHER_SORTS.map((job): Case => ({ job, scale: 1, contenders: ['hand', 'Lazy'] })),
  { job: 'lines', scale: 1, contenders: ['hand', 'Lazy'] },
  { job: 'csv', scale: 1, contenders: ['hand parser', 'Lazy'] },
  { job: 'jsonLines', scale: 1, contenders: ['hand parser', 'Lazy'] },
  { job: 'cpuBound', scale: 1, contenders: ['Lazy', 'Parallel'] },
  { job: 'wordCount', scale: 5, contenders: ['Lazy', 'Parallel'] },
  { job: 'tiny', scale: 1, contenders: ['hand', 'Lazy', 'Parallel', ...sparks], coldOnly: true },
  ...['lines', 'csv', 'jsonLines'].map((job) => inFlatMemory(job, 'Lazy')),
  ...['sortLines', 'groupLines'].map((job) => inFlatMemory(job, 'Lazy, 256 MB')),
  ...sixJobs(10, everyone)
]
