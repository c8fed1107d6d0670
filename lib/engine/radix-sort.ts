import * as N from 'fp-ts/lib/number.js'
import type { Ord } from 'fp-ts/lib/Ord.js'
import type { PairPage } from './pages.js'

const DIGIT_BITS = 11
const DIGITS = 2 ** DIGIT_BITS
/** Below this, clearing the counts costs more than comparing would. */
const FEWEST_KEYS = 256
const SIGN = 1 << 31

/** By its text, since a worker has its own copy. That text captures nothing, so it means the same everywhere. */
const isNaturalOrder = (ord: Ord<unknown>): boolean =>
  Function.prototype.toString.call(ord.compare) === N.Ord.compare.toString()

/** Each key with its position after it, the sign flipped so that bits order as numbers do. */
const entriesOf = (keys: ReadonlyArray<unknown>): Int32Array | undefined => {
  const entries = new Int32Array(2 * keys.length)
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i]
    if (typeof key !== 'number' || !Object.is(key | 0, key)) return undefined
    entries[2 * i] = key ^ SIGN
    entries[2 * i + 1] = i
  }
  return entries
}

const countDigits = (entries: Int32Array, shift: number, counts: Int32Array): void => {
  for (let at = 0; at < entries.length; at += 2) counts[((entries[at] >>> shift) & (DIGITS - 1)) + 1] += 2
}

const scatter = (entries: Int32Array, shift: number, starts: Int32Array, into: Int32Array): void => {
  for (let at = 0; at < entries.length; at += 2) {
    const digit = (entries[at] >>> shift) & (DIGITS - 1)
    const to = starts[digit]
    starts[digit] = to + 2
    into[to] = entries[at]
    into[to + 1] = entries[at + 1]
  }
}

const arrange = (
  entries: Int32Array,
  values: ReadonlyArray<unknown>,
  keys: Array<unknown>,
  moved: Array<unknown>
): void => {
  for (let i = 0; i < keys.length; i++) {
    keys[i] = entries[2 * i] ^ SIGN
    moved[i] = values[entries[2 * i + 1]]
  }
}

/** A stable sort with no comparisons, where all keys are 32-bit integers under `N.Ord`. Then it uses up `keys`. */
export const sortIntegerPairs = (
  keys: Array<unknown>,
  values: ReadonlyArray<unknown>,
  ord: Ord<unknown>
): PairPage | undefined => {
  let entries =
    keys.length >= FEWEST_KEYS && typeof keys[0] === 'number' && isNaturalOrder(ord) ? entriesOf(keys) : undefined
  if (entries === undefined) return undefined
  let spare: Int32Array = new Int32Array(entries.length)
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    const starts = new Int32Array(DIGITS + 1)
    countDigits(entries, shift, starts)
    for (let digit = 1; digit < DIGITS; digit++) starts[digit] += starts[digit - 1]
    scatter(entries, shift, starts, spare)
    ;[entries, spare] = [spare, entries]
  }
  const moved = values.slice()
  arrange(entries, values, keys, moved)
  return { items: keys, values: moved }
}
