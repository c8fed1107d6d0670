/** What the top of a file shows about the rest. Every split looks at the same rows, and only if it has to. */
import type { FileSystem } from '../../algebra/host.js'
import type { ListedFile } from '../../io/listing.js'
import { once } from '../../support/once.js'
import { csvBlocks } from './blocks.js'
import { kindOf } from './cells.js'
import { widthOf } from './columns.js'
import type { Column } from './decode.js'
import type { CsvLayout } from './layout.js'
import { contradicts, type Evidence, evidenceIn, markSettledBy, type NumberStyle, totalEvidence } from './numbers.js'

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
  const top = once(() =>
    [...csvBlocks(fileSystem, { file, start: origin, end: Infinity }, dialect, SAMPLE_ROWS)].flatMap(({ rows }) =>
      rows.map(({ cells }) => cells)
    )
  )
  const numeric = columns.filter(({ field }) => ['number', 'other'].includes(kindOf(field)))
  const evidence = new Map<number, Evidence>()
  const evidenceAt = (column: number): Evidence => {
    const found = evidence.get(column) ?? evidenceIn(top().map((cells) => cells.at(column) ?? ''))
    evidence.set(column, found)
    return found
  }
  const inFile = once(() => totalEvidence(numeric.map(({ index }) => evidenceAt(index))))
  return {
    numbersIn: (column) => {
      return {
        inferred: () => markSettledBy(inFile(), dialect.delimiter),
        // Semicolons hint at a country where it is not.
        pointIsUsual: () => dialect.delimiter !== ';' && !contradicts(inFile(), '.'),
        conflictsWith: (mark) => contradicts(evidenceAt(column), mark)
      }
    },
    cellsPerRow: once(() => {
      const counts = new Set(top().flatMap((cells) => (widthOf(cells) === 0 ? [] : [cells.length])))
      return counts.size === 1 ? [...counts][0] : undefined
    })
  }
}
