/** Between the value of a partition column and the text in its folder's name. */
import { invalidData } from '../algebra/error.js'
import { decodedBy, type Schema } from '../schema/schema.js'
import { accepts, hasLogical, logicalsIn, shapeOf } from '../schema/shape.js'
import { describe } from '../support/describe.js'
import { isInstance } from '../support/realm.js'
import { isDate } from './codecs/basic.js'
import { parseIsoDate } from './codecs/iso-date.js'
import { textInPattern } from './codecs/time-of-day.js'
import { hasMicros, isRounded } from './rounding.js'

/** The value in an `Option`, with null for all that is absent. */
export const plainValue = (value: unknown): unknown => {
  const { _tag, value: some } = (value ?? { _tag: 'None' }) as Readonly<Record<string, unknown>>
  return _tag === 'None' ? null : _tag === 'Some' ? plainValue(some) : value
}

/** Nothing, for a value that cannot name a folder. */
const spell = (value: unknown): string | null | undefined => {
  if (value === null) return null
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value)
  if (typeof value === 'string') return value !== '' && !/\p{Surrogate}/u.test(value) ? value : undefined
  if (!isDate(value)) return undefined
  return value
    .toISOString()
    .replace(/(T00:00:00)?\.000Z|Z/, '')
    .replace('T', ' ')
}

const NUMBER = /^(?:[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|NaN|-?Infinity)$/i
const INTEGER = /^[+-]?\d+$/

/** What a folder's text can stand for. A whole number that a double would print otherwise is only a bigint. */
export const readingsOf = (text: string | null): ReadonlyArray<unknown> => {
  if (text === null) return [null, undefined]
  const [whole, number] = [INTEGER.test(text), Number(text)]
  return [
    text,
    ...(NUMBER.test(text) && (!whole || Number.isSafeInteger(number)) ? [number] : []),
    ...(whole ? [BigInt(text)] : []),
    ...(whole && String(number) === text ? [number] : []),
    ...(/^(true|false)$/i.test(text) ? [text.toLowerCase() === 'true'] : []),
    ...[parseIsoDate(text) ?? []].flat(),
    // DuckDB's name for the folder of nulls.
    ...(text === 'NULL' ? [null, undefined] : [])
  ]
}

/** An ISO date in the pattern of a `Codecs.date`, if that can hold it. Text that the field takes stays as it is. */
export const inPatternOf = (field: Schema, text: string): string => {
  const date = hasLogical(field, 'datePattern') && !accepts(field, text) ? parseIsoDate(text) : undefined
  const spelled = date && logicalsIn(field, 'datePattern').map((pattern) => textInPattern(pattern, date))
  return spelled?.find(Boolean) ?? text
}

/** Other programs know only ISO dates. A pattern such as `yyyy-dd-MM` would misread one, and keeps its own. */
const inIso = (field: Schema, text: string): string => {
  const iso = hasLogical(field, 'datePattern') ? spell(decodedBy(field, text)) : undefined
  return typeof iso === 'string' && spell(decodedBy(field, inPatternOf(field, iso))) === iso ? iso : text
}

/** The text for a `plainValue` that the codec's field, if there is one, has encoded. */
export const textOf = (column: string, value: unknown, field: Schema | undefined): string | null => {
  const text = spell(value)
  if (text !== undefined) return typeof value === 'string' && field !== undefined ? inIso(field, value) : text
  throw invalidData(
    `partitionBy cannot name a folder after ${describe(value)} in the column ${column}. ` +
      (value === ''
        ? "Hive's layout has no folder for an empty string: turn it into null or into some other text."
        : 'It takes text, numbers, booleans, dates and null.')
  )
}

/** Whether the text is a time or a fraction with more digits than a `Date` or a number holds. */
export const isTooFine = (text: string): boolean =>
  hasMicros(text) || (/^-?\d+\.\d+$/.test(text) && isRounded(text, Number(text)))

/** Whether the value that a folder's text was read as lacks some of its digits. */
export const dropsDigits = (text: string, value: unknown): boolean =>
  (typeof value === 'number' || isInstance(value, Date)) && isTooFine(text)

/** One text for all the spellings of a value, given the column's field, or else the `typeof` of its values. */
export const canonicalText = (
  text: string | null,
  field: Schema | undefined,
  types: ReadonlyArray<string>
): string | null => {
  if (text === null) return null
  const isKnown = field !== undefined && !shapeOf(field).isOpen
  const takes = (reading: unknown): boolean =>
    isKnown
      ? accepts(field, reading)
      : reading === null || reading === undefined
        ? types.length > 0
        : types.includes(typeof reading)
  const readings = readingsOf(isKnown ? inPatternOf(field, text) : text).filter(takes)
  if (readings.length === 0) return text
  const value = plainValue(isKnown ? decodedBy(field, readings[0]) : readings[0])
  // A folder that only rounds to a value is another partition, and must not be replaced with it.
  const spelled = dropsDigits(text, value) ? undefined : spell(value)
  return spelled === undefined ? text : spelled
}
