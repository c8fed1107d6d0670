/** Files that were joined end to end have a header further down, which may order the columns another way. */
import { describe } from '../../support/describe.js'
import { badHeader } from '../errors.js'
import type { Warn } from '../format.js'
import type { RowSource } from '../rows.js'
import { encodeUtf8 } from '../text/bytes.js'
import type { BlockCursor } from '../text/cursor.js'
import type { CsvLayout } from './layout.js'
import type { Cells } from './parse.js'

/** Looks for rows that have the names of the header. */
export interface HeaderFinder {
  /** Only a row of at most this many bytes is one to warn of. */
  readonly longest: number
  /** False if the row in a range is not. */
  readonly mayBeHeader: (cursor: BlockCursor, start: number, end: number) => boolean
  /** For a row that the codec accepts. It could be data, so the first with those names is only warned of. */
  readonly inspect: (cells: Cells, source: () => RowSource) => void
  /** For a row that the codec rejects. Throws if it has the names in another order, as the rows below it would be misread. */
  readonly isRepeat: (cells: Cells, source: () => RowSource) => boolean
}

/** The same in any order of the cells, and with any quotes and spaces. */
const checksum = (bytes: Uint8Array, start: number, end: number, highest: number): number => {
  let sum = 0
  for (let i = start; i < end; i++) if (bytes[i] > 34 && bytes[i] <= highest) sum = (sum + bytes[i] * bytes[i]) | 0
  return sum
}

const APART = 'If files were joined, read them apart: a folder of them is one input'

/** With no `warn`, rows that the codec accepts are not looked at. */
export const headerFinder = (
  path: string,
  { header = [], dialect }: CsvLayout,
  warn: Warn | undefined
): HeaderFinder => {
  const names = header.map((name) => name.trim())
  const sorted = (cells: Cells): string => JSON.stringify(cells.map((cell) => cell.trim()).sort())
  const hasNames = (cells: Cells): boolean =>
    cells.length === names.length && cells.some((cell) => cell.trim() === names[0]) && sorted(cells) === sorted(names)
  const isInOrder = (cells: Cells): boolean => names.every((name, index) => name === cells.at(index)?.trim())
  const line = encodeUtf8(names.join(dialect.delimiter))
  // In another encoding only the bytes of ASCII are the same.
  const [ofUtf8, ofAscii] = [0xff, 0x7f].map((highest) => checksum(line, 0, line.length, highest))
  let isActive = warn !== undefined && names.length > 0
  return {
    longest: isActive ? line.length + 4 * names.length : 0,
    mayBeHeader: ({ bytes, charset }, start, end) => {
      if (charset.name !== 'utf-8') return isActive && checksum(bytes, start, end, 0x7f) === ofAscii
      // Each of the files that were joined may have had a byte-order mark.
      const from = bytes[start] === 0xef && bytes[start + 1] === 0xbb ? start + 3 : start
      return isActive && checksum(bytes, from, end, 0xff) === ofUtf8
    },
    inspect: (cells, source) => {
      if (!isActive || !hasNames(cells)) return
      isActive = false
      const order = isInOrder(cells) ? '' : ' in another order'
      warn?.(
        `csvFile: ${path}, line ${source().line} has the names of the header${order}, and is read as a row. ${APART}.`
      )
    },
    isRepeat: (cells, source) => {
      if (header.length === 0) return false
      if (isInOrder(cells) || !hasNames(cells)) return isInOrder(cells)
      const { line, text } = source()
      throw badHeader(path, `line ${line} is a header with the columns in another order: ${describe(text)}. ${APART}`)
    }
  }
}
