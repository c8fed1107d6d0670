/** What the top of a file shows about the rest. Every split looks at the same rows, and only if it has to. */
import type { FileHost, ListedFile } from '../../../algebra/host/files.js'
import { kindOf } from './cells.js'
import { widthOf } from './columns.js'
import type { Cells, Column } from './decode.js'
import type { CsvLayout } from './layout.js'
import { type DecimalMark, markShownBy } from './numbers.js'

const SAMPLE_ROWS = 1000

export interface Habits {
  readonly decimalMark: () => DecimalMark | undefined
  /** Nothing, if rows differ. */
  readonly cellsPerRow: () => number | undefined
}

export const once = <A>(compute: () => A): (() => A) => {
  let known: { readonly value: A } | undefined
  return () => (known ??= { value: compute() }).value
}

export const habitsOf = (
  files: FileHost,
  file: ListedFile,
  { dialect, origin }: CsvLayout,
  columns: ReadonlyArray<Column>
): Habits => {
  const sample = <A>(f: (cells: Cells) => ReadonlyArray<A>): ReadonlyArray<A> => {
    const found: Array<ReadonlyArray<A>> = []
    for (const { rows } of files.csvBlocks({ file, start: origin, end: Infinity }, dialect)) {
      found.push(...rows.slice(0, SAMPLE_ROWS - found.length).map(f))
      if (found.length === SAMPLE_ROWS) break
    }
    return found.flat()
  }
  const numeric = columns.filter(({ field }) => ['number', 'other'].includes(kindOf(field)))
  return {
    decimalMark: once(() => markShownBy(sample((cells) => numeric.map(({ index }) => cells.at(index) ?? '')))),
    cellsPerRow: once(() => {
      const counts = new Set(sample((cells) => (widthOf(cells) === 0 ? [] : [cells.length])))
      return counts.size === 1 ? [...counts][0] : undefined
    })
  }
}
