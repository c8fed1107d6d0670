/** A spreadsheet's totals row decodes like any other, and would double every sum. */
import type { CsvBlock } from './blocks.js'
import { isBlank } from './columns.js'
import type { Cells } from './parse.js'

/** The cells above it may have been rounded for display. */
const TOLERANCE = 0.001

/** Whether a row's first filled cell is `Total`, `Grand total` or `Sum`. */
export const isLabelledTotal = (cells: Cells): boolean =>
  /^\s*(?:(?:grand )?totals?|sum):?\s*$/i.test(cells.find((cell) => !isBlank(cell)) ?? '')

/** The line of a file's last row, if that alone is labelled as a total, and has the sum of a column or is `expected`. */
export const totalsLine = (
  blocks: Iterable<CsvBlock>,
  numbersIn: (cells: Cells) => ReadonlyArray<number>,
  expected: boolean
): number | undefined => {
  let sums: ReadonlyArray<number> = []
  let found: number | undefined
  const isSum = (value: number, column: number): boolean => Math.abs(value - sums[column]) < TOLERANCE * Math.abs(value)
  for (const { rows, sourceOf } of blocks) {
    for (const row of rows) {
      const { cells } = row
      if (cells.every(isBlank)) continue
      if (found !== undefined) return undefined
      const numbers = numbersIn(cells)
      if (!isLabelledTotal(cells)) sums = numbers.map((value, column) => value + (sums.at(column) ?? 0))
      else if (expected || numbers.some(isSum)) found = sourceOf(row).line
      else return undefined
    }
  }
  return found
}
