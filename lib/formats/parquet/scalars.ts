/** Parquet's types for single values, and the JavaScript values that each can become with no digit lost. */
import { DEFAULT_PARSERS, parseFloat16 } from 'hyparquet/src/convert.js'
import { once } from '../../support/once.js'
import { DAY_MILLIS, type Element, JULIAN_DAY_OF_1970, rebaseDay, rebaseNanos } from './calendar.js'
import type { Form } from './shape.js'

/** Gives nothing for a value that the form cannot hold. */
export type Convert = (stored: never) => unknown

/** A type of column, with a conversion for each form that it can be read in. */
export interface Scalar {
  /** As messages show it. */
  readonly name: string
  /** In the order of preference. */
  readonly forms: Partial<Record<Form, Convert>>
  /** For a signed `INT64` whose number is the stored one divided by this. */
  readonly divisor?: number
}

/** The conversion that changes nothing. Callers look for it, to skip a pass. */
export const asStored = (stored: unknown): unknown => stored

const NANOS = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n } as const

/** A double tells apart all decimals of this many digits. */
export const EXACT_BELOW = 1e15
const LARGEST_EXACT_POWER = 22

const utf8 = once(() => new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }))

const textOf = (bytes: Uint8Array): string | undefined => {
  try {
    return utf8().decode(bytes)
  } catch {
    return undefined
  }
}

/** A copy, so that a value does not keep its page alive. */
const bytes = (stored: Uint8Array): Uint8Array => new Uint8Array(stored)

const decimalText = (unscaled: bigint, scale: number): string => {
  if (scale === 0) return String(unscaled)
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0')
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`
}

const significant = (text: string): string => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '')

const decimalNumber = (unscaled: bigint, scale: number): number | undefined => {
  if (Math.abs(Number(unscaled)) < EXACT_BELOW && scale <= LARGEST_EXACT_POWER) return Number(unscaled) / 10 ** scale
  const text = decimalText(unscaled, scale)
  const number = Number(text)
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER && significant(String(number)) === significant(text)
    ? number
    : undefined
}

const bigEndian = (stored: Uint8Array): bigint =>
  BigInt.asIntN(
    8 * stored.length,
    stored.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n)
  )

const decimal = (name: string, scale: number, unscaled: (stored: never) => bigint): Scalar => ({
  name,
  forms: {
    number: (stored) => decimalNumber(unscaled(stored), scale),
    ...(scale === 0 ? { bigint: unscaled } : {}),
    string: (stored) => decimalText(unscaled(stored), scale)
  },
  divisor: unscaled === asStored && scale <= LARGEST_EXACT_POWER ? 10 ** scale : undefined
})

const dateAt = (millis: number): Date | undefined => (Math.abs(millis) <= 8.64e15 ? new Date(millis) : undefined)

const remainder = (nanos: bigint): bigint => ((nanos % NANOS.MILLIS) + NANOS.MILLIS) % NANOS.MILLIS

const dateOf = (nanos: bigint): Date | undefined => dateAt(Number((nanos - remainder(nanos)) / NANOS.MILLIS))

/** With three, six or nine digits of a second. */
const isoText = (nanos: bigint): string | undefined =>
  dateOf(nanos)
    ?.toISOString()
    .replace(
      'Z',
      `${String(remainder(nanos))
        .padStart(6, '0')
        .replace(/(000)+$/, '')}Z`
    )

const timestamp = (name: string, toNanos: (stored: bigint) => bigint, isJulian = false): Scalar => {
  const nanos = isJulian ? (stored: bigint) => rebaseNanos(toNanos(stored)) : toNanos
  return {
    name,
    forms: { date: (stored) => dateOf(nanos(stored)), string: (stored) => isoText(nanos(stored)), bigint: nanos }
  }
}

const int96Nanos = (stored: bigint): bigint =>
  ((stored >> 64n) - BigInt(JULIAN_DAY_OF_1970)) * BigInt(DAY_MILLIS) * NANOS.MILLIS + BigInt.asIntN(64, stored)

const day = (isJulian = false): Scalar => {
  const date = (days: number): Date | undefined => dateAt((isJulian ? rebaseDay(days) : days) * DAY_MILLIS)
  const string = (days: number): string | undefined => date(days)?.toISOString().slice(0, -'T00:00:00.000Z'.length)
  return { name: 'DATE', forms: { date, string } }
}

const time = (unit: bigint): Scalar => {
  const nanos = (stored: number | bigint): bigint => BigInt(stored) * unit
  // DuckDB has the time 24:00:00.
  const string = (stored: number | bigint): string | undefined =>
    isoText(nanos(stored))
      ?.replace('1970-01-02T00', '1970-01-01T24')
      .match(/^1970-01-01T(.*)Z/)?.[1]
  return { name: 'TIME', forms: { string, bigint: nanos } }
}

const annotated = ({
  type,
  logical_type: logical,
  converted_type: converted,
  isJulian,
  ...rest
}: Element): Scalar | undefined => {
  const unitOf = (): bigint =>
    NANOS[
      logical !== undefined && 'unit' in logical
        ? logical.unit
        : converted?.endsWith('MILLIS') === true
          ? 'MILLIS'
          : 'MICROS'
    ]
  const isBinary = type === 'BYTE_ARRAY' || type === 'FIXED_LEN_BYTE_ARRAY'
  const isInteger = type === 'INT32' || type === 'INT64'
  const kind = logical?.type ?? converted?.replace(/_(MILLIS|MICROS)$/, '')
  if (kind === 'DECIMAL' && (isBinary || isInteger)) {
    const { precision = 0, scale = 0 } = logical?.type === 'DECIMAL' ? logical : rest
    if (!(scale >= 0 && scale <= Math.min(precision, 1000))) throw new Error('a decimal has a wrong scale')
    const unscaled = isBinary ? bigEndian : type === 'INT32' ? BigInt : (asStored as (stored: bigint) => bigint)
    return decimal(`DECIMAL(${precision}, ${scale})`, scale, unscaled)
  }
  if (kind === 'DATE' && type === 'INT32') return day(isJulian)
  if (kind === 'TIME' && isInteger) return time(unitOf())
  if (kind === 'TIMESTAMP' && type === 'INT64') {
    const unit = unitOf()
    return timestamp('TIMESTAMP', (stored) => stored * unit, isJulian)
  }
  if (logical?.type === 'INTEGER' ? !logical.isSigned : converted?.startsWith('UINT') === true) {
    if (type === 'INT64') return decimal('UINT64', 0, (stored: bigint) => BigInt.asUintN(64, stored))
    if (type === 'INT32') return { name: 'UINT32', forms: { number: (n) => n >>> 0, bigint: (n) => BigInt(n >>> 0) } }
  }
  if (!isBinary) return undefined
  if (kind === 'FLOAT16') return { name: kind, forms: { number: parseFloat16 } }
  if (kind === 'UUID')
    return { name: kind, forms: { string: (stored) => DEFAULT_PARSERS.uuidFromBytes(stored) as string, bytes } }
  return ['STRING', 'UTF8', 'ENUM', 'JSON'].includes(kind ?? '')
    ? { name: 'STRING', forms: { string: textOf, bytes } }
    : undefined
}

const physical = ({ type, isJulian }: Element): Scalar => {
  switch (type) {
    case 'BOOLEAN':
      return { name: type, forms: { boolean: Boolean } }
    case 'INT32':
      return { name: type, forms: { number: asStored, bigint: BigInt } }
    case 'INT64':
      return decimal(type, 0, asStored as (stored: bigint) => bigint)
    case 'INT96':
      return timestamp('TIMESTAMP (INT96)', int96Nanos, isJulian)
    case 'FLOAT':
    case 'DOUBLE':
      return { name: type, forms: { number: asStored } }
    case 'BYTE_ARRAY':
    case 'FIXED_LEN_BYTE_ARRAY':
      return { name: 'BINARY', forms: { bytes, string: textOf } }
    default:
      throw new Error('a column has no type')
  }
}

/** The logical type of a column, or failing that its physical one. */
export const scalarOf = (element: Element): Scalar => annotated(element) ?? physical(element)
