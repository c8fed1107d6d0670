/** What the figures are held to. A target that the run did not measure is left out. */
import { counted } from '../lib/support/words.js'
import type { Case } from './cases.js'
import type { Contender } from './contenders.js'
import { figure, megabytes, seconds, table } from './report.js'

/** A figure for each job that a target covers. */
type Figures = ReadonlyArray<readonly [job: string, figure: number]>

const geometricMean = (figures: Figures): Figures =>
  figures.length === 0
    ? []
    : [
        [
          counted(figures.length, 'job'),
          Math.exp(figures.reduce((sum, [, n]) => sum + Math.log(n), 0) / figures.length)
        ]
      ]

const row = (
  what: string,
  figures: Figures,
  side: 'at most' | 'at least',
  bound: number
): ReadonlyArray<ReadonlyArray<string>> => {
  if (figures.length === 0) return []
  const sign = side === 'at most' ? 1 : -1
  const [job, worst] = figures.toSorted(([, a], [, b]) => sign * (b - a))[0]
  const misses = figures.filter(([, n]) => sign * n > sign * bound).length
  const missed = figures.length === 1 ? '**missed**' : `**missed** on ${misses} of ${figures.length}`
  return [[what, `${side} ${bound}`, `${figure(worst)} (${job})`, misses === 0 ? 'met' : missed]]
}

export const targets = (cases: ReadonlyArray<Case>, filesRead: (each: Case) => number): string => {
  const over = (covers: (each: Case) => boolean, of: (each: Case) => number): Figures =>
    cases
      .filter(covers)
      .map((each) => [each.job.name, of(each)] as const)
      .filter(([, n]) => !Number.isNaN(n))
  const onFiles = ({ job, size }: Case): boolean =>
    job.format !== undefined && job.suite !== 'keyed' && size === undefined
  const from = (format: string) => (each: Case) => onFiles(each) && each.job.format === format
  const named = (name: string) => (each: Case) => each.job.queryName === name
  const ratio = (a: Contender, b: Contender) => (each: Case) => seconds(each, a) / seconds(each, b)
  const toOther = (contender: Contender) => (each: Case) => seconds(each, contender) / seconds(each, contender, false)
  const toDuckDb = ratio('Parallel', 'DuckDB')
  const memory = (each: Case): number => megabytes(each, 'Parallel') / megabytes(each, 'DuckDB')
  const tenfold = (large: Case): number =>
    seconds(large, 'Parallel') /
    seconds(
      cases.find(({ job, size }) => size === 'small' && job.name === large.job.name),
      'Parallel'
    )
  const toShuffled = (each: Case): number =>
    seconds(each, 'Parallel') /
    seconds(
      cases.find((other) => named('shuffled')(other) && other.job.format === each.job.format),
      'Parallel'
    )
  return table(
    'Targets. Where one covers several jobs, the figure is that of the worst.',
    ['Measure', 'Target', 'Figure', 'Result'],
    [
      row('Whole tables ÷ pruned and reordered by hand', over(onFiles, ratio('Parallel', 'ByHand')), 'at most', 1.15),
      row('Parallel ÷ DuckDB from CSV, geometric mean', geometricMean(over(from('csv'), toDuckDb)), 'at most', 1.25),
      row(
        'Parallel ÷ DuckDB from Parquet, geometric mean',
        geometricMean(over(from('parquet'), toDuckDb)),
        'at most',
        2
      ),
      row('Parallel ÷ DuckDB on each job', over(onFiles, toDuckDb), 'at most', 3),
      row('A running total ÷ DuckDB', over(named('running'), toDuckDb), 'at most', 2.5),
      row('An as-of join ÷ DuckDB', over(named('asof'), toDuckDb), 'at most', 2.5),
      row('broadcastJoin ÷ join with no optimiser', over(named('broadcast'), toShuffled), 'at most', 0.5),
      row('Files read for one day of 365', over(named('day'), filesRead), 'at most', 1),
      row('Peak memory, Parallel ÷ DuckDB', over(onFiles, memory), 'at most', 1.5),
      row(
        'Time for ten times the input',
        over(({ size }) => size === 'large', tenfold),
        'at most',
        12
      ),
      row('One worker ÷ two', over(named('compute'), ratio('OneWorker', 'Parallel')), 'at least', 1.8),
      row('Parallel ÷ an empty Node process', over(named('tiny'), ratio('Parallel', 'Node')), 'at most', 4),
      ...(['Lazy', 'Parallel', 'Spark'] as const).map((contender) =>
        row(
          `${contender} ÷ the other build's`,
          over(() => true, toOther(contender)),
          'at most',
          1
        )
      )
    ].flat()
  )
}
