/** A column of strings: their lengths, then their text, joined into runs. */
import { check, type Reader, type Writer } from './bytes.js'
import type { Column } from './layout.js'
import { readIntegers, writeIntegers } from './numbers.js'
import { integerSlots } from './packed.js'
import { Strings } from './vector.js'

/** A decoded string keeps its whole run alive, so runs are short. */
const RUN_LENGTH = 1 << 14
/** Beyond this, the UTF-8 of one string could be more than a decoder accepts. */
const LONGEST_UTF8 = 1 << 27
const UNITS_PER_CALL = 1 << 12

const UTF8 = 0
const UTF16 = 1

const encoder = new TextEncoder()
const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

export const allStrings = (column: Column): column is ReadonlyArray<string> => {
  for (let i = 0; i < column.length; i++) if (typeof column[i] !== 'string') return false
  return true
}

/** UTF-8 cannot hold half of a surrogate pair. */
export const isWellFormed = (text: string): boolean =>
  (text as unknown as { readonly isWellFormed: () => boolean }).isWellFormed()

const writeRun = (writer: Writer, text: string): void => {
  if (text.length <= LONGEST_UTF8 && isWellFormed(text)) {
    writer.byte(UTF8)
    const at = writer.claim(4 + text.length * 3)
    const { written } = encoder.encodeInto(text, writer.bytes.subarray(at + 4, writer.length))
    writer.view.setUint32(at, written, true)
    writer.length = at + 4 + written
  } else {
    writer.byte(UTF16)
    writer.uint32(text.length * 2)
    const at = writer.claim(text.length * 2)
    for (let i = 0; i < text.length; i++) writer.view.setUint16(at + 2 * i, text.charCodeAt(i), true)
  }
}

const readRun = (reader: Reader): string => {
  const encoding = reader.byte()
  const size = reader.uint32()
  if (encoding === UTF8) return decoder.decode(reader.take(size))
  check(encoding === UTF16 && size % 2 === 0, 'text has an unknown encoding')
  const units = new Uint16Array(reader.take(size).slice().buffer)
  let text = ''
  for (let at = 0; at < units.length; at += UNITS_PER_CALL) {
    text += String.fromCharCode(...units.subarray(at, at + UNITS_PER_CALL))
  }
  return text
}

export const writeStrings = (writer: Writer, strings: ReadonlyArray<string>): void => {
  const lengths = integerSlots(strings.length)
  for (let i = 0; i < strings.length; i++) lengths[i] = strings[i].length
  writeIntegers(writer, lengths)
  for (let start = 0, end = 0; start < strings.length; start = end) {
    let length = lengths[end++]
    while (end < strings.length && length + lengths[end] <= RUN_LENGTH) length += lengths[end++]
    writer.uint32(end - start)
    writeRun(writer, strings.slice(start, end).join(''))
  }
}

export const readStrings = (reader: Reader, count: number): Strings => {
  const lengths = readIntegers(reader, count)
  const runs: Array<string> = []
  const spans = new Int32Array(3 * count)
  for (let i = 0; i < count;) {
    const end = i + reader.uint32()
    check(end <= count, 'a run of text has too many strings')
    const text = readRun(reader)
    const run = runs.push(text) - 1
    let at = 0
    for (; i < end && lengths[i] >= 0; i++) {
      spans[3 * i] = run
      spans[3 * i + 1] = at
      spans[3 * i + 2] = at += lengths[i]
    }
    check(i === end && at === text.length, 'the lengths of strings do not add up')
  }
  return new Strings(runs, spans)
}
