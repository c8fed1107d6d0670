import type * as E from 'fp-ts/lib/Either.js'
import type { Decoder } from 'io-ts'
import { expecting } from '../../../algebra/arguments.js'
import type { BadRow, FileHost, FileSplit, Paths } from '../../../algebra/host/files.js'
import type { RDD, TaskContext } from '../../../algebra/node.js'
import { portable } from '../../../algebra/portable.js'
import { codecProblem } from '../../../algebra/validation.js'
import { fileSource, listSplits, readProblem } from '../read.js'
import { elementsOf, type OnBadRow } from '../rows.js'
import { textRule } from '../splits.js'
import { type CsvLayout, findLayout } from './layout.js'
import { type CsvFileOptions, csvFileOptions, csvOptionsProblem } from './options.js'
import { rowsOf } from './rows.js'
import { type Codec, isScalar } from './shape.js'

interface CsvSplit {
  readonly split: FileSplit
  readonly layout: CsvLayout | undefined
}

const readCsv = portable(
  'files/readCsv',
  (codec: Codec, options: CsvFileOptions, onBadRow: OnBadRow) =>
    ({ split, layout }: CsvSplit, { host }: TaskContext): Iterable<unknown> =>
      layout === undefined ? [] : elementsOf('csvFile', onBadRow, rowsOf(host.files, split, layout, codec, options))
)

const source = (name: string, onBadRow: OnBadRow, path: Paths, codec: Codec, options: CsvFileOptions): RDD<unknown> => {
  const problem =
    readProblem(path, options, csvFileOptions) ??
    codecProblem(codec) ??
    expecting(!isScalar(codec), 'the codec', 'that of a whole row, a t.type or a t.tuple', codec.name) ??
    csvOptionsProblem(options)
  const laidOut = (files: FileHost, splits: ReadonlyArray<FileSplit>): ReadonlyArray<CsvSplit> => {
    const layout = splits.length === 0 ? undefined : findLayout(files, splits[0].file, codec, options)
    const aligned = layout === undefined ? splits : files.csvSplits(splits, layout.dialect, layout.origin)
    return aligned.map((split) => ({ split, layout }))
  }
  return fileSource(name, path, problem, () => ({
    list: (context) =>
      listSplits(context, path, options, textRule).flatMap((splits) => laidOut(context.host.files, splits)),
    read: readCsv(codec, options, onBadRow)
  }))
}

/**
 * The rows of CSV files, decoded. Columns are found by name, and cells convert to what the codec's fields expect.
 * The first bad row fails the job, with file, line and field.
 *
 * @example
 * pipe(
 *   RDD.parallelize(['Zip;Rate', '01234;2,5'], 1),
 *   RDD.saveAsTextFile('rates'),
 *   Action.flatMap(() => RDD.collect(RDD.csvFile('rates', t.type({ zip: t.string, rate: t.number }))))
 * )
 * // => [{ zip: '01234', rate: 2.5 }]
 * @category Files
 */
export const csvFile = <A>(path: Paths, codec: Decoder<unknown, A>, options: CsvFileOptions = {}): RDD<A> =>
  source('csvFile', 'fail', path, codec, options) as RDD<A>

/**
 * As `csvFile`, but a bad row becomes a `Left` and the job goes on.
 *
 * @example
 * pipe(
 *   RDD.parallelize(['age', '36', 'old'], 1),
 *   RDD.saveAsTextFile('ages'),
 *   Action.flatMap(() =>
 *     pipe(RDD.csvFileEither('ages', t.type({ age: t.number })), RDD.map(E.mapLeft((bad) => bad.line)), RDD.collect)
 *   )
 * )
 * // => [E.right({ age: 36 }), E.left(3)]
 * @category Files
 */
export const csvFileEither = <A>(
  path: Paths,
  codec: Decoder<unknown, A>,
  options: CsvFileOptions = {}
): RDD<E.Either<BadRow, A>> => source('csvFileEither', 'keep', path, codec, options) as RDD<E.Either<BadRow, A>>
