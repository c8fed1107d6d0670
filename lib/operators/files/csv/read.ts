import * as E from 'fp-ts/lib/Either.js'
import type { Decoder, Errors } from 'io-ts'
import { expecting } from '../../../algebra/arguments.js'
import type { BadRow, CsvBlock, FileHost, FileSplit, Paths } from '../../../algebra/host/files.js'
import type { RDD, TaskContext } from '../../../algebra/node.js'
import { portable } from '../../../algebra/portable.js'
import { type Rejection, rejectionOf } from '../../../algebra/validation.js'
import { fileSource, listSplits, readProblem } from '../read.js'
import { badRow, codecProblem, elementsOf, type OnBadRow, type Rows } from '../rows.js'
import { textRule } from '../splits.js'
import { kindOf, meansNoValue } from './cells.js'
import { isBlank, widthOf } from './columns.js'
import { type Cells, type Column, readColumns, rowDecoder } from './decode.js'
import { type CsvLayout, findLayout } from './layout.js'
import { markShownBy, numberProblem, numberReader, type NumberStyle } from './numbers.js'
import { type CsvFileOptions, csvOptionsProblem } from './options.js'
import { type Codec, isScalar, shapeOf } from './shape.js'

interface CsvSplit {
  readonly split: FileSplit
  readonly layout: CsvLayout | undefined
}

/** The decimal mark is inferred from this many rows at the top of a file, whichever split asks. */
const SAMPLE_ROWS = 1000

const SAVED_PART = /\/part-\d{5,}(?:\.gz)?$/

function* sampleOf(blocks: Iterable<CsvBlock>, columns: ReadonlyArray<Column>): Generator<string, void> {
  let left = SAMPLE_ROWS
  for (const { rows } of blocks) {
    for (const cells of rows.slice(0, left)) yield* columns.map(({ index }) => cells.at(index) ?? '')
    left -= rows.length
    if (left <= 0) return
  }
}

const numberStyle = (
  files: FileHost,
  { file }: FileSplit,
  { dialect, origin }: CsvLayout,
  columns: ReadonlyArray<Column>,
  fixed: NumberStyle['fixed']
): NumberStyle => {
  const numeric = columns.filter(({ field }) => ['number', 'other'].includes(kindOf(field)))
  const infer = (): NumberStyle['fixed'] =>
    markShownBy(sampleOf(files.csvBlocks({ file, start: origin, end: Infinity }, dialect), numeric))
  let found: { readonly mark: NumberStyle['fixed'] } | undefined
  return { fixed, inferred: () => (found ??= { mark: infer() }).mark, pointIsUsual: dialect.delimiter !== ';' }
}

const wrongWidth = (cells: number, width: number): Rejection => ({
  field: '',
  problem:
    `the row has ${cells} ${cells === 1 ? 'cell' : 'cells'}, but there ${width === 1 ? 'is 1 column' : `are ${width} columns`}. ` +
    (cells > width
      ? 'A cell that holds the delimiter needs quotes; or else set the delimiter or columns option'
      : 'If empty cells are left off the ends of rows, set { ragged: true }')
})

const cureFor = ({ field }: Column, text: string, style: NumberStyle): string | undefined => {
  if (kindOf(field) === 'text') return undefined
  if (meansNoValue(text)) return 'If a value may be missing, put the field in t.partial or in a union with t.null'
  return kindOf(field) === 'number' ? numberProblem(text, style) : undefined
}

function* rowsOf(
  files: FileHost,
  split: FileSplit,
  layout: CsvLayout,
  codec: Codec,
  { decimal, ragged = false, unescapeFormulas = SAVED_PART.test(split.file.path) }: CsvFileOptions
): Generator<Rows<unknown>, void> {
  const { header, columns } = layout
  const width = columns.length
  // A header that ends in a delimiter has columns with no name, and a row may fill them.
  const widest = Math.max(width, header?.length ?? 0)
  const shape = shapeOf(codec)
  const read = readColumns(shape, columns)
  const style = numberStyle(files, split, layout, read, decimal)
  const decode = rowDecoder(codec, shape, columns, { readNumber: numberReader(style), unescapeFormulas })

  const explain = (cells: Cells, errors: Errors): Rejection => {
    const { field, problem } = rejectionOf(errors)
    const column = read.find(({ name }) => field === (shape.positional ? `[${name}]` : name))
    const cure = column === undefined ? undefined : cureFor(column, cells[column.index], style)
    return { field, problem: cure === undefined ? problem : `${problem}. ${cure}` }
  }
  const decodeAnyWidth = (cells: Cells): E.Either<Rejection, unknown> => {
    if (widthOf(cells) > widest || (cells.length < width && !ragged)) return E.left(wrongWidth(cells.length, width))
    const padded = columns.map((_, index) => cells.at(index) ?? '')
    return E.mapLeft((errors: Errors) => explain(padded, errors))(decode(padded))
  }
  const repeatsHeader = (cells: Cells): boolean =>
    header?.every((name, index) => name.trim() === cells.at(index)?.trim()) === true
  const decodeOdd = ({ rows, sourceOf }: CsvBlock, index: number): E.Either<BadRow, unknown> | undefined => {
    const cells = rows[index]
    const refuse = (rejection: Rejection): E.Either<BadRow, never> =>
      E.left(badRow(split.file.path, sourceOf(index), rejection))
    if (cells.length === 0) return refuse({ field: '', problem: sourceOf(index).problem ?? 'the row has no cells' })
    const blank = cells.every(isBlank)
    // Quotes tell a row of empty values from an empty row.
    if (blank && !sourceOf(index).text.includes('"')) return undefined
    const decoded = decodeAnyWidth(cells)
    if (E.isRight(decoded)) return decoded
    return blank || repeatsHeader(cells) ? undefined : refuse(decoded.left)
  }

  for (const block of files.csvBlocks(split, layout.dialect)) {
    const { rows } = block
    yield {
      length: rows.length,
      decodeAt: (index) => {
        const cells = rows[index]
        const decoded = cells.length === width && !cells.every(isBlank) ? decode(cells) : undefined
        return decoded !== undefined && E.isRight(decoded) ? decoded : decodeOdd(block, index)
      }
    }
  }
}

const readCsv = portable(
  'files/readCsv',
  (codec: Codec, options: CsvFileOptions, onBadRow: OnBadRow) =>
    ({ split, layout }: CsvSplit, { host }: TaskContext): Iterable<unknown> =>
      layout === undefined ? [] : elementsOf('csvFile', onBadRow, rowsOf(host.files, split, layout, codec, options))
)

const source = (name: string, onBadRow: OnBadRow, path: Paths, codec: Codec, options: CsvFileOptions): RDD<unknown> => {
  const problem =
    readProblem(path, options) ??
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
 */
export const csvFileEither = <A>(
  path: Paths,
  codec: Decoder<unknown, A>,
  options: CsvFileOptions = {}
): RDD<E.Either<BadRow, A>> => source('csvFileEither', 'keep', path, codec, options) as RDD<E.Either<BadRow, A>>
