import type { Ord } from 'fp-ts/lib/Ord.js'
import { positions } from './permute.js'

const DIGIT_BITS = 11
const DIGITS = 2 ** DIGIT_BITS
/** Below this, clearing the counts costs more than comparing would. */
const FEWEST_KEYS = 256
const SIGN = 1 << 31

/** The text of `N.Ord.compare` without spaces, under any names. It captures nothing, so it means the same everywhere. */
const NATURAL_ORDER = /^(?:function\w*)?\((\w+),(?!\1\))(\w+)\)(?:=>|\{return)\(?\1<\2\?-1:\1>\2\?1:0\)?;?\}?$/

/** By its text, since a worker gets a copy, and a bundler rewrites it. */
const isNaturalOrder = (ord: Ord<unknown>): boolean =>
  NATURAL_ORDER.test(Function.prototype.toString.call(ord.compare).replace(/\s/g, ''))

const integerWords = (keys: ReadonlyArray<unknown>): ReadonlyArray<Int32Array> | undefined => {
  const words = new Int32Array(keys.length)
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i]
    if (typeof key !== 'number' || (key | 0) !== key) return undefined
    words[i] = key ^ SIGN
  }
  return [words]
}

const bits = new DataView(new ArrayBuffer(8))

/** A positive double has its sign flipped, and a negative one all its bits. `NaN` has no place in the order. */
const doubleWords = (keys: ReadonlyArray<unknown>): ReadonlyArray<Int32Array> | undefined => {
  const [low, high] = [new Int32Array(keys.length), new Int32Array(keys.length)]
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i]
    if (typeof key !== 'number' || Number.isNaN(key)) return undefined
    bits.setFloat64(0, key === 0 ? 0 : key)
    const flip = key < 0 ? -1 : 0
    high[i] = bits.getInt32(0) ^ (flip | SIGN)
    low[i] = bits.getInt32(4) ^ flip
  }
  return [low, high]
}

/** Words and, beside each, the position of its key. */
interface Entries {
  readonly words: Int32Array
  readonly order: Int32Array
}

const startsOf = (words: Int32Array, shift: number): Int32Array => {
  const starts = new Int32Array(DIGITS + 1)
  for (let at = 0; at < words.length; at++) starts[((words[at] >>> shift) & (DIGITS - 1)) + 1]++
  for (let digit = 1; digit < DIGITS; digit++) starts[digit] += starts[digit - 1]
  return starts
}

const scatter = ({ words, order }: Entries, shift: number, starts: Int32Array, into: Entries): void => {
  for (let at = 0; at < words.length; at++) {
    const to = starts[(words[at] >>> shift) & (DIGITS - 1)]++
    into.words[to] = words[at]
    into.order[to] = order[at]
  }
}

const load = (column: Int32Array, { words, order }: Entries): void => {
  for (let at = 0; at < words.length; at++) words[at] = column[order[at]]
}

/** The positions of the keys in their stable order, with no comparisons, where all are numbers under `N.Ord`. */
export const radixOrder = (keys: ReadonlyArray<unknown>, ord: Ord<unknown>): Int32Array | undefined => {
  if (keys.length < FEWEST_KEYS || typeof keys[0] !== 'number' || !isNaturalOrder(ord)) return undefined
  // Least significant first. Read as unsigned, they order as the keys do.
  const columns = integerWords(keys) ?? doubleWords(keys)
  if (columns === undefined) return undefined
  const empty = (): Int32Array => new Int32Array(keys.length)
  let entries: Entries = { words: columns[0], order: positions(keys.length) }
  let spare: Entries = { words: empty(), order: empty() }
  for (const column of columns) {
    if (column !== columns[0]) load(column, entries)
    for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
      scatter(entries, shift, startsOf(entries.words, shift), spare)
      ;[entries, spare] = [spare, entries]
    }
  }
  return entries.order
}
