/** Digits that a file has, and that the type of a field cannot hold. */
import { withoutSecrets } from '../io/path.js'
import { describe } from '../support/describe.js'
import type { Warn } from './format.js'

const [MINUS, POINT, ZERO, LETTER_E] = [45, 46, 48, 101]

/** A double tells apart all decimals of this many digits, and holds each such whole number. */
export const EXACT_DIGITS = 15

/** All that are exact, so dividing an exact number by one rounds as `Number` does. */
export const POWERS_OF_TEN = /* @__PURE__ */ Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`))

/** The upper 26 bits of a double (Veltkamp). The product of two such halves is exact. */
const upperHalf = (x: number): number => 134217729 * x - (134217729 * x - x)

/**
 * True if the value is less than half a unit of the last digit away from the text. Most doubles
 * that a program prints are 17 such digits, and this spares printing each again.
 */
const isSurelyNearest = (text: string, value: number): boolean => {
  let high = 0
  let low = 0
  let lowDigits = 0
  let point = -1
  let i = text.charCodeAt(0) === MINUS ? 1 : 0
  for (; i < text.length; i++) {
    const code = text.charCodeAt(i)
    if (code === POINT) point = i
    else if (code < ZERO || code > ZERO + 9) break
    else if (high < 1e8) high = 10 * high + code - ZERO
    else {
      low = 10 * low + code - ZERO
      lowDigits++
    }
  }
  const exponent = i === text.length ? 0 : (text.charCodeAt(i) | 32) === LETTER_E ? Number(text.slice(i + 1)) : NaN
  const decimals = (point < 0 ? 0 : i - point - 1) - exponent
  if (!(decimals >= 0 && decimals < POWERS_OF_TEN.length && lowDigits <= 9)) return false
  // Dekker's product: `product + error` is the scaled value, exactly.
  const size = Math.abs(value)
  const scale = POWERS_OF_TEN[decimals]
  const product = size * scale
  const a = upperHalf(size)
  const b = upperHalf(scale)
  const error = a * b - product + a * (scale - b) + (size - a) * b + (size - a) * (scale - b)
  return Math.abs(product - high * POWERS_OF_TEN[lowDigits] - low + error) < 0.499
}

/** The digits of a number in any spelling, without the zeros at either end. */
export const significant = (text: string): string => {
  const digits = text.split(/e/i, 1)[0].replace(/^[^1-9]*|\D/g, '')
  let end = digits.length
  while (digits[end - 1] === '0') end--
  return digits.slice(0, end)
}

/** Whether `value`, which is `Number(text)`, prints with other digits than the text has. */
export const isRounded = (text: string, value: number): boolean => {
  if (isSurelyNearest(text, value)) return false
  const digits = significant(text)
  if (value === 0 || !Number.isFinite(value)) return digits !== ''
  if (digits.length <= EXACT_DIGITS || digits === significant(String(value))) return false
  return digits.length > 100 || digits !== significant(value.toPrecision(digits.length))
}

/** A long whole number is most often an identifier, and two of them must not become one. */
export const losesDigits = (digits: string, value: number): boolean =>
  !Number.isFinite(value) ||
  (!Number.isSafeInteger(value) &&
    /^[+-]?\d+$/.test(digits) &&
    BigInt(digits) !== BigInt(value) &&
    digits !== String(value))

/** Whether text has a time of day with digits below the millisecond. */
export const hasMicros = (text: string): boolean => /:\d\d\.\d{3,30}?[1-9]/.test(text)

/** Warns of the first number and the first time in a split that lose digits. A run gives equal warnings once. */
export class Roundings {
  seeksNumbers = true
  seeksTimes = true
  private readonly warn: (field: string, problem: string) => void

  constructor(operator: string, paths: ReadonlyArray<string> | undefined, warn: Warn) {
    this.warn = (field, problem) =>
      warn(
        `${operator}: ${withoutSecrets(paths ?? [])}: ${field === '' ? 'the input' : `field ${describe(field)}`} has ${problem}.`
      )
  }

  /** The number that decimal text is read as. */
  number(text: string, field: string): number {
    const value = Number(text)
    if (!this.seeksNumbers || !isRounded(text, value)) return value
    this.seeksNumbers = false
    this.warn(
      field,
      'more digits than a number holds, and is rounded. To keep them, read it with Codecs.decimal(precision, scale)'
    )
    return value
  }

  /** Text that is read as a `Date`. */
  time(text: string, field: string): void {
    if (!this.seeksTimes || !hasMicros(text)) return
    this.seeksTimes = false
    const cure = 'To keep them, read it with Codecs.epochMicros, Codecs.epochNanos or Codecs.localTimestamp'
    this.warn(field, `digits below the millisecond, which a Date drops. ${cure}`)
  }
}
