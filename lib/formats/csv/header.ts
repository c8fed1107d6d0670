/** Which delimiter cuts the top of a file into a table, and at which row that starts. */
import { describe } from '../../support/describe.js'
import { badHeader, codecAdvice } from '../errors.js'
import type { CsvHeadRow } from './blocks.js'
import { columnsOf, filledCount, isBlank, matchedCount, missingFrom, type RowShape, widthOf } from './columns.js'

/** A header is looked for in this many rows that are not blank. */
const HEAD_ROWS = 50

/** Or in fewer, if they are this long together. */
const HEAD_BYTES = 2 * 1024 * 1024

/** The top of a file as one delimiter cuts it. */
export interface DelimitedTop {
  readonly delimiter: string
  readonly rows: ReadonlyArray<CsvHeadRow>
}

/** Such a top, with the row at which its table starts. */
export interface TableStart extends DelimitedTop {
  readonly first: CsvHeadRow
}

/** Names for a message. */
export const described = (names: ReadonlyArray<string>): string => names.map(describe).join(', ')

/** The rows that are not blank, up to one that `isLast`. */
export const topRows = (
  rows: Iterable<CsvHeadRow>,
  isLast: (row: CsvHeadRow) => boolean
): ReadonlyArray<CsvHeadRow> => {
  const top: Array<CsvHeadRow> = []
  for (const row of rows) {
    if (row.problem === undefined && filledCount(row.cells) === 0 && !row.text.includes('"')) continue
    top.push(row)
    if (top.length === HEAD_ROWS || row.end - top[0].start > HEAD_BYTES || isLast(row)) break
  }
  return top
}

const best = <A>(as: ReadonlyArray<A>, score: (a: A) => number): ReadonlyArray<A> => {
  const highest = Math.max(...as.map(score))
  return as.filter((a) => score(a) === highest)
}

/** Whether a row has a column for each field that needs one. */
export const namesFields = (shape: RowShape, { cells }: CsvHeadRow): boolean => {
  const columns = columnsOf(shape, cells)
  return matchedCount(shape, columns) > 0 && missingFrom(shape, columns).length === 0
}

const tablesIn = (tops: ReadonlyArray<DelimitedTop>): ReadonlyArray<TableStart> =>
  tops.flatMap((top) => top.rows.map((first) => ({ ...top, first })))

/** The first row that names the codec's fields is the header. */
export const byNames = (
  file: string,
  shape: RowShape,
  tops: ReadonlyArray<DelimitedTop>,
  paths: ReadonlyArray<string> | undefined
): TableStart => {
  const tables = tablesIn(tops)
  const matched = ({ first }: TableStart): number => matchedCount(shape, columnsOf(shape, first.cells))
  const suitable = tables.filter(({ first }) => namesFields(shape, first))
  const earliest = best(best(suitable, matched), ({ first }) => -first.line)
  if (suitable.length > 0) return best(earliest, ({ first }) => first.cells.length)[0]
  const [{ first }] = best(best(tables, matched), (table) => Math.min(2, filledCount(table.first.cells)))
  const missing = missingFrom(shape, columnsOf(shape, first.cells))
  throw badHeader(
    file,
    `the header has no column named ${described(missing.length > 0 ? missing : [...shape.fields.keys()])}. ` +
      `Line ${first.line} ${first.problem === undefined ? `has ${described(first.cells.slice(0, 20))}` : `cannot be read: ${first.problem}`}. ` +
      'Rename the fields of the codec, put those that a file may lack in t.partial, ' +
      `or set the option delimiter, columns, skipLines or header: false. ${codecAdvice(file, paths)}`
  )
}

/** With no names to look for, the delimiter is the one that cuts the most rows to one width. */
export const byWidth = (
  file: string,
  tops: ReadonlyArray<DelimitedTop>,
  expected: number,
  header: boolean
): TableStart => {
  const score = ({ rows, first }: TableStart): number => {
    const width = expected > 0 ? expected : first.cells.length
    return (width <= 1 ? 0 : rows.filter(({ cells }) => cells.length === width).length) - rows.indexOf(first)
  }
  // Where the columns have names from elsewhere, a header may well leave them blank.
  const isTitle = ({ cells }: CsvHeadRow): boolean => (expected > 0 ? cells.length : widthOf(cells)) === 1
  const tables = tops.map((top) => {
    const fromTop = { ...top, first: top.rows[0] }
    const belowTitle = { ...top, first: top.rows.find((row) => !isTitle(row)) ?? fromTop.first }
    return header && score(belowTitle) > 0 ? belowTitle : fromTop
  })
  const winners = best(tables, score)
  if (winners.length === 1 || score(winners[0]) === 0) return winners[0]
  const rivals = described(winners.map(({ delimiter }) => delimiter))
  throw badHeader(file, `the delimiter could be any of ${rivals}. Set the delimiter option`)
}

/** With no names to look for, a title of several cells passes for the header. It gives itself away by naming too few. */
export const checkOpenHeader = (file: string, { rows, first }: TableStart): void => {
  const below = rows.slice(rows.indexOf(first) + 1)
  const isName = (cell: string): boolean => /\p{L}/u.test(cell)
  const isUnnamed = (_: string, index: number): boolean => index > 0 && isBlank(first.cells.at(index) ?? '')
  const widest = best(below, ({ cells }) => filledCount(cells)).at(0)
  const names = widest?.cells.slice(0, widthOf(widest.cells)) ?? []
  const isOddRow = below.some((row) => row.line > (widest?.line ?? 0) && row.cells.length < names.length)
  if (widest === undefined || isOddRow || !names.some(isUnnamed) || !names.every(isName)) return
  // Rows like the header above it make it a row with a stray delimiter.
  if (first.cells.length < names.length && below.indexOf(widest) > 0 && below.length === below.indexOf(widest) + 1)
    return
  throw badHeader(
    file,
    `line ${first.line} has no name for some columns of line ${widest.line}, which could be the header. ` +
      `If it is, set { skipLines: ${widest.line - 1} }. If line ${first.line} is, set { skipLines: ${first.line - 1} }`
  )
}

/** Whether the header has a space after each delimiter. */
export const isSpacedOut = ({ first, delimiter }: TableStart): boolean => {
  const names = first.text.split(delimiter, first.cells.length + 1000).slice(1)
  return names.length > 0 && names.every((name) => name.startsWith(' '))
}
