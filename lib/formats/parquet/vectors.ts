/** From all the stored values of a page to one of the engine's vectors, with no bigint or array made for each. */
import { Ascii, RUN_LENGTH } from '../../serialization/ascii.js'
import type { Column } from '../../serialization/layout.js'
import { Numbers, Strings, Vector } from '../../serialization/vector.js'
import { viewOf } from '../../support/bytes.js'
import { once } from '../../support/once.js'
import { slots } from '../../support/packed.js'
import { DAY_MILLIS } from '../codecs/times.js'
import { isAscii } from '../text/bytes.js'
import { JULIAN_DAY_OF_1970 } from './calendar.js'
import { ByteArrays, type Stored } from './encodings.js'

/** Converts a value each time that it is asked for, so rows share no `Date` although their page has a dictionary. */
export class Converted extends Vector {
  constructor(
    private readonly stored: Stored,
    private readonly convert: (stored: never) => unknown
  ) {
    super(stored.length, [], stored instanceof ByteArrays ? stored.bytes.length : stored.byteLength)
  }

  pick(positions: Int32Array): Column {
    const values = slots(positions.length)
    for (let i = 0; i < positions.length; i++) values[i] = this.convert(this.stored.at(positions[i]) as never)
    return values
  }
}

const halvesOf = ({ buffer, byteOffset, length }: BigInt64Array): Int32Array =>
  new Int32Array(buffer, byteOffset, 2 * length)

// Each loop is a function of its own that meets one type of array. It gives false if a value does not fit.
const lowHalves = (halves: Int32Array, into: Int32Array): boolean => {
  for (let i = 0; i < into.length; i++) if ((into[i] = halves[2 * i]) >> 31 !== halves[2 * i + 1]) return false
  return true
}

const divideHalves = (halves: Int32Array, divisor: number, limit: number, into: Float64Array): boolean => {
  for (let i = 0; i < into.length; i++) {
    const unscaled = halves[2 * i + 1] * 2 ** 32 + (halves[2 * i] >>> 0)
    if (Math.abs(unscaled) >= limit) return false
    into[i] = unscaled / divisor
  }
  return true
}

const divideIntegers = (integers: Int32Array, divisor: number, into: Float64Array): boolean => {
  for (let i = 0; i < into.length; i++) into[i] = integers[i] / divisor
  return true
}

const divideBytes = ({ bytes, starts }: ByteArrays, divisor: number, limit: number, into: Float64Array): boolean => {
  for (let i = 0; i < into.length; i++) {
    const end = starts[i + 1]
    let unscaled = starts[i] < end ? -(bytes[starts[i]] >> 7) | 0 : 0
    for (let at = starts[i]; at < end; at++) unscaled = unscaled * 256 + bytes[at]
    // Just inside the limit, a product on the way may have been rounded.
    if (Math.abs(unscaled) + 256 >= limit) return false
    into[i] = unscaled / divisor
  }
  return true
}

/** Signed integers over a power of ten. Nothing, if one of them reaches `limit`. */
export const decimalVector = (stored: Stored, divisor: number, limit: number): Numbers | undefined => {
  if (stored instanceof BigInt64Array && divisor === 1) {
    // V8 keeps small integers in a record itself, and other numbers in boxes.
    const integers = new Int32Array(stored.length)
    if (lowHalves(halvesOf(stored), integers)) return new Numbers(integers)
  }
  const numbers = new Float64Array(stored.length)
  const fits =
    stored instanceof ByteArrays
      ? divideBytes(stored, divisor, limit, numbers)
      : stored instanceof BigInt64Array
        ? divideHalves(halvesOf(stored), divisor, limit, numbers)
        : divideIntegers(stored as Int32Array, divisor, numbers)
  return fits ? new Numbers(numbers) : undefined
}

/** An integer of 64 bits over a divisor of at most a million, rounded down. It is exact wherever a `Date` can be. */
const floorDivide = (view: DataView, at: number, divisor: number): number => {
  const high = view.getInt32(at + 4, true)
  const quotient = Math.floor(high / divisor)
  return quotient * 2 ** 32 + Math.floor(((high - quotient * divisor) * 2 ** 32 + view.getUint32(at, true)) / divisor)
}

/** The most milliseconds that a `Date` can be from 1970. */
export const LATEST_TIME = 8.64e15

/** Whether a page of timestamps has one that is no whole number of milliseconds. */
export const hasFinerTimes = (stored: Stored, perMilli: number): boolean => {
  const step = stored instanceof ByteArrays ? 12 : 8
  const view =
    stored instanceof ByteArrays
      ? viewOf(stored.bytes)
      : new DataView(stored.buffer, stored.byteOffset, stored.byteLength)
  const carry = 2 ** 32 % perMilli
  for (let at = 0, end = step * stored.length; at < end; at += step) {
    const sum = view.getInt32(at + 4, true) * carry + view.getUint32(at, true)
    if (Math.floor(sum / perMilli) * perMilli !== sum) return true
  }
  return false
}

const dateAt = (millis: number): Date => new Date(millis)

/** Timestamps of `INT64` or `INT96`. Nothing, if one is before `earliest` or after `latest`. */
export const timestampVector = (
  stored: Stored,
  perMilli: number,
  earliest: number,
  latest: number
): Vector | undefined => {
  const isInt96 = stored instanceof ByteArrays
  const view = isInt96 ? viewOf(stored.bytes) : new DataView(stored.buffer, stored.byteOffset, stored.byteLength)
  const times = new Float64Array(stored.length)
  for (let i = 0; i < times.length; i++) {
    const midnight = isInt96 ? (view.getInt32(12 * i + 8, true) - JULIAN_DAY_OF_1970) * DAY_MILLIS : 0
    times[i] = midnight + floorDivide(view, isInt96 ? 12 * i : 8 * i, perMilli)
    if (times[i] < earliest || times[i] > latest) return undefined
  }
  return new Converted(times, dateAt)
}

const utf8 = once(() => new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }))

/** Nothing, unless it is UTF-8. */
export const textOf = (bytes: Uint8Array): string | undefined => {
  try {
    return utf8().decode(bytes)
  } catch {
    return undefined
  }
}

/** Finds where each string of a run is in UTF-16. False, if one starts inside a character. */
const fillSpans = (
  { bytes, starts }: ByteArrays,
  run: number,
  from: number,
  to: number,
  spans: Int32Array
): boolean => {
  for (let i = from, units = 0; i < to; i++) {
    if (starts[i] < starts[i + 1] && bytes[starts[i]] >> 6 === 2) return false
    spans[3 * i] = run
    spans[3 * i + 1] = units
    for (let at = starts[i]; at < starts[i + 1]; at++) if (bytes[at] >> 6 !== 2) units += bytes[at] >= 0xf0 ? 2 : 1
    spans[3 * i + 2] = units
  }
  return true
}

/** Nothing, if a value is not UTF-8. */
export const textVector = (stored: ByteArrays): Vector | undefined => {
  const { bytes, starts, length } = stored
  if (isAscii(bytes)) return new Ascii(bytes, starts)
  const [runs, spans] = [Array.of<string>(), new Int32Array(3 * length)]
  for (let from = 0, to = 0; from < length; from = to) {
    do to++
    while (to < length && starts[to + 1] - starts[from] <= RUN_LENGTH)
    const text = textOf(bytes.subarray(starts[from], starts[to]))
    if (text === undefined || !fillSpans(stored, runs.length, from, to, spans)) return undefined
    runs.push(text)
  }
  return new Strings(runs, spans)
}
