/** What the generated JSON reader calls: finding where a value ends, and reading the values that it has no code for. */
import { REJECTED } from '../../schema/validator.js'
import type { BlockCursor } from '../text/cursor.js'
import { type KeepsDigits, NUMBER, oddNumber, type Parsed, parseJson } from './parse.js'

const [SPACE, QUOTE, BACKSLASH, TAB] = [32, 34, 92, 9]

const isHex = (byte: number): boolean => (byte >= 48 && byte <= 57) || ((byte | 32) >= 97 && (byte | 32) <= 102)

const isEscape = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === 117
    ? isHex(bytes[at + 1]) && isHex(bytes[at + 2]) && isHex(bytes[at + 3]) && isHex(bytes[at + 4])
    : '"\\/bfnrt'.includes(String.fromCharCode(bytes[at]))

/** The index after the closing quote of a valid string whose content starts at `from`, or -1. */
export const stringEnd = (bytes: Uint8Array, view: DataView, from: number): number => {
  for (let at = from; ;) {
    const word = view.getInt32(at, true)
    // The high bit of the first byte that is a quote, a backslash or a control character.
    const found =
      (((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101) | (word - 0x20202020)) &
      ~word &
      -0x7f7f7f80
    if (found === 0) {
      at += 4
      continue
    }
    at += (31 - Math.clz32(found & ~(found - 1))) >> 3
    if (bytes[at] === QUOTE) return at + 1
    if (bytes[at] !== BACKSLASH || !isEscape(bytes, at + 1)) return -1
    at += 2
  }
}

/** The index after the value at `from`, if it is one and no deeper than `deepest`, or -1. Whether it is valid is for `JSON.parse` to say. */
export const valueEnd = (bytes: Uint8Array, view: DataView, from: number, deepest: number): number => {
  for (let at = from, depth = 0; ;) {
    const byte = bytes[at]
    // `[` and `{` differ in one bit, as do `]` and `}`.
    const [opens, closes] = [(byte | 32) === 123, (byte | 32) === 125]
    if (depth === 0 && (closes || byte === 44 || byte <= SPACE)) return at
    if (byte < SPACE && byte !== TAB) return -1
    depth += opens ? 1 : closes ? -1 : 0
    at = byte === QUOTE ? stringEnd(bytes, view, at + 1) : at + 1
    if (at < 0 || depth > deepest) return -1
  }
}

/** The value in a range, or `REJECTED`. `fit` settles one that has odd numbers. */
export const parseRange = (
  cursor: BlockCursor,
  start: number,
  end: number,
  keeps: KeepsDigits,
  fit: (parsed: Parsed) => unknown
): unknown => {
  if (cursor.bytes[start] === QUOTE && stringEnd(cursor.bytes, cursor.view, start + 1) === end) {
    const content = cursor.text(start + 1, end - 1)
    if (!content.includes('\\')) return content
  }
  const text = cursor.text(start, end)
  if (/^-?(?:0|[1-9]\d*)\.\d+$/.test(text) && !keeps(text)) return Number(text)
  try {
    const odd = NUMBER.test(text) ? oddNumber(text, keeps) : undefined
    const parsed = odd === undefined ? parseJson(text, keeps) : { value: odd, odd: [odd] }
    return parsed.odd.length === 0 ? parsed.value : fit(parsed)
  } catch {
    return REJECTED
  }
}
