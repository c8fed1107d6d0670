/** For `singleFile`: tasks write rows alone, and the driver writes the header that they agree on. */
import { invalidData } from '../../algebra/error.js'
import type { FileStatus, FileSystem } from '../../algebra/host.js'
import type { StagedFile } from '../../io/commit/staging.js'
import type { Pieces } from '../format.js'
import { HIGHEST_MAX_RECORD_BYTES } from '../options.js'
import { csvBlocks } from './blocks.js'
import { LineWriter } from './line-writer.js'
import type { SaveAsCsvFileOptions } from './options.js'
import { dialectOf } from './parse.js'
import { columnsIn, type CsvSummary, givenNames, writeCsv } from './write.js'

type Options = SaveAsCsvFileOptions<never>

/** As within one partition, rows may lack fields of the first, and have theirs in any order. */
const fitsUnder = (first: CsvSummary, { names, width }: CsvSummary): boolean => {
  const known = new Set(first.names)
  return names === undefined ? width === first.width : names.every((name) => known.has(name))
}

/** The rows of a piece, with the cells at the given positions. */
function* reordered(
  fileSystem: FileSystem,
  { path, name }: StagedFile,
  positions: ReadonlyArray<number>,
  options: Options
): Generator<Uint8Array, void> {
  const dialect = {
    ...dialectOf(options),
    encoding: 'utf-8',
    maxRecordBytes: HIGHEST_MAX_RECORD_BYTES,
    mostCells: Infinity
  }
  // Its name says how it is compressed.
  const file = { ...(fileSystem.stat(path) as FileStatus), path: name, storedAt: path }
  const writer = new LineWriter({ ...options, escapeFormulas: false })
  for (const { rows } of csvBlocks(fileSystem, { file, start: 0, end: Infinity }, dialect)) {
    for (const { cells, emptyTexts } of rows)
      writer.row(positions.map((at) => (cells[at] === '' && emptyTexts?.includes(at) !== true ? null : cells[at])))
    yield writer.output.takeFrom()
  }
}

/** The columns are those of the first piece that has rows. */
export const csvPieces: Pieces<Options, CsvSummary> = {
  write: (elements, options, write, warn) => writeCsv(elements, { ...options, header: false }, write, warn),
  frame: (pieces, options) => {
    const summaries = pieces.map(({ summary }) => summary).filter(({ width }) => width !== undefined)
    const other = summaries.find((summary) => !fitsUnder(summaries[0], summary))
    if (other !== undefined) {
      const found = `one partition has ${columnsIn(summaries[0])}, and another has ${columnsIn(other)}`
      throw invalidData(`${found}. One file has one header: name its columns in the columns option.`)
    }
    const names = summaries.at(0)?.names ?? givenNames(options)
    if (names === undefined || options.header === false) return {}
    const writer = new LineWriter(options)
    writer.row(names)
    return { head: writer.output.takeFrom() }
  },
  rewrite: (fileSystem, piece, { summary: first }, options) => {
    const { names } = piece.summary
    if (names === undefined || columnsIn(first) === columnsIn(piece.summary)) return undefined
    return reordered(fileSystem, piece, first.names?.map((name) => names.indexOf(name)) ?? [], options)
  }
}
