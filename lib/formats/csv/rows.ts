/** The rows of one split: which hold data, which are bad, and why. */
import * as E from 'fp-ts/lib/Either.js'
import type { Errors } from 'io-ts'
import type { BadRow } from '../../algebra/error.js'
import type { FileSystem } from '../../algebra/host.js'
import { once } from '../../support/once.js'
import { badRow, type Rows } from '../rows.js'
import type { FileSplit } from '../splits.js'
import { type Rejection, rejectionOf } from '../validation.js'
import { type CsvBlock, csvBlocks } from './blocks.js'
import { kindOf, meansNoValue } from './cells.js'
import { isBlank, widthOf } from './columns.js'
import { type Cells, type Column, readColumns, rowDecoder } from './decode.js'
import type { CsvLayout } from './layout.js'
import { numberProblem, numberReader, type NumberStyle } from './numbers.js'
import type { CsvFileOptions } from './options.js'
import { sampleOf } from './sample.js'
import { type Codec, shapeOf } from './shape.js'
import { isLabelledTotal, totalsLine } from './totals.js'

const SAVED_PART = /\/part-\d{5,}(?:\.gz)?$/

const TOTALS: Rejection = {
  field: '',
  problem: "this row holds the totals of those above it. Set { totalsRow: 'skip' }, or 'keep' if it is data"
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

const wrongWidth = (cells: Cells, width: number): Rejection => {
  const cures = [
    ...(cells.length > width ? ['A cell that holds the delimiter needs quotes'] : []),
    widthOf(cells) > width
      ? 'If the whole file is cut wrongly, set the delimiter or columns option'
      : 'If rows differ only in the empty cells at their ends, set { ragged: true }'
  ]
  const problem = `the row has ${counted(cells.length, 'cell')} for ${counted(width, 'column')}`
  return { field: '', problem: [problem, ...cures].join('. ') }
}

const cureFor = ({ field }: Column, text: string, style: NumberStyle): string | undefined => {
  if (kindOf(field) === 'text') return undefined
  if (meansNoValue(text)) return 'If a value may be missing, put the field in t.partial or in a union with t.null'
  return kindOf(field) === 'number' ? numberProblem(text, style) : undefined
}

export function* rowsOf(
  fileSystem: FileSystem,
  split: FileSplit,
  layout: CsvLayout,
  codec: Codec,
  options: CsvFileOptions
): Generator<Rows<unknown>, void> {
  const ours = SAVED_PART.test(split.file.path)
  const { decimal, ragged = false, unescapeFormulas = ours, totalsRow = ours ? 'keep' : undefined } = options
  const { header, columns } = layout
  const width = columns.length
  // A header that ends in a delimiter has columns with no name, and a row may fill them.
  const widest = Math.max(width, header?.length ?? 0)
  const shape = shapeOf(codec)
  const read = readColumns(shape, columns)
  const sample = sampleOf(fileSystem, split.file, layout, read)
  const styles = columns.map((_, index): NumberStyle => ({ fixed: decimal, ...sample.numbersIn(index) }))
  const readers = styles.map(numberReader)
  const decode = rowDecoder(codec, shape, columns, (index) => ({ readNumber: readers[index], unescapeFormulas }))

  const explain = (cells: Cells, errors: Errors): Rejection => {
    const { field, problem } = rejectionOf(errors)
    const column = read.find(({ name }) => field === (shape.positional ? `[${name}]` : name))
    const cure = column === undefined ? undefined : cureFor(column, cells[column.index], styles[column.index])
    return { field, problem: cure === undefined ? problem : `${problem}. ${cure}` }
  }
  // One blank cell too many can also be a delimiter that lacked its quotes, unless every row has it.
  const fits = (cells: Cells): boolean =>
    cells.length > widest
      ? widthOf(cells) <= width && (ragged || cells.length === sample.cellsPerRow())
      : ragged || cells.length >= width
  const decodeAnyWidth = (cells: Cells): E.Either<Rejection, unknown> => {
    if (!fits(cells)) return E.left(wrongWidth(cells, width))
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

  const lineOfTotals = once(() =>
    totalsLine(
      csvBlocks(fileSystem, { ...split, start: layout.origin, end: Infinity }, layout.dialect),
      (cells) => readers.map((readNumber, index) => readNumber(cells.at(index) ?? '') ?? 0),
      totalsRow === 'skip'
    )
  )
  const totalsIn = ({ rows, sourceOf }: CsvBlock): number => {
    const last = rows.findLastIndex((cells) => !cells.every(isBlank))
    const suspect = totalsRow !== 'keep' && last >= 0 && isLabelledTotal(rows[last])
    return suspect && lineOfTotals() !== undefined && lineOfTotals() === sourceOf(last).line ? last : -1
  }

  for (const block of csvBlocks(fileSystem, split, layout.dialect)) {
    const { rows, sourceOf } = block
    const totals = totalsIn(block)
    yield {
      length: rows.length,
      decodeAt: (index) => {
        if (index === totals)
          return totalsRow === 'skip' ? undefined : E.left(badRow(split.file.path, sourceOf(index), TOTALS))
        const cells = rows[index]
        const decoded = cells.length === width && !cells.every(isBlank) ? decode(cells) : undefined
        return decoded !== undefined && E.isRight(decoded) ? decoded : decodeOdd(block, index)
      }
    }
  }
}
