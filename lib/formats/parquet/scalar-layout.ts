/** The type of column that a single value is saved in, with its check and its conversion. */
import { codecOf, decodedBy, type Schema, type SchemaOf, type TimeScale } from '../../schema/schema.js'
import { isInstance } from '../../support/realm.js'
import { isDate, ofText } from '../codecs/basic.js'
import { parseDecimal } from '../codecs/decimal.js'
import { parseInterval } from '../codecs/interval.js'
import { holdsOnlyDays } from '../codecs/time-of-day.js'
import { countOf, DAY_MILLIS, INFINITIES, parseDay, parseLocal, parseTime } from '../codecs/times.js'
import type { SchemaElement } from './hyparquet.js'
import type { Form } from './reading.js'

/** What the values of a row group have shown so far. */
export interface Tally {
  /** About how much memory they take. */
  bytes: number
  /** A dictionary would turn -0 into 0. */
  hasNegativeZero: boolean
}

export interface ScalarLayout {
  readonly type: Omit<SchemaElement, 'name'>
  readonly expected: string
  /** Gives nothing for a value that does not belong. */
  readonly store: (value: unknown, tally: Tally) => unknown
}

const int64 = (value: bigint): bigint | undefined => (BigInt.asIntN(64, value) === value ? value : undefined)

export const scalars: Readonly<Record<Form | 'whole' | 'day', ScalarLayout>> = {
  string: {
    type: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
    expected: 'text with no half of a surrogate pair',
    store: (value, tally) =>
      typeof value === 'string' && !/\p{Surrogate}/u.test(value)
        ? ((tally.bytes += 2 * value.length), value)
        : undefined
  },
  number: {
    type: { type: 'DOUBLE' },
    expected: 'a number',
    store: (value, tally) =>
      typeof value === 'number' ? ((tally.hasNegativeZero ||= Object.is(value, -0)), value) : undefined
  },
  whole: {
    type: { type: 'INT64' },
    expected: 'a whole number below 2^53',
    store: (value) => (Number.isSafeInteger(value) ? BigInt(value as number) : undefined)
  },
  bigint: {
    type: { type: 'INT64' },
    expected: 'a bigint of 64 bits',
    store: (value) => (typeof value === 'bigint' ? int64(value) : undefined)
  },
  boolean: {
    type: { type: 'BOOLEAN' },
    expected: 'a boolean',
    store: (value) => (typeof value === 'boolean' ? value : undefined)
  },
  date: {
    type: {
      type: 'INT64',
      converted_type: 'TIMESTAMP_MICROS',
      logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MICROS' }
    },
    expected: 'a valid Date',
    store: (value) => (isDate(value) ? BigInt(value.getTime()) * 1000n : undefined)
  },
  day: {
    type: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
    expected: 'a valid Date',
    store: (value) => (isDate(value) ? value.getTime() / DAY_MILLIS : undefined)
  },
  bytes: {
    type: { type: 'BYTE_ARRAY' },
    expected: 'a Uint8Array',
    store: (value, tally) =>
      isInstance(value, Uint8Array) ? ((tally.bytes += 200 + value.length), new Uint8Array(value)) : undefined
  }
}

/** A `Codecs.date` is saved as the date that its text stands for: a `DATE`, if it has no time of day. */
const patternLayout = (schema: Schema): ScalarLayout => {
  const pattern = codecOf(schema)
  const { type, store } = scalars[holdsOnlyDays(schema) ? 'day' : 'date']
  const textOf = (value: unknown): unknown => (isDate(value) ? pattern.encode(value) : value)
  return { type, expected: pattern.name, store: (value, tally) => store(decodedBy(schema, textOf(value)), tally) }
}

/** As pandas saves a column that has only nulls. */
export const NULLS: ScalarLayout = {
  type: { type: 'INT32', logical_type: { type: 'NULL' } },
  expected: 'null',
  store: () => undefined
}

const UNITS = { 3: 'MILLIS', 6: 'MICROS', 9: 'NANOS' } as const

/** The older converted type always means UTC, and has no nanoseconds. */
const timestampType = (scale: TimeScale, isAdjustedToUTC: boolean): ScalarLayout['type'] => ({
  type: 'INT64',
  converted_type: isAdjustedToUTC && scale !== 9 ? `TIMESTAMP_${UNITS[scale]}` : undefined,
  logical_type: { type: 'TIMESTAMP', isAdjustedToUTC, unit: UNITS[scale] }
})

/** With no logical type, whose width hyparquet-writer writes in a way that Thrift's own readers refuse. */
const integerType = (bitWidth: 8 | 16 | 32 | 64, isSigned: boolean): ScalarLayout['type'] => ({
  type: bitWidth === 64 ? 'INT64' : 'INT32',
  converted_type: `${isSigned ? 'INT' : 'UINT'}_${bitWidth}`
})

/** In the narrowest physical type, as Spark writes it. */
const decimalType = (precision: number, scale: number): ScalarLayout['type'] => ({
  ...(precision <= 18
    ? { type: precision <= 9 ? 'INT32' : 'INT64' }
    : { type: 'FIXED_LEN_BYTE_ARRAY', type_length: Math.ceil((precision * Math.log2(10) + 1) / 8) }),
  precision,
  scale,
  converted_type: 'DECIMAL',
  logical_type: { type: 'DECIMAL', precision, scale }
})

/** The layout of a codec of `Codecs`. */
export const logicalLayout = (leaf: SchemaOf<'logical'>): ScalarLayout => {
  const decoded = (value: unknown): unknown => decodedBy(leaf, value)
  const layout = (
    type: ScalarLayout['type'],
    store: ScalarLayout['store'] = decoded,
    expected = leaf.codec.name
  ): ScalarLayout => ({ type, store, expected })
  switch (leaf.name) {
    case 'datePattern':
      return patternLayout(leaf)
    case 'bytes':
      return scalars.bytes
    case 'timestamp':
      return leaf.scale === 6
        ? scalars.date
        : layout(
            timestampType(3, true),
            (value) => (isDate(value) ? BigInt(value.getTime()) : undefined),
            scalars.date.expected
          )
    case 'decimal': {
      const { precision, scale } = leaf
      const expected = `decimal text with at most ${precision - scale} digits before the point and ${scale} after it`
      return layout(
        decimalType(precision, scale),
        ofText((text) => parseDecimal(text, precision, scale)),
        expected
      )
    }
    case 'integer':
      return layout(integerType(leaf.bits, leaf.isSigned))
    case 'uint64':
      return layout(integerType(64, false))
    case 'float32':
      return layout({ type: 'FLOAT' }, (value, tally) => scalars.number.store(decoded(value), tally))
    case 'epoch':
      // A number would more likely count milliseconds.
      return layout(
        timestampType(leaf.scale, true),
        (value) => (typeof value === 'number' ? undefined : decoded(value)),
        `a bigint of 64 bits, for ${leaf.codec.name}`
      )
    case 'localTimestamp':
      return layout(
        timestampType(leaf.scale, false),
        ofText((text) => countOf(parseLocal(text), leaf.scale) ?? INFINITIES.find(([word]) => word === text)?.[1]),
        `text such as "2024-02-29T13:45:00", with no zone and at most ${leaf.scale} digits of a second`
      )
    case 'time': {
      const { scale } = leaf
      const store = ofText((text) => {
        const count = countOf(parseTime(text), scale)
        return count !== undefined && scale === 3 ? Number(count) : count
      })
      const logical = { type: 'TIME', isAdjustedToUTC: false, unit: UNITS[scale] } as const
      return layout(
        { type: scale === 3 ? 'INT32' : 'INT64', logical_type: logical },
        store,
        `text such as "13:45:00", with at most ${scale} digits of a second`
      )
    }
    case 'day':
      return layout(scalars.day.type, ofText(parseDay), 'text such as "2024-02-29"')
    case 'interval':
      return layout(
        { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12, converted_type: 'INTERVAL' },
        ofText(parseInterval),
        'text such as "P14M3DT4.5S"'
      )
    case 'uuid':
      return layout({ type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } })
    case 'json':
      // With the converted type too, the writer would put the text in quotes.
      return layout({ type: 'BYTE_ARRAY', logical_type: { type: 'JSON' } }, (value, tally) =>
        scalars.string.store(decoded(value), tally)
      )
  }
}
