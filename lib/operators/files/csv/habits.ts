/** What the top of a file shows about the rest. Every split looks at the same rows, and only if it has to. */
import type { FileHost, ListedFile } from '../../../algebra/host/files.js'
import { once } from '../../../algebra/once.js'
import { kindOf } from './cells.js'
import { widthOf } from './columns.js'
import type { Cells, Column } from './decode.js'
import type { CsvLayout } from './layout.js'
import { contradicts, evidenceIn, markSettledBy, type NumberStyle } from './numbers.js'

const SAMPLE_ROWS = 1000

export interface Habits {
  readonly numbersIn: (column: number) => Omit<NumberStyle, 'fixed'>
  /** Nothing, if rows differ. */
  readonly cellsPerRow: () => number | undefined
}

export const habitsOf = (
  files: FileHost,
  file: ListedFile,
  { dialect, origin }: CsvLayout,
  columns: ReadonlyArray<Column>
): Habits => {
  const top = once(() => {
    const found: Array<Cells> = []
    for (const { rows } of files.csvBlocks({ file, start: origin, end: Infinity }, dialect)) {
      found.push(...rows.slice(0, SAMPLE_ROWS - found.length))
      if (found.length === SAMPLE_ROWS) break
    }
    return found
  })
  const numeric = columns.filter(({ field }) => ['number', 'other'].includes(kindOf(field)))
  const textsIn = (column: number): ReadonlyArray<string> => top().map((cells) => cells.at(column) ?? '')
  const inFile = once(() => evidenceIn(numeric.flatMap(({ index }) => textsIn(index))))
  return {
    numbersIn: (column) => {
      const inColumn = once(() => evidenceIn(textsIn(column)))
      return {
        inferred: () => markSettledBy(inFile(), dialect.delimiter),
        // Semicolons hint at a country where it is not.
        pointIsUsual: () => dialect.delimiter !== ';' && !contradicts(inFile(), '.'),
        conflictsWith: (mark) => contradicts(inColumn(), mark)
      }
    },
    cellsPerRow: once(() => {
      const counts = new Set(top().flatMap((cells) => (widthOf(cells) === 0 ? [] : [cells.length])))
      return counts.size === 1 ? [...counts][0] : undefined
    })
  }
}
