/** What the formats make of an element before they write it. */
import type { Collection } from 'immutable'
import type { Encoder } from 'io-ts'
import { invalidData } from '../algebra/error.js'
import { schemaOfEncoder } from '../schema/read.js'
import { describe } from '../support/describe.js'
import { isCollection, isKeyed, isRecord } from '../support/immutable.js'
import { watchingDates } from './codecs/time-of-day.js'
import type { Warn } from './format.js'

/** Gives the value back, unless it is a promise, which would be saved in the place of its result. */
export const settled = <A>(value: A): A => {
  if (typeof value !== 'object' || value === null || typeof (value as { then?: unknown }).then !== 'function')
    return value
  throw invalidData('a promise stands in the place of a value. Await it first, with mapAsync in place of map.')
}

const fieldsOf = (map: Collection<unknown, unknown>): object => {
  const entries = [...map.entries()]
  const odd = entries.find(([key]) => typeof key === 'object' || typeof key === 'function' || typeof key === 'symbol')
  if (odd !== undefined)
    throw invalidData(`a key of a map is ${describe(odd[0])}, which cannot be the name of a field.`)
  const fields = Object.fromEntries(entries.map(([key, value]) => [String(key), value]))
  if (Object.keys(fields).length === entries.length) return fields
  throw invalidData('two keys of a map have the same text, so they cannot both be names of fields.')
}

/** A record or collection of `immutable` as an object or an array. Any other object stays as it is. */
export const plainOf = (value: object): object => {
  if (isRecord(value)) return value.toObject()
  if (!isCollection(value)) return value
  return isKeyed(value) ? fieldsOf(value) : [...value.values()]
}

/** A row that is plain at its top level. */
export const plainRow = (row: unknown): unknown =>
  typeof row !== 'object' || row === null || row.constructor === Object ? row : plainOf(settled(row))

/** Gives an element as a row: encoded, and plain. It warns of a time of day that the codec drops. */
export const rowEncoder = (codec: Encoder<never, unknown> | undefined, warn?: Warn): ((element: unknown) => unknown) =>
  codec === undefined
    ? plainRow
    : watchingDates((element) => plainRow(codec.encode(settled(element) as never)), schemaOfEncoder(codec), warn)

/** Whether all that an object holds is in its fields, which is not so for a `Map`, a `Date` or a promise. */
export const hasFields = (value: object): boolean =>
  value.constructor === Object ||
  (Object.prototype.toString.call(value) === '[object Object]' && !(Symbol.iterator in value))
