/**
 * The JSON reader that is compiled from the codec and from the lines that it meets. `decode.ts` is its plain twin,
 * and takes every line that it leaves.
 */
import type { RowFilter, ScanRequest } from '../../algebra/scan.js'
import type { ListedFile } from '../../io/listing.js'
import type { Schema } from '../../schema/schema.js'
import { ABSENT, fieldValidator, orRejected, REJECTED, type Validator, validatorOf } from '../../schema/validator.js'
import { specialised } from '../../support/compile.js'
import { linesOf } from '../../support/lines.js'
import type { Warn } from '../format.js'
import { limitsOf } from '../limits.js'
import { wholeRowValidator } from '../narrowing.js'
import { type PartitionField, partitionFields } from '../partition-fields.js'
import { POWERS_OF_TEN, Roundings } from '../rounding.js'
import { type ReadBatch, readBatchWith, type ReaderFor, type ReadRecords } from '../text/compiled.js'
import { type BlockCursor, CR, LF } from '../text/cursor.js'
import type { RowReading } from '../text/options.js'
import type { TextFile } from '../text/text-file.js'
import { ValueCache } from '../text/value-cache.js'
import { addConstants, type DecodeJson, jsonDecoder } from './decode.js'
import { fittingOf } from './fit.js'
import { type CheckSite, generateReader } from './generate.js'
import { Digits, type Parsed } from './parse.js'
import { parseRange, stringEnd, valueEnd } from './scan.js'
import { DEEPEST, learn, type Template } from './template.js'

/** What the generated code calls. `caches` and `checks` have a member for each site, and `tests` for each filter. */
interface JsonScope {
  readonly caches: ReadonlyArray<ValueCache | undefined>
  readonly checks: ReadonlyArray<Validator>
  readonly tests: ReadonlyArray<RowFilter['test']>
  readonly checkRow: Validator
  readonly stringEnd: typeof stringEnd
  readonly valueEnd: typeof valueEnd
  /** How deep a value may be that the code does not enter. */
  readonly deepest: number
  readonly ABSENT: symbol
  readonly POWERS_OF_TEN: Float64Array
}

type Generated = (...parameters: [...Parameters<ReadRecords>, scope: JsonScope]) => number

/** What a reader is compiled for, beside the lines that it has met. */
interface Purpose {
  readonly schema: Schema
  readonly folders: ReadonlyArray<PartitionField>
  readonly request: ScanRequest
  readonly roundings: Roundings
  readonly deepest: number
}

const checkOf = ({ schema, missing, key }: CheckSite, roundings: Roundings): Validator => {
  if (missing !== undefined) return orRejected(fieldValidator(missing))
  if (schema === undefined) return (value) => value
  const validate = validatorOf(schema)
  const { fit, hasBigInts, hasTimes } = fittingOf(schema, roundings, key)
  return orRejected(hasBigInts || hasTimes ? (value) => validate(fit(value)) : validate)
}

/** Only the general path knows what a long number becomes within a codec, and whether a field with no name is kept. */
const cacheOf = ({ schema, isWithinCodec, key }: CheckSite, check: Validator, purpose: Purpose): ValueCache => {
  const { keeps, fit } = fittingOf(isWithinCodec ? purpose.schema : schema, purpose.roundings, key)
  const fitOdd = ({ value, odd }: Parsed): unknown =>
    isWithinCodec || (schema === undefined && odd.some((one) => one instanceof Digits)) ? REJECTED : fit(value)
  return new ValueCache((cursor, start, end) => {
    const value = parseRange(cursor, start, end, keeps, fitOdd)
    return value === REJECTED ? value : check(value)
  })
}

const compile = (template: Template, purpose: Purpose): ReadBatch => {
  const { schema, folders, request, roundings, deepest } = purpose
  const constants = folders.filter(([, value]) => value !== undefined)
  const { source, sites } = generateReader(
    template,
    schema,
    constants.map(([name]) => name),
    request
  )
  const tests = request.filters.map(({ test }) => test)
  const generated = specialised(tests, source, () => source) as Generated
  const checks = sites.map((site): Validator => {
    if (site.constant === undefined) return checkOf(site, roundings)
    const value = constants[site.constant][1]
    const check = checkOf(site, roundings)
    return () => check(value instanceof Date ? new Date(value) : value)
  })
  const caches = sites.map((site, i) => (site.missing === undefined ? cacheOf(site, checks[i], purpose) : undefined))
  const checkWhole = checkOf({ schema, isWithinCodec: false }, roundings)
  const complete: Validator = (row) => (constants.length === 0 ? row : checkWhole(addConstants(row, constants)))
  const checkRow = wholeRowValidator(complete, schema, request)
  const scope: JsonScope = { caches, checks, tests, checkRow, stringEnd, valueEnd, deepest, ABSENT, POWERS_OF_TEN }
  const read: ReadRecords = (cursor, batch, count) => generated(cursor, batch, count, scope)
  return (cursor) => readBatchWith(read, cursor)
}

const SAMPLE_BYTES = 8 * 1024

/** Whole lines from the cursor on. */
const sampleAt = (cursor: BlockCursor): ReadonlyArray<string> => {
  const { bytes, at, limit } = cursor
  let end = Math.min(limit, at + SAMPLE_BYTES)
  while (end < limit && bytes[end] !== LF && bytes[end] !== CR) end++
  return at < end ? linesOf(cursor.decode(at, end)) : []
}

/** The reader learns anew after this many stops, and then after four times as many each time. */
const FIRST_RELEARNING = 16

/** Learns the keys from the lines that it meets, and learns again when too many are left to the general path. */
const learningReader = (purpose: Purpose): ReadBatch => {
  const template: Template = {}
  let read: ReadBatch | undefined
  let [stops, relearning] = [0, FIRST_RELEARNING]
  return (cursor) => {
    if (read === undefined || stops >= relearning) {
      if (read !== undefined) relearning *= 4
      learn(template, sampleAt(cursor))
      read = compile(template, purpose)
    }
    const batch = read(cursor)
    if (cursor.hasStopped && cursor.at < cursor.limit) stops++
    return batch
  }
}

/** Only the general path spares a codec the listing of very many faults, so it gets the longest and deepest records. */
const LONGEST_BLOCK = 1024 * 1024

/** The twins that read the records of one file. */
export const jsonReaders = (
  operator: string,
  file: ListedFile,
  options: RowReading,
  warn: Warn,
  request: ScanRequest
): { readonly decode: DecodeJson; readonly readerFor: (text: TextFile) => ReaderFor } => {
  const { schema } = options
  const { nesting, valuesPerRecord } = limitsOf(options)
  const [folders, roundings] = [partitionFields(file, schema), new Roundings(operator, options.paths, warn)]
  const read = learningReader({ schema, folders, request, roundings, deepest: Math.min(nesting - DEEPEST, DEEPEST) })
  return {
    decode: jsonDecoder(file.path, options, folders, roundings),
    // Keys are matched as UTF-8, which is what JSON is nearly always in. Values are not counted, and each takes two bytes.
    readerFor: (text) => (bytes) =>
      text.charset.name === 'utf-8' &&
      nesting >= DEEPEST &&
      bytes.length <= Math.min(2 * valuesPerRecord, LONGEST_BLOCK)
        ? read
        : undefined
  }
}
