/** The codecs of `Date` and `Uint8Array`. */
import * as t from 'io-ts'
import { invalidArgument, isFailure, RddException } from '../../algebra/error.js'
import { logical } from '../../schema/io-ts.js'
import type { Logical } from '../../schema/schema.js'
import { describe } from '../../support/describe.js'
import { portable } from '../../support/portable.js'
import { isInstance } from '../../support/realm.js'
import { type DatePattern, datePattern } from './date-pattern.js'
import { isoDateProblem, parseIsoDate } from './iso-date.js'

/** What makes a codec of a logical type. */
export interface Definition<A, O> {
  readonly name: string
  readonly is: (value: unknown) => boolean
  /** Gives nothing for input that it rejects. */
  readonly parse: (input: unknown) => A | undefined
  /** Why input was rejected, where the name of the codec does not show it. */
  readonly problem?: (input: unknown) => string | undefined
  readonly encode?: (value: A) => O
}

/** A codec that `schemaOf` knows as the logical type. */
export const define = <A, O = A>(
  type: Logical,
  { name, is, parse, problem, encode }: Definition<A, O>
): t.Type<A, O> => {
  const validate: t.Validate<unknown, A> = (input, context) => {
    const value = parse(input)
    return value === undefined ? t.failure(input, context, problem?.(input)) : t.success(value)
  }
  return logical(type, new t.Type<A, O>(name, is as t.Is<A>, validate, encode ?? (t.identity as (value: A) => O)))
}

/** Applies a function to text, and gives nothing for any other input. */
export const ofText =
  <A>(f: (text: string) => A | undefined) =>
  (input: unknown): A | undefined =>
    typeof input === 'string' ? f(input) : undefined

const checked = (pattern: unknown): DatePattern => {
  try {
    if (typeof pattern !== 'string') throw invalidArgument('it is not a string')
    return datePattern(pattern)
  } catch (thrown) {
    if (!isFailure(thrown)) throw thrown
    throw new RddException(invalidArgument(`Codecs.date cannot use ${describe(pattern)}: ${thrown.message}.`).error)
  }
}

/** A `Date` that is not invalid. */
export const isDate = (value: unknown): value is Date => isInstance(value, Date) && !Number.isNaN(value.getTime())

/** `Codecs.date`. */
export const dateCodec = portable('Codecs.date', (pattern: string): t.Type<Date, string> => {
  const { parse, show, problem } = checked(pattern)
  return define(
    { name: 'datePattern' },
    { name: `Date<${pattern}>`, is: isDate, parse: ofText(parse), problem: ofText(problem), encode: show }
  )
})

/** `Codecs.timestamp`. The scale only chooses the unit that Parquet stores. */
export const timestampCodec = portable('Codecs.timestamp', (scale: 3 | 6): t.Type<Date> =>
  define(
    { name: 'timestamp', scale },
    {
      name: 'Date',
      is: isDate,
      parse: (input) => (typeof input === 'string' ? parseIsoDate(input) : isDate(input) ? input : undefined),
      problem: ofText(isoDateProblem)
    }
  )
)

const isBytes = (value: unknown): value is Uint8Array => isInstance(value, Uint8Array)

/** `Codecs.bytes`. */
export const bytesCodec = portable('Codecs.bytes', (): t.Type<Uint8Array> =>
  define({ name: 'bytes' }, { name: 'Uint8Array', is: isBytes, parse: (input) => (isBytes(input) ? input : undefined) })
)
