/**
 * The JSON Lines reader that is compiled from the codec and from the lines that it meets. `read.ts` is its plain twin,
 * and takes every line that it leaves.
 */
import { specialised } from '../../support/compile.js'
import { linesOf } from '../../support/lines.js'
import type { PartitionField } from '../partition-fields.js'
import { POWERS_OF_TEN, type ReadBatch } from '../text/compiled.js'
import { BATCH_ROWS, CR, type Cursor, LF } from '../text/cursor.js'
import { ValueCache } from '../text/value-cache.js'
import {
  ABSENT,
  orRejected,
  propertyValidator,
  REJECTED,
  type Schema,
  type Validator,
  validatorOf
} from '../validation-schema.js'
import { generateReader, type Site } from './generate.js'
import { fitIntegers, wantsBigInts } from './integers.js'
import { addConstants } from './read.js'
import { parseRange, stringEnd, valueEnd } from './scan.js'
import { learn, type Template } from './template.js'

/** What the generated code is given. */
interface LineSupport {
  readonly caches: ReadonlyArray<ValueCache | undefined>
  readonly checks: ReadonlyArray<Validator>
  readonly checkRow: Validator
  readonly stringEnd: typeof stringEnd
  readonly valueEnd: typeof valueEnd
  readonly ABSENT: symbol
  readonly POWERS_OF_TEN: Float64Array
}

const checkOf = ({ schema, missing }: Site): Validator => {
  if (missing !== undefined) return orRejected(propertyValidator(missing))
  if (schema === undefined) return (value) => value
  const validate = validatorOf(schema)
  return orRejected(wantsBigInts(schema.codec) ? (value) => validate(fitIntegers(value, [schema.codec])) : validate)
}

/** Within a value that the codec takes as a whole, what a long whole number becomes is left to the general path. */
const cacheOf = ({ schema, isWithinCodec }: Site, check: Validator): ValueCache => {
  const fit = (value: unknown, hasBigInts: boolean): unknown =>
    !hasBigInts ? value : isWithinCodec ? REJECTED : fitIntegers(value, schema === undefined ? [] : [schema.codec])
  return new ValueCache((cursor, start, end) => {
    const value = parseRange(cursor, start, end, fit)
    return value === REJECTED ? value : check(value)
  })
}

const readerFor = (template: Template, schema: Schema, constants: ReadonlyArray<PartitionField>): ReadBatch => {
  const { source, sites } = generateReader(
    template,
    schema,
    constants.map(([name]) => name)
  )
  const generated = specialised([], source, () => source) as (cursor: Cursor, support: LineSupport) => Array<unknown>
  const checks = sites.map((site): Validator => {
    if (site.constant === undefined) return checkOf(site)
    const value = constants[site.constant][1]
    const check = checkOf(site)
    return () => check(value instanceof Date ? new Date(value) : value)
  })
  const checkRow = checkOf({ schema, isWithinCodec: false })
  const support: LineSupport = {
    caches: sites.map((site, i) => (site.missing === undefined ? cacheOf(site, checks[i]) : undefined)),
    checks,
    checkRow: (row) => checkRow(addConstants(row, constants)),
    stringEnd,
    valueEnd,
    ABSENT,
    POWERS_OF_TEN
  }
  return (cursor) => generated(cursor, support)
}

const SAMPLE_BYTES = 16 * 1024

/** Whole lines from the cursor on. */
const sampleAt = (cursor: Cursor): ReadonlyArray<string> => {
  const { bytes, at, limit } = cursor
  let end = Math.min(limit, at + SAMPLE_BYTES)
  while (end < limit && bytes[end] !== LF && bytes[end] !== CR) end++
  return at < end ? linesOf(cursor.text(at, end)) : []
}

/** The reader learns anew after this many stops, and then after four times as many each time. */
const FIRST_RELEARNING = 16

export const compiledReader = (schema: Schema, constants: ReadonlyArray<PartitionField>): ReadBatch => {
  const defined = constants.filter(([, value]) => value !== undefined)
  const template: Template = {}
  let read: ReadBatch | undefined
  let [stops, relearning] = [0, FIRST_RELEARNING]
  return (cursor) => {
    if (read === undefined || stops >= relearning) {
      if (read !== undefined) relearning *= 4
      learn(template, sampleAt(cursor))
      read = readerFor(template, schema, defined)
    }
    const batch = read(cursor)
    if (batch.length < BATCH_ROWS && cursor.at < cursor.limit) stops++
    return batch
  }
}
