/** Parquet's types for single values, and the JavaScript values that each can become with no digit lost. */
import { Numbers } from '../../serialization/vector.js'
import { hexOf } from '../../support/hex.js'
import { decimalText } from '../codecs/decimal.js'
import { intervalText } from '../codecs/interval.js'
import { nanosPer } from '../codecs/times.js'
import type { Domain } from '../conditions.js'
import { EXACT_DIGITS, POWERS_OF_TEN, significant } from '../rounding.js'
import { asText, type Element } from './elements.js'
import { type Convert, ordered, type Reading, type Scalar, total } from './reading.js'
import type { Bounds } from './statistics.js'
import { day, int96Nanos, scaleOf, time, timestamp } from './times.js'
import { decimalVector, textOf, textVector } from './vectors.js'

/** A copy, so that a value does not keep its page alive. */
const bytes = total((stored: Uint8Array) => new Uint8Array(stored))

/**
 * Parquet orders text by UTF-8, and JavaScript by UTF-16. The two agree about any text whose characters are all below
 * the surrogates, so a bound is cut before any other, as it is before a character that its writer cut in half.
 */
const textRange = (bounds: Bounds<Uint8Array>): Domain['range'] => {
  const [low, high] = bounds.map(asText)
  const [min, prefix] = [low, high].map((text) => text.replace(/[\ud800-\uffff][^]*/, ''))
  if (prefix === high) return { min, max: high }
  const last = prefix.charCodeAt(prefix.length - 1)
  return prefix === '' ? undefined : { min, max: prefix.slice(0, -1) + String.fromCharCode(last + 1) }
}

const text: Reading = { ...total(textOf), vector: textVector, range: textRange }

const bigEndian = (stored: Uint8Array): bigint =>
  BigInt.asIntN(
    8 * stored.length,
    stored.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n)
  )

const unsigned64 = (stored: bigint): bigint => BigInt.asUintN(64, stored)

const decimal = (name: string, precision: number, scale: number, unscaled: (stored: never) => bigint): Scalar => {
  // Below this, one division gives the nearest double.
  const limit = scale === 0 ? 2 ** 53 : scale < POWERS_OF_TEN.length ? 10 ** EXACT_DIGITS : 0
  const isSmall = (stored: never): boolean => Math.abs(Number(unscaled(stored))) < limit
  const convert: Convert = (stored) => {
    if (isSmall(stored)) return Number(unscaled(stored)) / 10 ** scale
    const digits = decimalText(unscaled(stored), scale)
    const number = Number(digits)
    const isExact = Math.abs(number) <= Number.MAX_SAFE_INTEGER && significant(String(number)) === significant(digits)
    return isExact ? number : undefined
  }
  const number = ordered({
    convert,
    vector: unscaled === unsigned64 || limit === 0 ? undefined : (stored) => decimalVector(stored, 10 ** scale, limit),
    covers: (bounds) => bounds?.every(isSmall) ?? precision <= EXACT_DIGITS
  })
  const string = total((stored) => decimalText(unscaled(stored), scale))
  const bigint = scale === 0 ? { bigint: ordered(total(unscaled)) } : {}
  return { name, forms: { number, ...bigint, string }, isInteger: scale === 0, decimal: { precision, scale, unscaled } }
}

const float16 = ([low, high]: Uint8Array): number => {
  const [exponent, fraction] = [(high >> 2) & 31, (((high & 3) << 8) | low) / 1024]
  const finite = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15)
  return (high < 0x80 ? 1 : -1) * (exponent < 31 ? finite : fraction === 0 ? Infinity : NaN)
}

const uuid = (stored: Uint8Array): string => hexOf(stored).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')

const annotated = (element: Element): Scalar | undefined => {
  const { type, annotation, isJulian, precision = 0, scale = 0 } = element
  const isBinary = type === 'BYTE_ARRAY' || type === 'FIXED_LEN_BYTE_ARRAY'
  const isInteger = type === 'INT32' || type === 'INT64'
  if (annotation === 'DECIMAL' && (isBinary || isInteger)) {
    if (!(scale >= 0 && scale <= Math.min(precision, 1000))) throw new Error('a decimal has a wrong scale')
    return decimal(`DECIMAL(${precision}, ${scale})`, precision, scale, isBinary ? bigEndian : BigInt)
  }
  if (annotation === 'DATE' && type === 'INT32') return day(isJulian)
  if (annotation === 'TIME' && isInteger) return time(scaleOf(element))
  if (annotation === 'TIMESTAMP' && type === 'INT64') {
    const unit = nanosPer(scaleOf(element))
    return timestamp(annotation, scaleOf(element), (stored: bigint) => stored * unit, element)
  }
  if (annotation === 'UINT' && type === 'INT64') return decimal('UINT64', 20, 0, unsigned64)
  if (annotation === 'UINT' && type === 'INT32') {
    const forms = { number: ordered(total((n) => n >>> 0)), bigint: ordered(total((n) => BigInt(n >>> 0))) }
    return { name: 'UINT32', forms, isInteger: true }
  }
  if (!isBinary) return undefined
  if (annotation === 'FLOAT16') return { name: annotation, forms: { number: ordered(total(float16)) } }
  if (annotation === 'INTERVAL' && element.width === 12 && type !== 'BYTE_ARRAY')
    return { name: annotation, forms: { string: total(intervalText), bytes } }
  if (annotation === 'UUID') return { name: annotation, forms: { string: total(uuid), bytes } }
  return ['STRING', 'ENUM', 'JSON'].includes(annotation ?? '')
    ? { name: 'STRING', forms: { string: text, bytes } }
    : undefined
}

const storedNumber = ordered({ ...total((stored) => stored), vector: (stored) => new Numbers(stored) })

const physical = (element: Element): Scalar => {
  const { type } = element
  switch (type) {
    case 'BOOLEAN':
      return { name: type, forms: { boolean: ordered(total(Boolean)) } }
    case 'INT32':
      return { name: type, forms: { number: storedNumber, bigint: ordered(total(BigInt)) }, isInteger: true }
    case 'INT64':
      return decimal(element.duration === undefined ? type : `a duration in ${element.duration}`, 19, 0, BigInt)
    case 'INT96':
      return timestamp('TIMESTAMP (INT96)', 9, int96Nanos, element)
    case 'FLOAT':
    case 'DOUBLE':
      return { name: type, forms: { number: storedNumber } }
    case 'BYTE_ARRAY':
    case 'FIXED_LEN_BYTE_ARRAY':
      return { name: 'BINARY', forms: { bytes, string: { ...text, covers: () => false } } }
    default:
      throw new Error('a column has no type')
  }
}

/** The logical type of a column, or failing that its physical one. */
export const scalarOf = (element: Element): Scalar => annotated(element) ?? physical(element)
