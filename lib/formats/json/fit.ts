/** Gives each parsed number the type that its codec takes, so that no digit is lost without a word. */
import { partsOf, type Schema } from '../../schema/schema.js'
import { accepts, hasLogical, hasPrimitive, type Leaf, occursIn, shapeOf } from '../../schema/shape.js'
import { hasMicros, isRounded, losesDigits, type Roundings } from '../rounding.js'
import { Digits, type KeepsDigits } from './parse.js'

const leavesOf = (schemas: ReadonlyArray<Schema>): ReadonlyArray<Leaf> =>
  schemas.flatMap((schema) => shapeOf(schema).leaves)

const takesBigInts = (schema: Schema): boolean => hasPrimitive(schema, 'bigint')

const takesDates = (schema: Schema): boolean => hasLogical(schema, 'timestamp', 'datePattern')

const isDecimal = (leaf: Leaf): boolean => leaf.kind === 'logical' && leaf.name === 'decimal'

/** The schemas for one member of a value. */
const membersOf = (leaf: Leaf, key: string): ReadonlyArray<Schema> => {
  if (leaf.kind === 'struct') return leaf.fields.filter(({ name }) => name === key).map(({ schema }) => schema)
  return leaf.kind === 'tuple' ? leaf.items.filter((_, i) => String(i) === key) : partsOf(leaf)
}

/** Replaces each member of an object or an array, in place. */
const withMembers = (
  value: unknown,
  leaves: ReadonlyArray<Leaf>,
  fit: (member: unknown, schemas: ReadonlyArray<Schema>, key: string | number) => unknown
): unknown => {
  if (typeof value !== 'object' || value === null) return value
  const fields = value as Record<string, unknown>
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(fields))
    fields[key] = fit(
      fields[key],
      leaves.flatMap((leaf) => membersOf(leaf, String(key))),
      key
    )
  return fields
}

const dropsOthers = (leaf: Leaf): boolean => leaf.kind === 'struct' && leaf.others === 'dropped'

/**
 * Makes each whole number a bigint where the codec has only that for it, and a number wherever that loses no digit.
 * What stays a bigint is then rejected by `t.number`, and kept exactly by a field that the codec does not name.
 * `Digits` become the text of a decimal, or a number.
 */
const fit = (
  value: unknown,
  schemas: ReadonlyArray<Schema>,
  roundings: Roundings | undefined,
  field: string
): unknown => {
  if (typeof value === 'string') {
    if (roundings?.seeksTimes === true && hasMicros(value) && schemas.some(takesDates)) roundings.time(value, field)
    return value
  }
  if (typeof value !== 'bigint' && !Number.isSafeInteger(value) && (typeof value !== 'object' || value === null))
    return value
  const leaves = leavesOf(schemas)
  const takes = (one: unknown): boolean => leaves.some((leaf) => accepts(leaf, one))
  if (typeof value === 'bigint') {
    const isWanted = schemas.some((one) => takesBigInts(one) || hasLogical(one, 'decimal', 'epoch', 'uint64'))
    return isWanted || losesDigits(String(value), Number(value)) ? value : Number(value)
  }
  if (typeof value === 'number') return schemas.some(takesBigInts) && !takes(value) ? BigInt(value) : value
  if (value instanceof Digits) {
    const { text } = value
    const takesRounded = leaves.some((leaf) => !isDecimal(leaf) && accepts(leaf, Number(text)))
    if (leaves.some(isDecimal) && (takes(text) || !takesRounded)) return text
    return fit(roundings?.number(text, field) ?? Number(text), schemas, roundings, field)
  }
  const isDropped = (own: ReadonlyArray<Schema>): boolean => own.length === 0 && leaves.some(dropsOthers)
  return withMembers(value, leaves, (member, own, key) =>
    fit(member, own, isDropped(own) ? undefined : roundings, typeof key === 'string' ? key : field)
  )
}

/** How to parse the values of one codec, and what to do to them before it sees them. */
export interface Fitting {
  readonly keeps: KeepsDigits
  readonly fit: (value: unknown) => unknown
  /** `fit` has to see every value, and not only those with odd numbers. */
  readonly hasBigInts: boolean
  /** It has to see those with microseconds. */
  readonly hasTimes: boolean
}

/** With no schema, for a field that the codec does not name. `field` is for warnings. */
export const fittingOf = (schema: Schema | undefined, roundings: Roundings, field = ''): Fitting => {
  const has = (isSought: (part: Schema) => boolean): boolean => schema !== undefined && occursIn(schema, isSought)
  const schemas = schema === undefined ? [] : [schema]
  return {
    keeps: has((part) => hasLogical(part, 'decimal'))
      ? () => true
      : (token) => roundings.seeksNumbers && isRounded(token, Number(token)),
    fit: (value) => fit(value, schemas, roundings, field),
    hasBigInts: has(takesBigInts),
    hasTimes: has(takesDates)
  }
}

const QUOTED = /^(?:NaN|-?Infinity)$/

/** Spark writes `NaN` and `Infinity` in quotes. Makes them numbers where the codec takes a number and not the text. */
export const unquoteNumbers = (value: unknown, schemas: ReadonlyArray<Schema>): unknown => {
  const leaves = leavesOf(schemas)
  if (typeof value === 'string' && QUOTED.test(value)) {
    const takes = (one: unknown): boolean => leaves.some((leaf) => accepts(leaf, one))
    return takes(Number(value)) && !takes(value) ? Number(value) : value
  }
  return withMembers(value, leaves, unquoteNumbers)
}
