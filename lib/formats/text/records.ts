/** Cuts an open text file into blocks of whole records. */
import { Failure } from '../../algebra/error.js'
import { concatBytes } from '../../support/bytes.js'
import { tooLarge } from '../errors.js'
import type { FileSplit } from '../splits.js'
import { allocate } from './bytes.js'
import { OVERREAD_BYTES } from './cursor.js'
import { byLine, firstEnd, type Framing, settledLength } from './framing.js'
import { decodeAt, position, type TextFile } from './text-file.js'

/** Some whole lines or rows. Finding a line number can cost a pass over the file, so it is done on demand. */
export interface TextBlock {
  readonly text: string
  readonly firstLine: () => number
}

/** A record that grows past this is measured before more of it is held. */
const LONG_RECORD_BYTES = 1024 * 1024

/** CRLF in UTF-16. */
const LONGEST_BREAK = 4

/**
 * The start of the first record that starts after `past`, or `Infinity` if there is none by `limit`.
 * It scans from `from`, and holds one chunk at a time.
 */
export const nextStart = (text: TextFile, framing: Framing, from: number, past: number, limit: number): number => {
  const { charset } = text
  const scan = framing.scanner(charset)
  const isFar = past - from > text.mostChunkBytes
  const buffer = allocate(Math.max(isFar ? text.mostChunkBytes : text.chunkBytes, LONGEST_BREAK))
  for (let offset = from; offset <= limit;) {
    const length = text.read(buffer, offset)
    const units = charset.units(buffer.subarray(0, length))
    const settled = length < buffer.length ? units.length : settledLength(charset, units)
    const before = Math.max(0, Math.min(settled, Math.floor((past - offset) / charset.width)))
    if (before > 0) scan(units, 0, before)
    const end = firstEnd(charset, framing, scan, units, before, settled)
    if (end >= 0) return offset + end * charset.width
    if (length < buffer.length) break
    offset += settled * charset.width
  }
  return Infinity
}

/** No record that starts by `offset` and is within the limit ends later than this. */
export const reachFrom = (text: TextFile, offset: number): number => offset + text.maxRecordBytes + LONGEST_BREAK

const OTHER_CAUSES = {
  line: '',
  row: ', or look for a quote that is never closed',
  record: ', or check the recordDelimiter'
}

const tooLong = (text: TextFile, framing: Framing, offset: number): Failure =>
  tooLarge(
    text.path,
    offset,
    `${position(text, text.lineAt(offset), offset)}: this ${framing.noun} is longer than ` +
      `${text.maxRecordBytes} bytes. Raise maxRecordBytes${OTHER_CAUSES[framing.noun]}.`
  )

/** The bytes of the first record, without its line break. */
const firstLength = ({ charset }: TextFile, framing: Framing, bytes: Uint8Array): number => {
  const units = charset.units(bytes)
  const end = firstEnd(charset, framing, framing.scanner(charset), units, 0, units.length)
  if (end < 0) return bytes.length
  const crlf = units[end - 1] === charset.unitOf('\n') && units[end - 2] === charset.unitOf('\r')
  return (end - (framing.delimiter?.length ?? (crlf ? 2 : 1))) * charset.width
}

const overruns = (text: TextFile, framing: Framing, offset: number): boolean => {
  const reach = reachFrom(text, offset)
  return text.read(new Uint8Array(1), reach) > 0 && nextStart(text, framing, offset, offset, reach) > reach
}

/** Whole records, not yet decoded. */
export interface ByteBlock {
  /** Valid until the next block is asked for. */
  readonly bytes: Uint8Array
  readonly offset: number
}

const withRoomToOverread = (length: number): Uint8Array => allocate(length + OVERREAD_BYTES).subarray(0, length)

/** The records from one record's start up to another's. */
export function* byteBlocks(text: TextFile, framing: Framing, from: number, to: number): Generator<ByteBlock, void> {
  const { charset, maxRecordBytes } = text
  const scan = framing.scanner(charset)
  // With reads no longer than the limit, only the first record of a block can exceed it.
  let step = Math.min(text.chunkBytes, maxRecordBytes)
  let buffer = withRoomToOverread(2 * step)
  let offset = from
  let filled = 0
  let scanned = 0
  const block = (length: number): ByteBlock => {
    const bytes = buffer.subarray(0, length)
    if (length <= maxRecordBytes || firstLength(text, framing, bytes) <= maxRecordBytes) return { bytes, offset }
    throw tooLong(text, framing, offset)
  }
  while (offset + filled < to) {
    if (filled + step > buffer.length) {
      const measurable = filled > LONG_RECORD_BYTES && !text.compressed
      if (measurable && overruns(text, framing, offset)) throw tooLong(text, framing, offset)
      const larger = withRoomToOverread(Math.min(2 * (filled + step), reachFrom(text, step)))
      larger.set(buffer.subarray(0, filled))
      buffer = larger
    }
    const count = text.read(buffer.subarray(filled, Math.min(filled + step, to - offset)), offset + filled)
    if (count === 0) break
    if (count === step) step = Math.min(2 * step, text.mostChunkBytes, maxRecordBytes)
    filled += count
    const units = charset.units(buffer.subarray(0, filled))
    const settled = settledLength(charset, units)
    const end = scan(units, scanned, settled)
    scanned = settled
    if (end > 0) {
      const length = end * charset.width
      yield block(length)
      buffer.copyWithin(0, length, filled)
      offset += length
      filled -= length
      scanned -= end
    } else if (filled > reachFrom(text, 0)) throw tooLong(text, framing, offset)
  }
  if (filled > 0) yield block(filled)
}

/** Decodes a block. */
export const textOf = (text: TextFile, { bytes, offset }: ByteBlock): TextBlock => ({
  text: decodeAt(text, bytes, offset),
  firstLine: () => text.lineAt(offset)
})

/** As `byteBlocks`, decoded. */
export function* textBlocks(text: TextFile, framing: Framing, from: number, to: number): Generator<TextBlock, void> {
  for (const block of byteBlocks(text, framing, from, to)) yield textOf(text, block)
}

/** Hadoop's rule: a split has the lines that start after its start and no later than its end. */
const lineRange = (text: TextFile, { file, start, end }: FileSplit): readonly [number, number] => {
  const lineAfter = (offset: number, limit: number): number =>
    nextStart(text, byLine, offset - (offset % text.charset.width), offset, limit)
  const from = start === 0 ? text.origin : lineAfter(start, end)
  if (start > 0 && from > end) return [0, 0]
  return [from, end >= file.size ? Infinity : lineAfter(end, reachFrom(text, Math.max(end, from)))]
}

/** The lines that belong to a split, by Hadoop's rule. */
export const lineBlocks = (text: TextFile, split: FileSplit): Iterable<ByteBlock> =>
  byteBlocks(text, byLine, ...lineRange(text, split))

/** All of a file, unless it is longer than `maxRecordBytes`. */
export const wholeText = (text: TextFile, file: FileSplit['file']): string => {
  const chunks: Array<Uint8Array> = []
  const refuseAbove = (length: number): void => {
    if (length <= text.maxRecordBytes) return
    const cure = 'Raise maxRecordBytes, or read it by lines with textFile.'
    throw tooLarge(text.path, 0, `${text.path} is longer than ${text.maxRecordBytes} bytes. ${cure}`)
  }
  if (!text.compressed) refuseAbove(file.size - text.origin)
  for (let length = 0, more = true; more;) {
    const chunk = allocate(text.compressed ? text.chunkBytes : file.size + 1)
    const count = text.read(chunk, text.origin + length)
    chunks.push(chunk.subarray(0, count))
    refuseAbove((length += count))
    more = count === chunk.length
  }
  return decodeAt(text, chunks.length === 1 ? chunks[0] : concatBytes(chunks), text.origin)
}
