/** The CSV reader that is compiled from the codec. `rows.ts` is its plain twin, and takes every row that it leaves. */
import type { RowFilter, ScanRequest } from '../../algebra/scan.js'
import { alternativesOf, decodedTypes, type Field, passes, positionalFields, type Schema } from '../../schema/schema.js'
import { ABSENT, fieldValidator, orRejected, REJECTED, type Validator, validatorOf } from '../../schema/validator.js'
import { specialised } from '../../support/compile.js'
import { wholeRowValidator } from '../narrowing.js'
import { POWERS_OF_TEN } from '../rounding.js'
import { type ReadBatch, readBatchWith, type ReadRecords } from '../text/compiled.js'
import { type BlockCursor, CR, LF } from '../text/cursor.js'
import { type ReadValue, ValueCache } from '../text/value-cache.js'
import { cellKindOf } from './cells.js'
import type { Binding } from './decode.js'
import { type FieldPlan, type Marks, readerSource } from './generate.js'
import { isDecimalMark, MARKS, type NumberStyle } from './numbers.js'
import { type CsvDialect, rowAt, unescaped } from './parse.js'
import type { RowReader } from './rows.js'

type ContentTest = (cursor: BlockCursor, start: number) => boolean

/** What the generated code calls. `caches` and `checks` have a member for each field, and `tests` for each filter. */
interface CsvScope {
  readonly caches: ReadonlyArray<ValueCache>
  readonly checks: ReadonlyArray<Validator>
  readonly tests: ReadonlyArray<RowFilter['test']>
  readonly checkRow: Validator
  readonly hasContent: ContentTest
  readonly allowsExtraCells: RowReader['allowsExtraCells']
  /** Whether a quoted cell is read past the line break at an index. */
  readonly spansLines: (bytes: Uint8Array, at: number) => boolean
  readonly mayBeHeader: RowReader['headers']['mayBeHeader']
  readonly ABSENT: symbol
  readonly POWERS_OF_TEN: Float64Array
}

type Generated = (...parameters: [...Parameters<ReadRecords>, scope: CsvScope]) => number

const [SPACE, QUOTE] = [32, 34]

/** The schema of each binding, where the codec asks no more of a row than that each field be right. */
const fieldsOf = (schema: Schema, bindings: ReadonlyArray<Binding>): ReadonlyArray<Field> | undefined => {
  const fields =
    schema.kind === 'tuple' ? positionalFields(schema.items) : schema.kind === 'struct' ? schema.fields : undefined
  // io-ts puts the default of an optional field after the other fields.
  const hasDefault = (field: Field): boolean =>
    field.optional && orRejected(fieldValidator(field))(undefined) !== ABSENT
  if (fields?.some(hasDefault) === true) return undefined
  return fields?.length === bindings.length && fields.every(({ name }, i) => name === bindings[i].name)
    ? fields
    : undefined
}

/** The value of a cell from its bytes, with any quotes. */
const cellReader = ({ quick, thorough }: Binding, validate: Validator, dialect: CsvDialect): ReadValue => {
  const decode = (cell: string, isText: boolean): unknown => {
    try {
      const value = validate(quick(cell, isText))
      return value === REJECTED && quick !== thorough ? validate(thorough(cell, isText)) : value
    } catch {
      // The general path lets it through, at the right row.
      return REJECTED
    }
  }
  return (cursor, start, end) => {
    const first = cursor.bytes[start]
    if (first !== QUOTE && first !== SPACE && !dialect.trim) return decode(cursor.text(start, end), false)
    if (first === QUOTE && dialect.quoting === 'rfc4180') {
      const content = cursor.text(start + 1, end - 1)
      return decode(content.includes('"') ? unescaped(content, 'rfc4180') : content, dialect.quoteEmpty)
    }
    const { cells, emptyTexts } = rowAt(cursor.text(start, end), 0, 0, dialect)
    return decode(cells[0], emptyTexts !== undefined)
  }
}

/** The filters of a field that is not built, if they read no other. Its cache then holds their verdict on each spelling. */
const memoizedFilters = (
  { name, column, marks }: FieldPlan,
  filters: ReadonlyArray<RowFilter>
): ReadonlyArray<RowFilter> => {
  const own = filters.filter(({ fields }) => fields.includes(name))
  const isCached = column !== undefined && marks === undefined
  return isCached && own.every(({ fields }) => fields.length === 1) ? own : []
}

const verdictReader =
  (read: ReadValue, filters: ReadonlyArray<RowFilter>): ReadValue =>
  (cursor, start, end) => {
    const value = read(cursor, start, end)
    if (typeof value === 'symbol' && value !== ABSENT) return REJECTED
    return filters.every(({ test }) => test(value === ABSENT ? undefined : value))
  }

const marksOf = (style: NumberStyle): Marks => {
  const marks = (beforeThreeDigits: boolean): ReadonlyArray<number> =>
    MARKS.filter(
      (mark) => !style.needsSearch(mark, beforeThreeDigits) && isDecimalMark(style, mark, beforeThreeDigits)
    ).map((mark) => mark.charCodeAt(0))
  return { usually: marks(false), beforeThreeDigits: marks(true) }
}

/** False for a row that may be blank. */
const contentTest = (delimiter: string): ContentTest => {
  const separator = delimiter.charCodeAt(0)
  return (cursor, start) => {
    const { bytes } = cursor
    let end = start
    for (; bytes[end] !== LF && bytes[end] !== CR; end++)
      if (bytes[end] > QUOTE && bytes[end] < 0x7f && bytes[end] !== separator) return true
    return cursor.text(start, end).replaceAll(delimiter, '').replaceAll('"', '').trim() !== ''
  }
}

/** A quick test of the last row that was read: false if it is sure not to start with `Total`, `Sum` or `Grand`. */
const mayStartWithLabel = ({ bytes, last }: BlockCursor, delimiter: string): boolean => {
  let at = last
  while (bytes[at] <= QUOTE || bytes[at] > 0x7f || bytes[at] === delimiter.charCodeAt(0)) at++
  return /tot|sum|gra/i.test(String.fromCharCode(bytes[at], bytes[at + 1], bytes[at + 2]))
}

const trustIn = (field: Field, { quick }: Binding, validate: Validator): FieldPlan['trusts'] => {
  const { schema } = field
  // A union with a refinement in it could throw, and a custom codec could also give an object.
  const isPlain = alternativesOf(schema).every(({ kind }) => kind === 'primitive' || kind === 'unknown')
  if (
    cellKindOf(field) === 'text' &&
    isPlain &&
    passes(schema, 'string') &&
    orRejected(validate)(quick('')) !== REJECTED
  )
    return 'all'
  return passes(schema, 'number') ? 'numbers' : passes(schema, 'integer') ? 'integers' : 'none'
}

/** The code for more would take longer to compile than it saves. */
const MOST_FIELDS = 4096

/** Nothing, for a very wide row, or a delimiter that is long or could be part of a number or a word. */
export const compiledReader = (schema: Schema, reader: RowReader, request: ScanRequest): ReadBatch | undefined => {
  const { dialect, width, positional, bindings, styleOf, allowsExtraCells } = reader
  if (!/^[^\w.-]$/.test(dialect.delimiter) || bindings.some(({ name }) => name === '__proto__')) return undefined
  if (bindings.length > MOST_FIELDS || width > dialect.mostCells) return undefined
  const folded = fieldsOf(schema, bindings)
  const validators = bindings.map(({ required }, i): Validator =>
    folded === undefined ? (value) => (value === undefined && !required ? ABSENT : value) : fieldValidator(folded[i])
  )
  const fields = bindings.map(({ name, column, required }, i): FieldPlan => ({
    name,
    column: column?.index,
    optional: !required,
    marks: column !== undefined && cellKindOf(column.field) === 'number' ? marksOf(styleOf(column.index)) : undefined,
    isNumber: required && folded !== undefined && decodedTypes(folded[i].schema)?.join() === 'number',
    trusts: folded === undefined ? 'numbers' : trustIn(folded[i], bindings[i], validators[i])
  }))
  const { projection, filters } = request
  const built = fields
    .map(({ name }) => name)
    .filter((name) => positional || projection === 'whole' || projection.has(name))
  const narrowing = folded && { filters: filters.map((filter) => filter.fields), built }
  const memoized = fields.map((field) =>
    narrowing === undefined || built.includes(field.name) ? [] : memoizedFilters(field, filters)
  )
  const readerOf = (binding: Binding, i: number): ReadValue => {
    const read = cellReader(binding, validators[i], dialect)
    return memoized[i].length === 0 ? read : verdictReader(read, memoized[i])
  }
  const scope: CsvScope = {
    caches: bindings.map((binding, i) => new ValueCache(readerOf(binding, i), bindings.length)),
    checks: bindings.map(({ column, quick }, i) =>
      orRejected(column === undefined ? () => validators[i](quick('')) : validators[i])
    ),
    tests: filters.map((filter) => (memoized.flat().includes(filter) ? Boolean : filter.test)),
    checkRow: wholeRowValidator(orRejected(validatorOf(schema)), schema, request),
    hasContent: contentTest(dialect.delimiter),
    allowsExtraCells: (count) => width + count <= dialect.mostCells && allowsExtraCells(count),
    spansLines: (bytes, at) => dialect.multiline && !reader.mayJoinRows(bytes, at),
    mayBeHeader: reader.headers.mayBeHeader,
    ABSENT,
    POWERS_OF_TEN
  }
  const planned = fields.map((field, i) => ({ ...field, isNumber: field.isNumber && memoized[i].length === 0 }))
  const plan = { dialect, width, positional, fields: planned, narrowing, longestHeader: reader.headers.longest }
  const generated = specialised(scope.tests, `csv ${JSON.stringify(plan)}`, () => readerSource(plan)) as Generated
  const read: ReadRecords = (cursor, batch, count) => generated(cursor, batch, count, scope)
  return (cursor) => {
    cursor.last = -1
    const batch = readBatchWith(read, cursor)
    // Whether it is a row of totals is for the general path to say.
    if (
      cursor.last >= 0 &&
      mayStartWithLabel(cursor, dialect.delimiter) &&
      reader.mayBeTotals(cursor.text(cursor.last, cursor.at))
    ) {
      batch.length = cursor.countBeforeLast
      cursor.at = cursor.last
      cursor.hasStopped = true
    }
    return batch
  }
}
