/** What the figures are held to. */
import type { Contender } from './contenders.js'
import { OTHER_SORTS, QUERIES, SIX_JOBS, TWO_GIGABYTES, TWO_GIGABYTES_OF_PARQUET } from './suites.js'

export type Metric = 'warm' | 'whole' | 'memory'

/** The median of a metric, or `NaN` if this run did not measure it. */
export type Figures = (job: string, scale: number, contender: Contender, metric?: Metric) => number

export interface Target {
  readonly what: string
  readonly figure: number
  readonly bound: readonly ['at most' | 'at least', number]
}

const geometricMean = (ns: ReadonlyArray<number>): number =>
  Math.exp(ns.reduce((sum, n) => sum + Math.log(n), 0) / ns.length)

export const targets = (of: Figures, importMilliseconds: number): ReadonlyArray<Target> => {
  const atMost = (what: string, figure: number, bound: number): Target => ({ what, figure, bound: ['at most', bound] })
  const atLeast = (what: string, figure: number, bound: number): Target => ({
    what,
    figure,
    bound: ['at least', bound]
  })
  const ratio = (job: string, a: Contender, b: Contender, scale = 1): number => of(job, scale, a) / of(job, scale, b)
  const versus = (job: string, a: Contender, b: Contender, scale = 1): readonly [string, number] => [
    `${job} ×${scale}: ${a} ÷ ${b}`,
    ratio(job, a, b, scale)
  ]
  const overSix = (a: Contender, b: Contender, scale: number): ReadonlyArray<number> =>
    SIX_JOBS.map((job) => ratio(job, a, b, scale))
  const memory = (job: string, contender: Contender, bound: number): Target =>
    atMost(`${job}, 2 GB: MB resident on ${contender}`, of(job, TWO_GIGABYTES, contender, 'memory'), bound)
  const whole = (job: string, contender: Contender, scale = 1): number => of(job, scale, contender, 'whole')
  const toDuckDb = (job: string, metric: Metric = 'whole'): number =>
    of(job, 1, 'Parallel', metric) / of(job, 1, 'DuckDB', metric)
  return [
    ...QUERIES.map((job) => atMost(`${job}: Parallel ÷ DuckDB`, toDuckDb(job), /^(q1|rows)/.test(job) ? 1.2 : 2.5)),
    atMost('six queries: Parallel ÷ DuckDB, geometric mean', geometricMean(QUERIES.map((job) => toDuckDb(job))), 1.5),
    ...QUERIES.map((job) => atMost(`${job}: peak memory, Parallel ÷ DuckDB`, toDuckDb(job, 'memory'), 1.5)),
    ...QUERIES.map((job) =>
      atMost(`${job}: ×10 ÷ ×1 on Parallel`, whole(job, 'Parallel', 10) / whole(job, 'Parallel'), 12)
    ),
    ...QUERIES.flatMap((job) => [
      atMost(
        `${job}: Parallel, whole process ÷ the faster JVM API, warm`,
        whole(job, 'Parallel') / Math.min(of(job, 1, 'JVM Spark'), of(job, 1, 'DataFrames')),
        1
      ),
      atMost(...versus(job, 'Spark', 'JVM Spark'), 1)
    ]),
    atMost('q1Parquet: Parallel ÷ DuckDB', toDuckDb('q1Parquet'), 2.5),
    atMost('q1Parquet ÷ q1 on Parallel', whole('q1Parquet', 'Parallel') / whole('q1', 'Parallel'), 1),
    atMost(
      'q1Parquet: peak memory, 2 GB ÷ ×1',
      of('q1Parquet', TWO_GIGABYTES_OF_PARQUET, 'Parallel', 'memory') / of('q1Parquet', 1, 'Parallel', 'memory'),
      1.5
    ),
    ...(['Lazy', 'Parallel'] as const).flatMap((ours) => [
      atMost(`2,000 partitions ÷ 4 on ${ours}`, whole('manyPartitions', ours) / whole('fewPartitions', ours), 2),
      atMost(`smallFiles: MB resident on ${ours}`, of('smallFiles', 1, ours, 'memory'), 400)
    ]),
    atMost('smallFiles: Parallel ÷ Lazy', whole('smallFiles', 'Parallel') / whole('smallFiles', 'Lazy'), 1),
    ...['narrow', 'narrowArray'].map((job) => atMost(...versus(job, 'Lazy', 'hand'), 1.5)),
    atMost(...versus('wordCount', 'Lazy', 'hand'), 1.2),
    atMost(...versus('reduceByKey', 'Lazy', 'hand'), 0.7),
    ...['sparseKeys', 'tupleKeys', 'lines'].map((job) => atMost(...versus(job, 'Lazy', 'hand'), 1)),
    ...['join', 'joinRows'].map((job) => atMost(...versus(job, 'Lazy', 'hand'), 1.5)),
    ...['sort', ...OTHER_SORTS].map((job) => atMost(...versus(job, 'Lazy', 'hand'), 1.3)),
    ...['csv', 'jsonLines'].map((job) => atMost(...versus(job, 'Lazy', 'hand parser'), 1.2)),
    atLeast(...versus('cpuBound', 'Lazy', 'Parallel'), 1.7),
    atMost('six loops: Lazy ÷ hand, geometric mean', geometricMean(overSix('Lazy', 'hand', 1)), 1.2),
    atMost('six loops: Lazy.runAsync ÷ Lazy, geometric mean', geometricMean(overSix('Lazy.runAsync', 'Lazy', 1)), 1.1),
    atLeast(...versus('narrow', 'fp-ts', 'Lazy'), 15),
    atLeast('six loops: JVM Spark ÷ Parallel, geometric mean', geometricMean(overSix('JVM Spark', 'Parallel', 1)), 2),
    atLeast('six loops: JVM Spark ÷ Parallel, worst', Math.min(...overSix('JVM Spark', 'Parallel', 1)), 1),
    atLeast('six loops: PySpark ÷ Parallel, worst', Math.min(...overSix('PySpark', 'Parallel', 1)), 5),
    ...['wordCount', 'join', 'sort'].map((job) => atLeast(...versus(job, 'PySpark', 'Spark'), 1.5)),
    ...['lines', 'csv', 'jsonLines'].map((job) => memory(job, 'Lazy', 200)),
    ...['sortLines', 'groupLines'].map((job) => memory(job, 'Lazy, 256 MB', 600)),
    atMost('tiny: ms for a whole process on Parallel', whole('tiny', 'Parallel'), 300),
    atMost('import: ms added to fp-ts', importMilliseconds, 60)
  ].filter(({ figure }) => !Number.isNaN(figure))
}
