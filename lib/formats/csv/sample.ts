/** What the rows of one file show about its numbers. Each part is computed when it is first asked for. */
import type { FileSystem } from '../../algebra/host.js'
import type { ListedFile } from '../../io/listing.js'
import type { Schema } from '../../schema/schema.js'
import { accepts } from '../../schema/shape.js'
import { once } from '../../support/once.js'
import { memoOfFile } from '../memo.js'
import { isSavedPart } from '../splits.js'
import { type CsvBlock, csvBlocks } from './blocks.js'
import { cellKindOf } from './cells.js'
import { rowShapeOf, widthOf } from './columns.js'
import { type BoundColumn, readColumns } from './decode.js'
import type { CsvLayout } from './layout.js'
import { type Evidence, evidenceIn, totalEvidence } from './numbers.js'

/** How many rows make the top of a file. */
const TOP_ROWS = 1000

/** The evidence of each column that may hold numbers, by its position. */
export type FileEvidence = ReadonlyMap<number, Evidence>

/** A file, to be looked through apart from the reading of a split. */
export interface CsvSample {
  readonly path: string
  readonly layout: CsvLayout
  readonly columns: ReadonlyArray<BoundColumn>
  readonly blocks: () => Iterable<CsvBlock>
  readonly inTop: () => FileEvidence
  readonly inWhole: () => FileEvidence
  /** At the top. Nothing, if rows differ. */
  readonly cellsPerRow: () => number | undefined
}

/** The next split of the file then need not find them again. */
const findings = /* @__PURE__ */ memoOfFile((): { inTop?: FileEvidence; inWhole?: FileEvidence } => ({}))

/** One column of a block. */
export const cellsAt = ({ rows }: CsvBlock, column: number): ReadonlyArray<string> =>
  rows.map(({ cells }) => cells.at(column) ?? '')

/** Reads nothing until the sample is used. */
export const sampleOf = (fileSystem: FileSystem, file: ListedFile, layout: CsvLayout, schema: Schema): CsvSample => {
  const columns = readColumns(rowShapeOf(schema), layout.columns)
  const blocks = (most?: number): Iterable<CsvBlock> =>
    csvBlocks(fileSystem, { file, start: layout.origin, end: Infinity }, layout.dialect, most)
  // A save writes no number with a comma, so `1,2` in a column that takes such text is no evidence.
  const numbersAt = (block: CsvBlock, { index, field }: BoundColumn): ReadonlyArray<string> =>
    isSavedPart(file) && cellKindOf(field) === 'other'
      ? cellsAt(block, index).filter((text) => !(/^[-\d.]*,[\d.,]*$/.test(text) && accepts(field.schema, text)))
      : cellsAt(block, index)
  const evidenceOf = (most?: number): FileEvidence => {
    const numeric = columns.filter(({ field }) => ['number', 'other'].includes(cellKindOf(field)))
    const totals = new Map(numeric.map(({ index }) => [index, totalEvidence([])]))
    for (const block of blocks(most))
      for (const column of numeric)
        totals.set(
          column.index,
          totalEvidence([totals.get(column.index) as Evidence, evidenceIn(numbersAt(block, column))])
        )
    return totals
  }
  const known = findings(file)
  return {
    path: file.path,
    layout,
    columns,
    blocks,
    inTop: () => (known.inTop ??= evidenceOf(TOP_ROWS)),
    inWhole: () => (known.inWhole ??= evidenceOf()),
    cellsPerRow: once(() => {
      const counts = new Set<number>()
      for (const { rows } of blocks(TOP_ROWS))
        for (const { cells } of rows) if (widthOf(cells) > 0) counts.add(cells.length)
      return counts.size === 1 ? [...counts][0] : undefined
    })
  }
}
