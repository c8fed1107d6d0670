/** From the stored values of a page to the values that a codec gets. */
import { decodedTypes, type Schema } from '../../schema/schema.js'
import { accepts, type Leaf, logicalsIn, shapeOf } from '../../schema/shape.js'
import type { Vector } from '../../serialization/vector.js'
import { textInPattern } from '../codecs/time-of-day.js'
import type { Stored } from './encodings.js'
import { exactReading, isExact } from './exact.js'
import type { Convert, Form, Reading, Scalar } from './reading.js'
import { Converted } from './vectors.js'

export type Conversion = (stored: Stored) => Vector

/** The forms that a schema takes, in the column's order of preference. */
export const formsFor = ({ forms }: Scalar, schema: Schema): ReadonlyArray<Form> => {
  const { isOpen, leaves } = shapeOf(schema)
  const isPlain = (leaf: Leaf): boolean => !isExact(leaf) && !(leaf.kind === 'logical' && leaf.name === 'datePattern')
  const types = leaves.filter(isPlain).flatMap((leaf) => decodedTypes(leaf) ?? [])
  return (Object.keys(forms) as ReadonlyArray<Form>).filter((form) => isOpen || types.includes(form))
}

/** `otherwise` gets the values that the form cannot hold. */
export const conversionTo =
  ({ vector, convert }: Pick<Reading, 'vector' | 'convert'>, otherwise: Convert): Conversion =>
  (stored) =>
    vector?.(stored as never) ?? new Converted(stored, (value) => convert(value) ?? otherwise(value))

const firstOf =
  (readings: ReadonlyArray<Pick<Reading, 'convert'>>, suits: (value: unknown) => boolean = () => true): Convert =>
  (stored) => {
    for (const { convert } of readings) {
      const value = convert(stored)
      if (value !== undefined && suits(value)) return value
    }
    return undefined
  }

/** A `Codecs.date` reads a date column too, through its own text. */
const throughPattern = (pattern: Schema, { forms: { date, string } }: Scalar): Pick<Reading, 'convert'> | undefined =>
  date === undefined
    ? string
    : { convert: (stored) => textInPattern(pattern, date.convert(stored) as Date | undefined) }

/** Whether a column of timestamps finer than a millisecond is read as `Date`s. */
export const dropsDigits = (scalar: Scalar, schema: Schema): boolean => {
  if (scalar.forms.date === undefined || (scalar.clock?.scale ?? 3) === 3) return false
  const { isOpen, leaves } = shapeOf(schema)
  if (isOpen) return accepts(schema, new Date(0))
  return !leaves.some(isExact) && (formsFor(scalar, schema).at(0) ?? 'date') === 'date'
}

/** Nothing, if no value of the type can suit the schema. */
export const conversionOf = (scalar: Scalar, schema: Schema): Conversion | undefined => {
  const exact = shapeOf(schema)
    .leaves.filter(isExact)
    .flatMap((leaf) => exactReading(scalar, leaf) ?? [])
  const wanted = [...exact, ...formsFor(scalar, schema).map((form) => scalar.forms[form] as Reading)]
  // What no wanted form can hold goes to the codec in another, for it to reject.
  const rest = Object.values(scalar.forms)
  if (shapeOf(schema).isOpen && schema.kind !== 'unknown')
    return conversionTo({ convert: firstOf(wanted, (value) => accepts(schema, value)) }, firstOf(rest))
  const pattern = logicalsIn(schema, 'datePattern').at(0)
  const readings = [...wanted, (pattern && throughPattern(pattern, scalar)) ?? []].flat()
  return readings.length === 0 ? undefined : conversionTo(readings[0], firstOf([...readings.slice(1), ...rest]))
}
