/** The codec of JSON values. A string stays a string: JSON has types of its own, so none is guessed. */
import * as t from 'io-ts'
import type { Codec } from '../../schema/schema.js'
import { portableValue } from '../../support/portable.js'
import { asDictionary, fieldIn, merge, type MostFields, nothing, type Observed, type Scalars } from './observed.js'
import { constant } from '../codecs/printed.js'

/** Takes every value, as `t.unknown` does, but asks for no field of a partition folder. */
export const anyJson = portableValue<Codec>('inference/anyJson', {
  name: 'JSON',
  decode: (value) => t.success(value),
  validate: (value) => t.success(value)
})

const mostFields: MostFields = (depth) => (depth === 0 ? 10_000 : 200)

/** What lies deeper is `t.unknown`, since a compiler gives up on a type that is nested without end. */
const DEEPEST = 12

/** A `large` number is whole, and too large to tell whether the file has it in digits or with an exponent. */
const scalarOf = (value: unknown): string => {
  if (typeof value !== 'number') return value === null ? 'null' : typeof value
  return Number.isSafeInteger(value) ? 'Int' : Number.isInteger(value) ? 'large' : 'number'
}

const observe = (observed: Observed, value: unknown, depth: number): void => {
  observed.count++
  if (typeof value !== 'object' || value === null) observed.scalars.add(scalarOf(value))
  else if (depth === DEEPEST) observed.scalars.add('unknown')
  else if (Array.isArray(value)) {
    const item = (observed.item ??= nothing())
    for (const one of value) observe(item, one, depth + 1)
  } else {
    observed.objects++
    for (const name of Object.keys(value)) {
      observe(fieldIn(observed, name), (value as Readonly<Record<string, unknown>>)[name], depth + 1)
      if (observed.fields.size > mostFields(depth)) asDictionary(observed, mostFields, depth)
    }
  }
}

export const observeJson = portableValue('inference/observeJson', (observed: Observed, value: unknown) => {
  observe(observed, value, 0)
  return observed
})

export const mergeJson = portableValue('inference/mergeJson', (left: Observed, right: Observed) =>
  merge(left, right, mostFields)
)

/** With `largeAreDigits`, a `large` number among bigints is taken for one of them. */
export const jsonScalars =
  (largeAreDigits: boolean): Scalars =>
  (scalars, isAlone) => {
    const has = (scalar: string): boolean => scalars.has(scalar)
    const hasNumbers = has('number') || (has('large') && !(largeAreDigits && has('bigint')))
    const wanted = {
      // Like Spark, take a field of nothing but nulls for one of strings.
      string: has('string') || (isAlone && has('null') && scalars.size === 1),
      number: hasNumbers,
      Int: has('Int') && !hasNumbers && !has('bigint'),
      bigint: has('bigint'),
      boolean: has('boolean'),
      null: has('null')
    }
    const names = Object.keys(wanted) as ReadonlyArray<keyof typeof wanted>
    return has('unknown') ? [constant('unknown')] : names.filter((name) => wanted[name]).map(constant)
  }
