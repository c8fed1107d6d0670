/** The rows of one file: which hold data, which are bad, and why. */
import * as E from 'fp-ts/lib/Either.js'
import type { Errors } from 'io-ts'
import type { BadRow } from '../../algebra/error.js'
import type { FileSystem } from '../../algebra/host.js'
import type { ListedFile } from '../../io/listing.js'
import { withoutSecrets } from '../../io/path.js'
import { accepts } from '../../schema/shape.js'
import { memoized, once } from '../../support/once.js'
import { isObject } from '../../support/realm.js'
import { codecAdvice } from '../errors.js'
import type { Warn } from '../format.js'
import { limitsOf } from '../limits.js'
import { partitionFields, simplify } from '../partition-fields.js'
import { Roundings } from '../rounding.js'
import { badRow, type Rows } from '../rows.js'
import { isSavedPart } from '../splits.js'
import { type Rejection, rejectionOf } from '../validation.js'
import type { CsvBlock } from './blocks.js'
import { cellStyle, cellKindOf } from './cells.js'
import { isBlank, rowShapeOf, widthOf } from './columns.js'
import { type Binding, bindingsOf, rowDecoder } from './decode.js'
import { type JoinedRowFinder, joinedRowFinder } from './joined-rows.js'
import type { CsvLayout } from './layout.js'
import { numberStyles } from './marks.js'
import { neighboursOf } from './neighbours.js'
import { numberReader, type NumberStyle } from './numbers.js'
import type { CsvReading } from './options.js'
import { type Cells, type CsvDialect, type CsvRow, parseRows } from './parse.js'
import { cellProblem, OTHER_ESCAPES, TOTALS, wrongWidth } from './problems.js'
import { type HeaderFinder, headerFinder } from './repeated-headers.js'
import { sampleOf } from './sample.js'
import { isLabelledTotal, totalsLine } from './totals.js'

/** The general path through a file's rows, with what the compiled reader has to know of it. */
export interface RowReader {
  readonly rowsIn: (block: CsvBlock) => Rows<unknown>
  readonly dialect: CsvDialect
  readonly width: number
  readonly positional: boolean
  readonly bindings: ReadonlyArray<Binding>
  readonly styleOf: (column: number) => NumberStyle
  /** Whether a row may end in this many empty cells beyond its columns. */
  readonly allowsExtraCells: (count: number) => boolean
  /** `rowsIn` has to see such rows. */
  readonly mayJoinRows: JoinedRowFinder['mayJoinRows']
  readonly headers: HeaderFinder
  readonly mayBeTotals: (row: string) => boolean
}

/** Makes the general reader for one file. */
export const rowReader = (
  fileSystem: FileSystem,
  file: ListedFile,
  layout: CsvLayout,
  options: CsvReading,
  warn: Warn
): RowReader => {
  const ours = isSavedPart(file)
  const {
    schema,
    decimal,
    ragged = false,
    unescapeFormulas = ours && layout.dialect.quoting !== 'spark',
    totalsRow = ours ? 'keep' : undefined
  } = options
  const { header, columns, dialect } = layout
  const width = columns.length
  // A header that ends in a delimiter has columns with no name, and a row may fill them.
  const widest = Math.max(width, header?.length ?? 0)
  const shape = rowShapeOf(schema)
  const sample = sampleOf(fileSystem, file, layout, schema)
  const neighbours = neighboursOf(fileSystem, file, sample, options)
  const styleOf = numberStyles(sample, neighbours, decimal, warn)
  const fileStyle = {
    unescapeFormulas,
    roundings: new Roundings('csvFile', options.paths, warn),
    limits: limitsOf(options)
  }
  const bindings = bindingsOf(shape, columns, partitionFields(file, schema, simplify), (index) =>
    cellStyle(styleOf(index), fileStyle, columns[index] ?? '')
  )
  const decode = rowDecoder(schema, shape, bindings)
  const joinedRows = joinedRowFinder(
    file.path,
    dialect,
    width,
    !ours && options.quote === undefined && options.dialect === undefined ? warn : undefined
  )

  // Only a codec that takes the header for a row would not notice one further down.
  const takesHeader = (): boolean =>
    sample.columns.every(
      ({ field }) => ['text', 'other'].includes(cellKindOf(field)) && accepts(field.schema, field.name)
    )
  const headers = headerFinder(file.path, layout, !ours && takesHeader() ? warn : undefined)

  const explain = (cells: Cells, errors: Errors): Rejection => {
    const { field, problem } = rejectionOf(errors)
    const column = sample.columns.find(({ name }) => field === (shape.positional ? `[${name}]` : name))
    const style = column && cellStyle(styleOf(column.index), fileStyle)
    const own = column && style && cellProblem({ field, problem }, column.field, cells[column.index], style)
    const advice = options.onBadRow === 'fail' ? `. ${codecAdvice(file.path, options.paths)}` : ''
    return { field, problem: (own ?? problem) + advice }
  }
  // One blank cell too many can also be a delimiter that lacked its quotes, unless every row has it.
  const allowsExtraCells = (count: number): boolean =>
    width + count <= widest || ragged || width + count === sample.cellsPerRow()
  const fits = (cells: Cells): boolean =>
    cells.length > widest
      ? widthOf(cells) <= width && allowsExtraCells(cells.length - width)
      : ragged || cells.length >= width
  const decodeAnyWidth = (row: CsvRow): E.Either<Rejection, unknown> => {
    const { cells, emptyTexts } = row
    if (!fits(cells)) return E.left(wrongWidth(row, width, dialect))
    const padded = columns.map((_, index) => cells.at(index) ?? '')
    return E.mapLeft((errors: Errors) => explain(padded, errors))(decode(padded, emptyTexts))
  }
  let hasMetEmpty = false
  const noteEmpty = (row: CsvRow): void => {
    if (hasMetEmpty || row.cells.length !== width) return
    hasMetEmpty = true
    const decoded = decodeAnyWidth(row)
    if (E.isLeft(decoded) || !isObject(decoded.right) || !Object.values(decoded.right).every((value) => value === null))
      return
    warn(
      `csvFile: ${withoutSecrets(file.path)} has empty rows, which are skipped, though the codec would take them as rows of ` +
        'nulls. To keep such rows, write them with quotes, or as JSON Lines or Parquet.'
    )
  }
  const decodeOdd = ({ sourceOf }: CsvBlock, row: CsvRow): E.Either<BadRow, unknown> | undefined => {
    const { cells } = row
    const refuse = (rejection: Rejection): E.Either<BadRow, never> =>
      E.left(badRow(file.path, sourceOf(row), rejection))
    if (cells.length === 0) return refuse({ field: '', problem: row.problem ?? 'the row has no cells' })
    const blank = cells.every(isBlank)
    // Quotes tell a row of empty values from an empty row. Under `quoteEmpty` a row of nulls is its delimiters alone.
    const hasValues = row.text.includes('"') || (dialect.quoteEmpty && cells.length > 1)
    if (blank && !hasValues) return (noteEmpty(row), undefined)
    const decoded = decodeAnyWidth(row)
    if (E.isRight(decoded)) return decoded
    return blank || headers.isRepeat(cells, () => sourceOf(row)) ? undefined : refuse(decoded.left)
  }

  const lineOfTotals = once(() => {
    const readerOf = memoized((index: number) => numberReader(styleOf(index)))
    const numbersIn = (cells: Cells): ReadonlyArray<number> =>
      columns.map((_, index) => (/\d/.test(cells.at(index) ?? '') ? (readerOf(index)(cells[index]) ?? 0) : 0))
    return totalsLine(sample.blocks(), numbersIn, totalsRow === 'skip')
  })
  const totalsIn = ({ rows, sourceOf }: CsvBlock): CsvRow | undefined => {
    const last = rows.findLast(({ cells }) => !cells.every(isBlank))
    const suspect = totalsRow !== 'keep' && last !== undefined && isLabelledTotal(last.cells)
    return suspect && lineOfTotals() !== undefined && lineOfTotals() === sourceOf(last).line ? last : undefined
  }
  const mayBeTotals = (text: string): boolean =>
    totalsRow !== 'keep' && isLabelledTotal(parseRows(text, dialect, 1)[0].cells)

  const dialectIsInDoubt = once(() => {
    const nullable = bindings.filter(({ column, quick }) => column !== undefined && quick('', true) !== quick(''))
    return layout.isPresumedSpark === true && neighbours.dependOnDialect(nullable.map(({ name }) => name))
  })

  const rowsIn = (block: CsvBlock): Rows<unknown> => {
    const { rows, sourceOf } = block
    const totals = totalsIn(block)
    return {
      length: rows.length,
      decodeAt: (index) => {
        const row = rows[index]
        if (row === totals) return totalsRow === 'skip' ? undefined : E.left(badRow(file.path, sourceOf(row), TOTALS))
        if (row.hasOtherEscapes === true && dialectIsInDoubt())
          return E.left(badRow(file.path, sourceOf(row), OTHER_ESCAPES))
        joinedRows.inspect(row, sourceOf)
        const { cells, emptyTexts } = row
        const decoded = cells.length === width && !cells.every(isBlank) ? decode(cells, emptyTexts) : undefined
        if (decoded === undefined || E.isLeft(decoded)) return decodeOdd(block, row)
        headers.inspect(cells, () => sourceOf(row))
        return decoded
      }
    }
  }
  const { positional } = shape
  return {
    rowsIn,
    dialect,
    width,
    positional,
    bindings,
    styleOf,
    headers,
    allowsExtraCells,
    mayJoinRows: joinedRows.mayJoinRows,
    mayBeTotals
  }
}
