/** The general path through JSON: each record is parsed, and then decoded. */
import * as E from 'fp-ts/lib/Either.js'
import { firstFault, longRecord } from '../../schema/first-fault.js'
import type { Codec } from '../../schema/schema.js'
import { codecAdvice } from '../errors.js'
import { limitsOf } from '../limits.js'
import type { PartitionField } from '../partition-fields.js'
import { hasMicros, type Roundings } from '../rounding.js'
import type { RowReading } from '../text/options.js'
import { type Rejection, rejectionOf } from '../validation.js'
import { fittingOf, unquoteNumbers } from './fit.js'
import { type Parsed, parseJson } from './parse.js'
import { limitProblem } from './structure.js'

const CURES: ReadonlyArray<readonly [problem: RegExp, cure: string]> = [
  [/ is -?\d{16,}n$/, 'A number cannot hold all of its digits: read it as t.bigint'],
  [/\bnull\b.*, but is missing$/, 'If nulls are left out, as Spark does, put the field in t.partial or add t.undefined']
]

/** Gives an object the values of the partition folders that it has no field for. */
export const addConstants = (value: unknown, constants: ReadonlyArray<PartitionField>): unknown => {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
  const missing = constants.filter(([name, one]) => one !== undefined && !Object.hasOwn(value, name))
  return {
    ...value,
    ...Object.fromEntries(missing.map(([name, one]) => [name, one instanceof Date ? new Date(one) : one]))
  }
}

/** Gives nothing for blank text. */
export type DecodeJson = (text: string) => E.Either<Rejection, unknown> | undefined

/** Makes the general reader for one file. */
export const jsonDecoder = (
  path: string,
  options: RowReading,
  constants: ReadonlyArray<PartitionField>,
  roundings: Roundings
): DecodeJson => {
  const { schema, onBadRow, paths } = options
  const [limits, long] = [limitsOf(options), longRecord(schema)]
  const { keeps, fit, hasBigInts, hasTimes } = fittingOf(schema, roundings)
  const decode = (value: unknown, { length }: string): ReturnType<Codec['decode']> => {
    const row = constants.length === 0 ? value : addConstants(value, constants)
    const errors = length < long ? undefined : firstFault(schema, row)
    return errors === undefined ? schema.codec.decode(row) : E.left(errors)
  }
  const decodeText: DecodeJson = (text) => {
    const excess = limitProblem(text, limits)
    if (excess !== undefined) return E.left({ field: '', problem: excess })
    let parsed: Parsed
    try {
      parsed = parseJson(text, keeps)
    } catch (error) {
      // JSON allows fewer kinds of space than this, and no byte-order mark where two files were joined.
      const trimmed = text.trim()
      if (trimmed !== text) return decodeText(trimmed)
      return text === '' ? undefined : E.left({ field: '', problem: `this is not JSON (${(error as Error).message})` })
    }
    const needsFit = hasBigInts || parsed.odd.length > 0 || (hasTimes && roundings.seeksTimes && hasMicros(text))
    const value = needsFit ? fit(parsed.value) : parsed.value
    const first = decode(value, text)
    const decoded =
      E.isLeft(first) && /NaN"|Infinity"/.test(text) ? decode(unquoteNumbers(value, [schema]), text) : first
    if (E.isRight(decoded)) return decoded
    const { field, problem } = rejectionOf(decoded.left)
    const cures = CURES.filter(([sign]) => sign.test(problem)).map(([, cure]) => cure)
    return E.left({
      field,
      problem: [problem, ...cures, ...(onBadRow === 'fail' ? [codecAdvice(path, paths)] : [])].join('. ')
    })
  }
  return decodeText
}
