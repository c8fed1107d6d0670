/** The rows of an open CSV file. */
import type { FileSystem } from '../../algebra/host.js'
import type { ListedFile } from '../../io/listing.js'
import { linesOf } from '../../support/lines.js'
import type { RowSource } from '../rows.js'
import type { FileSplit } from '../splits.js'
import { byLine, byRow, firstEnd, type Framing } from '../text/framing.js'
import { byteBlocks, nextStart, reachFrom, textBlocks } from '../text/records.js'
import { decodeAt, readingText, type TextFile, withText } from '../text/text-file.js'
import { cellsAsTheyAre, cellsOf, type CsvDialect, type TidyRow, tidyRows } from './parse.js'

export interface CsvBlock {
  readonly rows: ReadonlyArray<ReadonlyArray<string>>
  readonly sourceOf: (index: number) => RowSource
}

/** A row near the top of a file, with its place in the uncompressed bytes. */
export interface CsvHeadRow extends RowSource {
  readonly cells: ReadonlyArray<string>
  readonly start: number
  readonly end: number
}

const framingOf = ({ multiline, delimiter }: CsvDialect): Framing => (multiline ? byRow(delimiter) : byLine)

const afterLines = (text: TextFile, count: number): number => {
  let offset = text.origin
  for (let i = 0; i < count && offset < Infinity; i++) offset = nextStart(text, byLine, offset, offset, Infinity)
  return offset
}

function* headRows(text: TextFile, dialect: CsvDialect, skipLines: number): Generator<CsvHeadRow, void> {
  const { charset } = text
  const framing = framingOf(dialect)
  let line = skipLines + 1
  for (const { bytes, offset } of byteBlocks(text, framing, afterLines(text, skipLines), Infinity)) {
    const units = charset.units(bytes)
    for (let from = 0; from < bytes.length;) {
      const end = firstEnd(charset, framing(charset), units, from / charset.width, units.length)
      const to = end < 0 ? bytes.length : end * charset.width
      const decoded = decodeAt(text, bytes.subarray(from, to), offset + from)
      const [row] = tidyRows(decoded, dialect)
      const [cells] = cellsOf([row], dialect)
      yield { cells, line, text: row.text, problem: row.problem, start: offset + from, end: offset + to }
      line += linesOf(decoded).length
      from = to
    }
  }
}

/** As with lines, a split gets the rows that start after its start and no later than its end. */
const alignedSplits = (
  text: TextFile,
  splits: ReadonlyArray<FileSplit>,
  dialect: CsvDialect,
  origin: number
): ReadonlyArray<FileSplit> => {
  const framing = framingOf(dialect)
  let reached = origin
  return splits.map(({ file, end }) => {
    const start = reached
    const from = dialect.multiline ? start : end - (end % text.charset.width)
    if (end >= file.size) reached = Infinity
    else if (start <= end) reached = nextStart(text, framing, from, end, reachFrom(text, end))
    return { file, start, end: reached }
  })
}

function* rowBlocks(text: TextFile, { start, end }: FileSplit, dialect: CsvDialect): Generator<CsvBlock, void> {
  for (const block of textBlocks(text, framingOf(dialect), start, end)) {
    let tidied: ReadonlyArray<TidyRow> | undefined
    const tidy = (): ReadonlyArray<TidyRow> => (tidied ??= tidyRows(block.text, dialect))
    yield {
      rows: cellsAsTheyAre(block.text, dialect) ?? cellsOf(tidy(), dialect),
      sourceOf: (index) => {
        const row = tidy()[index]
        return { line: block.firstLine() + row.linesBefore, text: row.text, problem: row.problem }
      }
    }
  }
}

/** A file's rows one at a time, for as long as they are asked for. */
export const csvHead = (
  fileSystem: FileSystem,
  file: ListedFile,
  dialect: CsvDialect,
  skipLines: number
): Iterable<CsvHeadRow> => readingText(fileSystem, file, dialect, (text) => headRows(text, dialect, skipLines))

/**
 * Moves the splits of one file to where rows start, from the row at `origin` on. Whether a line break is
 * within quotes shows only from the top, so this is a pass over the file's bytes.
 */
export const csvSplits = (
  fileSystem: FileSystem,
  splits: ReadonlyArray<FileSplit>,
  dialect: CsvDialect,
  origin: number
): ReadonlyArray<FileSplit> =>
  withText(fileSystem, splits[0].file, dialect, (text) => alignedSplits(text, splits, dialect, origin))

/** The rows of a split that `csvSplits` gave. */
export const csvBlocks = (fileSystem: FileSystem, split: FileSplit, dialect: CsvDialect): Iterable<CsvBlock> =>
  readingText(fileSystem, split.file, dialect, (text) => rowBlocks(text, split, dialect))
