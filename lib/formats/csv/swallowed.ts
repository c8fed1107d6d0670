/** In a file that has no quoting, two quotes that happen to pair up make one cell of the rows between them. */
import { linesOf } from '../../support/lines.js'
import type { Warn } from '../format.js'
import type { RowSource } from '../rows.js'
import { type CsvDialect, type CsvRow, spansSeveralLines } from './parse.js'

/** After this many rows with honest line breaks, a file is known to use quotes. */
const MOST_INSPECTED = 20

/** Looks at the rows that span lines, for as long as it is active. */
export interface LongRowInspector {
  readonly isActive: () => boolean
  readonly inspect: (row: CsvRow, sourceOf: (row: CsvRow) => RowSource) => void
}

/** Such a row is valid CSV, so it is only warned of: once, if each of its lines has the cells of a whole row. */
export const longRowInspector = (
  path: string,
  { delimiter }: CsvDialect,
  width: number,
  warn: Warn | undefined
): LongRowInspector => {
  let left = warn === undefined ? 0 : MOST_INSPECTED
  return {
    isActive: () => left > 0,
    inspect: (row, sourceOf) => {
      if (left === 0 || row.problem !== undefined || !spansSeveralLines(row)) return
      left--
      const lines = linesOf(row.text)
      if (!lines.every((line) => line.split(delimiter).length === width)) return
      left = 0
      warn?.(
        `csvFile: ${path}, line ${sourceOf(row).line}: a quoted cell joins ${lines.length} lines that each look like a row. ` +
          'If quotes are plain text in this file, set { quote: false }. If the cell is right, set { quote: true }.'
      )
    }
  }
}
