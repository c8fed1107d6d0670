/** A file's schema. A footer lists its nodes depth first. */
import { once } from '../../support/once.js'
import { asArray, asBytes, asEnum, asNumber, type Struct } from './thrift.js'

export const TYPES = [
  'BOOLEAN',
  'INT32',
  'INT64',
  'INT96',
  'FLOAT',
  'DOUBLE',
  'BYTE_ARRAY',
  'FIXED_LEN_BYTE_ARRAY'
] as const

const REPETITIONS = ['REQUIRED', 'OPTIONAL', 'REPEATED'] as const

/** A node of the schema, as plain data. */
export interface Element {
  readonly name: string
  readonly repetition?: (typeof REPETITIONS)[number]
  readonly children: number
  readonly type?: (typeof TYPES)[number]
  /** The bytes in a `FIXED_LEN_BYTE_ARRAY`. */
  readonly width?: number
  /** The logical type, or the older converted type under the same name. An unsigned integer is `UINT`. */
  readonly annotation?: string
  readonly unit?: string
  /** A timestamp has no zone. Older writers do not say. */
  readonly isLocal?: boolean
  /** The width of an integer. */
  readonly bits?: number
  readonly precision?: number
  readonly scale?: number
  /** The unit of an integer that Arrow notes as a duration. */
  readonly duration?: string
  readonly isByDuckdb?: boolean
  /** Its old dates are in the Julian calendar. */
  readonly isJulian?: boolean
  /** Its statistics were gathered in the order of its logical type. */
  readonly isOrdered?: boolean
}

const CONVERTED = `STRING MAP MAP LIST ENUM DECIMAL DATE TIME_MILLIS TIME_MICROS TIMESTAMP_MILLIS TIMESTAMP_MICROS
  UINT_8 UINT_16 UINT_32 UINT_64 INT_8 INT_16 INT_32 INT_64 JSON BSON INTERVAL`
const LOGICAL = '- STRING MAP LIST ENUM DECIMAL DATE TIME TIMESTAMP - INT NULL JSON BSON UUID FLOAT16'
const UNITS = '- MILLIS MICROS NANOS'

/** The member of a union that is set, and its content. */
const memberOf = (names: string, field: unknown): readonly [string | undefined, Struct] => {
  const union = asArray(field)
  return [names.split(' ')[union.length - 1], asArray(union.at(-1))]
}

const annotationOf = (fields: Struct): Partial<Element> => {
  const decimal = (scale: unknown = 0, precision: unknown): Partial<Element> => ({
    annotation: 'DECIMAL',
    scale: asNumber(scale),
    precision: asNumber(precision)
  })
  if (fields[10] === undefined) {
    const [annotation, unit] = asEnum(CONVERTED.split(/\s+/), fields[6])?.split('_') ?? []
    if (annotation === 'INT' || annotation === 'UINT') return { annotation, bits: Number(unit) }
    return annotation === 'DECIMAL' ? decimal(fields[7], fields[8]) : { annotation, unit }
  }
  const [annotation = 'OTHER', content] = memberOf(LOGICAL, fields[10])
  if (annotation === 'DECIMAL') return decimal(content[1], content[2])
  if (annotation === 'INT')
    return { annotation: content[2] === false ? 'UINT' : annotation, bits: asNumber(content[1]) }
  return annotation.startsWith('TIME')
    ? { annotation, unit: memberOf(UNITS, content[2])[0], isLocal: content[1] === false }
    : { annotation }
}

const lenient = once(() => new TextDecoder('utf-8', { ignoreBOM: true }))

/** Bytes that are not UTF-8 become U+FFFD. */
export const asText = (field: unknown): string => lenient().decode(asBytes(field))

/** From a `SchemaElement`. */
export const elementOf = (fields: Struct): Element => ({
  name: asText(fields[4]),
  repetition: asEnum(REPETITIONS, fields[3]),
  children: asNumber(fields[5] ?? 0),
  type: asEnum(TYPES, fields[1]),
  width: asNumber(fields[2] ?? 0),
  ...annotationOf(fields)
})
