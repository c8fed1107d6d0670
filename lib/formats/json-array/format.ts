import * as E from 'fp-ts/lib/Either.js'
import { portableValue } from '../../support/portable.js'
import type { InputFormat } from '../format.js'
import { jsonReaders } from '../json/compiled.js'
import type { DecodeJson } from '../json/decode.js'
import { badRow, elementsOf, type Rows } from '../rows.js'
import { type FileSplit, isSavedPart } from '../splits.js'
import { allocate } from '../text/bytes.js'
import { compiledRows } from '../text/compiled.js'
import { CR, LF, OVERREAD_BYTES } from '../text/cursor.js'
import { byLine } from '../text/framing.js'
import { type RowReading, withinHeap } from '../text/options.js'
import type { ByteBlock } from '../text/records.js'
import { decodeAt, readingText, type TextFile } from '../text/text-file.js'
import { type ElementBlock, elementBlocks } from './elements.js'
import type { JsonFileOptions } from './options.js'

const TAB = 9

/** The elements of a block from `from` up to `to`. */
const rowsIn = (text: TextFile, decode: DecodeJson, block: ElementBlock, from: number, to: number): Rows<unknown> => ({
  length: to - from,
  decodeAt: (i) => {
    const [start, index] = [block.starts[from + i], block.firstIndex + from + i]
    const source = decodeAt(text, block.bytes.subarray(start, block.ends[from + i]), block.offset + start)
    const row = decode(source) ?? E.left({ field: '', problem: 'this is not JSON' })
    if (E.isRight(row)) return row
    const line = text.lineAt(block.offset + start)
    const message = `${text.path}, line ${line}, index ${index}: ${row.left.problem}.`
    return E.left({ ...badRow(text.path, { line, text: source.trimEnd() }, row.left), index, message })
  }
})

/** Each element on a line of its own, at the same offset. A tab, like a line break, is a space that no string may hold. */
const asLines = ({ bytes, offset, ends }: ElementBlock): ByteBlock => {
  const lines = allocate(bytes.length + 1 + OVERREAD_BYTES).subarray(0, bytes.length + 1)
  for (let i = 0; i < bytes.length; i++) lines[i] = bytes[i] === LF || bytes[i] === CR ? TAB : bytes[i]
  for (const end of ends) lines[end] = LF
  return { bytes: lines, offset }
}

/** Files that hold one JSON array. Only a scan from the top finds its elements, so a file is one split. */
export const jsonFormat = portableValue<InputFormat<JsonFileOptions & RowReading, FileSplit>>('formats/json', {
  partitionFolders: true,
  splits: ({ files }) =>
    files.filter((file) => file.size > 0 || !isSavedPart(file)).map((file) => ({ file, start: 0, end: file.size })),
  read: (fileSystem, { file }, options, warn, request) => {
    const { at = [] } = options
    const { decode, readerFor } = jsonReaders('jsonFile', file, options, warn, request)
    const plain = readingText(fileSystem, file, withinHeap(options), function* (text) {
      for (const block of elementBlocks(text, at)) yield rowsIn(text, decode, block, 0, block.ends.length)
    })
    const compiled = readingText(fileSystem, file, withinHeap(options), function* (text) {
      for (const block of elementBlocks(text, at)) {
        let next = 0
        const firstFrom = (offset: number): number => {
          while (block.offset + (block.starts.at(next) ?? Infinity) < offset) next++
          return next
        }
        const general = ({ bytes, offset }: ByteBlock): Rows<unknown> =>
          rowsIn(text, decode, block, firstFrom(offset), firstFrom(offset + bytes.length))
        yield* compiledRows(text, [asLines(block)], byLine, readerFor(text), general)
      }
    })
    return elementsOf('jsonFile', options, request, plain, compiled)
  }
})
