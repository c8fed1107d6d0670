/** What the top of a file shows about the rest. Every split looks at the same rows, and only if it has to. */
import type { FileSystem } from '../../algebra/host.js'
import type { ListedFile } from '../../io/listing.js'
import { once } from '../../support/once.js'
import { csvBlocks } from './blocks.js'
import { kindOf } from './cells.js'
import { widthOf } from './columns.js'
import type { Cells, Column } from './decode.js'
import type { CsvLayout } from './layout.js'
import { contradicts, evidenceIn, markSettledBy, type NumberStyle } from './numbers.js'

const SAMPLE_ROWS = 1000

export interface Sample {
  readonly numbersIn: (column: number) => Omit<NumberStyle, 'fixed'>
  /** Nothing, if rows differ. */
  readonly cellsPerRow: () => number | undefined
}

export const sampleOf = (
  fileSystem: FileSystem,
  file: ListedFile,
  { dialect, origin }: CsvLayout,
  columns: ReadonlyArray<Column>
): Sample => {
  const top = once(() => {
    const found: Array<Cells> = []
    for (const { rows } of csvBlocks(fileSystem, { file, start: origin, end: Infinity }, dialect)) {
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
