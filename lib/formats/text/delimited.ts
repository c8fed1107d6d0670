/** Records that end in a delimiter of the user's choice, as under Hadoop's `textinputformat.record.delimiter`. */
import { invalidArgument } from '../../algebra/error.js'
import { detached } from '../../support/detach.js'
import type { FileSplit } from '../splits.js'
import { allocate } from './bytes.js'
import type { Framing } from './framing.js'
import { nextStart, reachFrom, textBlocks } from './records.js'
import type { TextFile } from './text-file.js'

/** In Shift_JIS, GBK and their like, any byte from `0` on can be the second half of a character. */
const unitsOf = ({ charset, path }: TextFile, delimiter: string): ReadonlyArray<number> => {
  if (charset.name === 'utf-8') return [...new TextEncoder().encode(delimiter)]
  const characters = delimiter.split('')
  const highest = charset.width === 2 ? '\uffff' : charset.isAsciiSafe ? '\x7f' : '/'
  if (characters.every((character) => character <= highest)) return characters.map(charset.unitOf)
  throw invalidArgument(
    `the recordDelimiter ${JSON.stringify(delimiter)} cannot be found in ${charset.name} text. Convert ${path} to UTF-8.`
  )
}

/** For each number of matched units, how many still match after a mismatch (Knuth, Morris and Pratt). */
const fallbacksOf = (delimiter: ReadonlyArray<number>): ReadonlyArray<number> => {
  const fallbacks = [0, 0]
  for (let i = 1, matched = 0; i < delimiter.length; i++) {
    while (matched > 0 && delimiter[i] !== delimiter[matched]) matched = fallbacks[matched]
    if (delimiter[i] === delimiter[matched]) matched++
    fallbacks.push(matched)
  }
  return fallbacks
}

const byDelimiter = (delimiter: ReadonlyArray<number>): Framing => ({
  noun: 'record',
  delimiter,
  scanner: () => {
    const fallbacks = fallbacksOf(delimiter)
    let matched = 0
    return (units, from, to) => {
      let end = -1
      for (let i = from; i < to; i++) {
        while (matched > 0 && units[i] !== delimiter[matched]) matched = fallbacks[matched]
        if (units[i] !== delimiter[matched] || ++matched < delimiter.length) continue
        end = i + 1
        matched = 0
      }
      return end
    }
  }
})

/**
 * The nearest place at or before `offset` that no occurrence of the delimiter spans. A scan from there finds the same
 * ends as one from the top, even where occurrences overlap, as those of `\n\n` do in three line breaks.
 */
const scanStart = (text: TextFile, delimiter: ReadonlyArray<number>, offset: number): number => {
  const { charset, origin } = text
  const reach = (delimiter.length - 1) * charset.width
  const around = allocate(2 * reach)
  for (let at = Math.max(origin, offset - (offset % charset.width)); ;) {
    const from = Math.max(origin, at - reach)
    const units = charset.units(around.subarray(0, text.read(around, from)))
    const found = from + charset.width * units.findIndex((_, i) => delimiter.every((unit, j) => units[i + j] === unit))
    if (found < from || found >= at) return at
    at = found
  }
}

/** As in Hadoop, a record is in the split where the delimiter before it starts. */
export function* delimitedRecords(
  text: TextFile,
  { file, start, end }: FileSplit,
  recordDelimiter: string
): Generator<ReadonlyArray<string>, void> {
  const delimiter = unitsOf(text, recordDelimiter)
  const framing = byDelimiter(delimiter)
  const recordAfter = (offset: number, limit: number): number => {
    const past = offset + delimiter.length * text.charset.width - 1
    return nextStart(text, framing, scanStart(text, delimiter, offset), past, limit + past - offset)
  }
  const from = start === 0 ? text.origin : recordAfter(start, end)
  if (start > 0 && from - delimiter.length * text.charset.width >= end) return
  const to = end >= file.size ? Infinity : recordAfter(end, reachFrom(text, Math.max(end, from)))
  for (const block of textBlocks(text, framing, from, to)) {
    const records = block.text.split(recordDelimiter)
    if (records.at(-1) === '') records.pop()
    yield records.map(detached)
  }
}
