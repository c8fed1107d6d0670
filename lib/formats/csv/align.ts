/** Moves the splits of a file to where rows start. Runs on the driver. */
import type { FileSystem } from '../../algebra/host.js'
import type { FileSplit } from '../splits.js'
import { byLine } from '../text/framing.js'
import { nextStart, reachFrom } from '../text/records.js'
import { type TextFile, withText } from '../text/text-file.js'
import { framingOf } from './framing.js'
import type { CsvDialect } from './parse.js'

/** How far before a boundary to look for quotes that settle it. */
const LOOK_BACK_BYTES = 32 * 1024

const lineAfter = (text: TextFile, offset: number, limit: number): number =>
  nextStart(text, byLine, offset - (offset % text.charset.width), offset, limit)

/**
 * The start of the first row after `past`, given that one starts at `known`. A line shortly before `past` starts either
 * a row or within quotes, and in a file with quotes both lead to the same row. Otherwise the bytes from `known` on are
 * searched for quotes, at the speed of a read.
 */
const rowAfter = (text: TextFile, dialect: CsvDialect, known: number, past: number): number => {
  const reach = reachFrom(text, past)
  if (!dialect.multiline) return lineAfter(text, past, reach)
  if (past - known > 2 * LOOK_BACK_BYTES) {
    const line = lineAfter(text, past - LOOK_BACK_BYTES, past)
    const assuming = (start: 'cellStart' | 'quoted'): number =>
      nextStart(text, framingOf(dialect, start), line, past, past + LOOK_BACK_BYTES)
    const start = line <= past ? assuming('cellStart') : Infinity
    if (start < Infinity && start === assuming('quoted')) return start
  }
  return nextStart(text, framingOf(dialect), known, past, reach)
}

/** As with lines, a split gets the rows that start after its start and no later than its end. */
export const alignedSplits = (
  fileSystem: FileSystem,
  splits: ReadonlyArray<FileSplit>,
  dialect: CsvDialect,
  origin: number
): ReadonlyArray<FileSplit> => {
  if (splits.length === 1) return [{ file: splits[0].file, start: origin, end: Infinity }]
  return withText(fileSystem, splits[0].file, dialect, (text) => {
    let reached = origin
    return splits.map(({ file, end }) => {
      const start = reached
      if (end >= file.size) reached = Infinity
      else if (start <= end) reached = rowAfter(text, dialect, start, end)
      return { file, start, end: reached }
    })
  })
}
