/** Decimal text, and the whole number of its smallest unit. */
import { EXACT_DIGITS } from '../rounding.js'

/** With exactly `scale` digits after the point. */
export const decimalText = (unscaled: bigint, scale: number): string => {
  if (scale === 0) return String(unscaled)
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0')
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`
}

/** Java writes a small decimal with an exponent, such as `0E-18`. */
const SYNTAX = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i

/** Whether text is a decimal number, of any length. */
export const isDecimalText = (text: string): boolean => SYNTAX.test(text)

/** Nothing, unless the text is a number that a `DECIMAL(precision, scale)` holds without rounding. */
export const parseDecimal = (text: string, precision: number, scale: number): bigint | undefined => {
  const match = SYNTAX.exec(text)
  if (match === null) return undefined
  const [, sign, whole, fraction = '', exponent = '0'] = match
  const digits = (whole + fraction).replace(/^0+/, '')
  if (digits === '') return 0n
  const length = digits.length + scale - fraction.length + Number(exponent)
  if (length <= 0 || length > precision || /[1-9]/.test(digits.slice(length))) return undefined
  return BigInt(sign + digits.slice(0, length).padEnd(length, '0'))
}

/** The text of a number, unless it has so many digits that it may have been rounded on its way here. */
export const exactText = (value: number): string | undefined =>
  Number.isSafeInteger(value) ||
  (Math.abs(value) < 10 ** EXACT_DIGITS && Number(value.toPrecision(EXACT_DIGITS)) === value)
    ? String(value)
    : undefined
