/** What the figures are held to. */
import type { Contender } from './contenders.js'
import { OTHER_SORTS, SIX_JOBS } from './suites.js'

export type Metric = 'warm' | 'whole' | 'memory'

/** The median of a metric, or `NaN` if this run did not measure it. */
export type Figures = (job: string, scale: number, contender: Contender, metric?: Metric) => number

export interface Target {
  readonly what: string
  readonly figure: number
  readonly bound: readonly ['at most' | 'at least', number] | undefined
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
    atMost(`${job}, 2 GB: MB resident on ${contender}`, of(job, 20, contender, 'memory'), bound)
  return [
    ...['narrow', 'narrowArray'].flatMap((job) => [
      atMost(...versus(job, 'Lazy', 'hand'), 1.5),
      atLeast(...versus(job, 'fp-ts', 'Lazy'), 15)
    ]),
    atMost(...versus('wordCount', 'Lazy', 'hand'), 1.2),
    ...['reduceByKey', 'sparseKeys'].map((job) => atMost(...versus(job, 'Lazy', 'hand'), 0.7)),
    atMost(...versus('tupleKeys', 'Lazy', 'hand'), 1),
    ...['join', 'joinRows'].map((job) => atMost(...versus(job, 'Lazy', 'hand'), 1.5)),
    ...['sort', ...OTHER_SORTS].map((job) => atMost(...versus(job, 'Lazy', 'hand'), 1.3)),
    atMost(...versus('lines', 'Lazy', 'hand'), 1),
    ...['csv', 'jsonLines'].map((job) => atMost(...versus(job, 'Lazy', 'hand parser'), 1.2)),
    atLeast(...versus('cpuBound', 'Lazy', 'Parallel'), 1.7),
    atLeast(...versus('wordCount', 'Lazy', 'Parallel', 5), 1.5),
    ...[1, 10].flatMap((scale) => [
      atMost(`six jobs ×${scale}: Lazy ÷ hand, geometric mean`, geometricMean(overSix('Lazy', 'hand', scale)), 1.2),
      atLeast(
        `six jobs ×${scale}: JVM Spark ÷ Parallel, geometric mean`,
        geometricMean(overSix('JVM Spark', 'Parallel', scale)),
        2
      ),
      atLeast(
        `six jobs ×${scale}: JVM Spark ÷ Parallel, worst`,
        Math.min(...overSix('JVM Spark', 'Parallel', scale)),
        1
      ),
      atLeast(`six jobs ×${scale}: PySpark ÷ Parallel, worst`, Math.min(...overSix('PySpark', 'Parallel', scale)), 5),
      ...['wordCount', 'join', 'sort'].flatMap((job) => {
        const [what, figure] = versus(job, 'JVM Spark', 'Spark', scale)
        return [atLeast(...versus(job, 'PySpark', 'Spark', scale), 1.5), { what, figure, bound: undefined }]
      })
    ]),
    ...SIX_JOBS.flatMap((job) =>
      (['hand', 'Lazy', 'Parallel'] as const).map((contender) => ({
        what: `${job}: ×10 ÷ ×1 on ${contender}`,
        figure: of(job, 10, contender) / of(job, 1, contender),
        bound: undefined
      }))
    ),
    ...['lines', 'csv', 'jsonLines'].map((job) => memory(job, 'Lazy', 200)),
    ...['sortLines', 'groupLines'].map((job) => memory(job, 'Lazy, 256 MB', 600)),
    atMost('tiny: ms for a whole process on Parallel', of('tiny', 1, 'Parallel', 'whole'), 300),
    ...(['Lazy', 'Parallel'] as const).map((ours) =>
      atLeast(
        `tiny, whole process: JVM Spark ÷ ${ours}`,
        of('tiny', 1, 'JVM Spark', 'whole') / of('tiny', 1, ours, 'whole'),
        30
      )
    ),
    atMost('import: ms added to fp-ts', importMilliseconds, 60)
  ].filter(({ figure }) => !Number.isNaN(figure))
}
