/** A `Codecs.date` with no time in its pattern saves the day in UTC. East of Greenwich, a local midnight is the day before. */
import { codecOf, decodedBy, type Schema } from '../../schema/schema.js'
import { logicalsIn, namedParts, shapeOf } from '../../schema/shape.js'
import { isInstance, isObject } from '../../support/realm.js'
import type { Warn } from '../format.js'
import { DAY_MILLIS } from './times.js'

/** Whether a `Codecs.date` holds no time of day. */
export const holdsOnlyDays = (pattern: Schema): boolean =>
  Number(decodedBy(pattern, codecOf(pattern).encode(new Date(Date.UTC(2001, 1, 3, 16, 5, 6, 700))))) % DAY_MILLIS === 0

/** The text of a date under a `Codecs.date`, if its pattern holds all of it. */
export const textInPattern = (pattern: Schema, date: Date | undefined): string | undefined => {
  const text = date && (codecOf(pattern).encode(date) as string)
  return Number(decodedBy(pattern, text)) === Number(date) ? text : undefined
}

/** Gives the field of a record, if there is one, whose `Date` loses its time of day. */
type FindTimeOfDay = (value: unknown) => string | undefined

const firstOf = (all: ReadonlyArray<FindTimeOfDay>): FindTimeOfDay | undefined =>
  all.length <= 1
    ? all.at(0)
    : (value) => {
        let found: string | undefined
        for (let i = 0; i < all.length && found === undefined; i++) found = all[i](value)
        return found
      }

/** Nothing, if the schema has no such codec. It does not look inside a recursive one. */
const timeOfDayFinder = (schema: Schema, path = ''): FindTimeOfDay | undefined => {
  if (logicalsIn(schema, 'datePattern').some(holdsOnlyDays))
    return (value) => (isInstance(value, Date) && Math.abs(value.getTime() % DAY_MILLIS) > 0 ? path : undefined)
  const shape = shapeOf(schema)
  if (shape.isRecursive) return undefined
  const members = namedParts(shape).flatMap(({ name, schema: of }): ReadonlyArray<FindTimeOfDay> => {
    const find = timeOfDayFinder(of, path === '' ? name : `${path}.${name}`)
    return find ? [(value) => (isObject(value) ? find(Reflect.get(value, name)) : undefined)] : []
  })
  const items = [shape.item, shape.entry].flatMap((of): ReadonlyArray<FindTimeOfDay> => {
    const find = of && timeOfDayFinder(of, `${path}[]`)
    return find ? [(value) => (isObject(value) ? Object.values(value).map(find).find(Boolean) : undefined)] : []
  })
  return firstOf([...members, ...items])
}

const lostTimeOfDay = (field: string): string =>
  `A Date in the field ${field} has a time of day in UTC, and its Codecs.date saved only the day in UTC. A local midnight ` +
  'east of Greenwich, such as new Date(2024, 2, 2) in Oslo, is saved as the day before. Make days with ' +
  "new Date(Date.UTC(2024, 2, 2)) or new Date('2024-03-02'), or keep the time with Codecs.timestamp."

/** Wraps the encoding of a save's elements, so that it warns of the first field that loses a time of day. */
export const watchingDates = <A>(
  encode: (element: unknown) => A,
  schema: Schema,
  warn: Warn | undefined
): ((element: unknown) => A) => {
  let find = timeOfDayFinder(schema)
  if (find === undefined) return encode
  return (element) => {
    const field = find?.(element)
    if (field !== undefined) {
      find = undefined
      warn?.(lostTimeOfDay(field))
    }
    return encode(element)
  }
}
