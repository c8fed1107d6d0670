/** The rows of an open CSV file. */
import type { CsvBlock, CsvDialect, CsvHeadRow, FileSplit } from '../../algebra/host/files.js'
import { linesOf } from '../../algebra/host/text.js'
import { cellsAsTheyAre, cellsOf, type TidyRow, tidyRows } from './csv-rows.js'
import { byLine, byRow, firstEnd, type Framing } from './framing.js'
import { byteBlocks, nextStart, reachFrom, textBlocks } from './records.js'
import { decodeAt, type TextFile } from './text-file.js'

const framingOf = ({ multiline, delimiter }: CsvDialect): Framing => (multiline ? byRow(delimiter) : byLine)

const afterLines = (text: TextFile, count: number): number => {
  let offset = text.origin
  for (let i = 0; i < count && offset < Infinity; i++) offset = nextStart(text, byLine, offset, offset, Infinity)
  return offset
}

export function* csvHead(text: TextFile, dialect: CsvDialect, skipLines: number): Generator<CsvHeadRow, void> {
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
export const csvSplits = (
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

export function* csvBlocks(text: TextFile, { start, end }: FileSplit, dialect: CsvDialect): Generator<CsvBlock, void> {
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
