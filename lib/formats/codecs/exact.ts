/** The codecs that keep a column's type, and its last digit. Each value has one spelling, so equal values are equal keys. */
import type * as t from 'io-ts'
import { invalidArgument, RddException } from '../../algebra/error.js'
import type { TimeScale } from '../../schema/schema.js'
import { describe } from '../../support/describe.js'
import { portable } from '../../support/portable.js'
import { isoDateProblem, parseIsoNanos } from './iso-date.js'
import { define, type Definition, ofText, timestampCodec } from './basic.js'
import { decimalText, exactText, isDecimalText, parseDecimal } from './decimal.js'
import { intervalText, parseInterval } from './interval.js'
import { countOf, INFINITIES, localText, nanosPer, parseDay, parseLocal, parseTime, timeText } from './times.js'

/** For a codec whose values are those inputs of one type that it accepts. */
const taking = <A>(type: string, parse: (input: unknown) => A | undefined): Pick<Definition<A, A>, 'is' | 'parse'> => ({
  is: (value) => typeof value === type && parse(value) !== undefined,
  parse
})

/** Arrow's widest decimal. Spark and DuckDB stop at 38. */
export const HIGHEST_PRECISION = 76

/** `Codecs.decimal`. */
export const decimalCodec = portable('Codecs.decimal', (precision: number, scale: number): t.Type<string> => {
  const isWithin = (n: number, least: number, most: number): boolean => Number.isInteger(n) && n >= least && n <= most
  if (!isWithin(precision, 1, HIGHEST_PRECISION) || !isWithin(scale, 0, precision)) {
    const rule = `a precision from 1 to ${HIGHEST_PRECISION} and a scale from 0 to the precision, as in Codecs.decimal(10, 2)`
    const given = `${describe(precision)} and ${describe(scale)}`
    throw new RddException(invalidArgument(`Codecs.decimal needs ${rule}, but got ${given}.`).error)
  }
  const whole = precision > scale ? `0|[1-9]\\d{0,${precision - scale - 1}}` : '0'
  const canonical = new RegExp(`^(?!-[0.]*$)-?(?:${whole})${scale > 0 ? `\\.\\d{${scale}}` : ''}$`)
  const textOf = (input: unknown): string =>
    typeof input === 'number'
      ? (exactText(input) ?? '')
      : typeof input === 'string' || typeof input === 'bigint'
        ? String(input)
        : ''
  const parse = (input: unknown): string | undefined => {
    const text = textOf(input)
    if (canonical.test(text)) return text
    const unscaled = parseDecimal(text, precision, scale)
    return unscaled === undefined ? undefined : decimalText(unscaled, scale)
  }
  const name = `Decimal(${precision}, ${scale})`
  const problem = (input: unknown): string | undefined =>
    isDecimalText(textOf(input))
      ? `${name} holds ${precision - scale} digits before the point and ${scale} after it, and never rounds`
      : undefined
  return define({ name: 'decimal', precision, scale }, { name, ...taking('string', parse), problem })
})

/** The least and the greatest integer of a width. */
export const integerRange = (bits: number, isSigned: boolean): readonly [number, number] =>
  isSigned ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1]

const integerCodec = portable('Codecs.integer', (bits: 8 | 16 | 32, isSigned: boolean): t.Type<number> => {
  const [least, most] = integerRange(bits, isSigned)
  // An integer has no -0.
  const parse = (input: unknown): number | undefined =>
    typeof input === 'number' && Number.isInteger(input) && input >= least && input <= most ? input + 0 : undefined
  return define(
    { name: 'integer', bits, isSigned },
    { name: `${isSigned ? 'Int' : 'Uint'}${bits}`, ...taking('number', parse) }
  )
})

/** A bigint, or text or a number that is exactly one. */
const bigintOf = (input: unknown): bigint | undefined =>
  typeof input === 'bigint' ||
  Number.isSafeInteger(input) ||
  (typeof input === 'string' && /^[+-]?\d{1,20}$/.test(input))
    ? BigInt(input as string)
    : undefined

const uint64Codec = portable('Codecs.uint64', (): t.Type<bigint> => {
  const parse = (input: unknown): bigint | undefined => {
    const value = bigintOf(input)
    return value !== undefined && BigInt.asUintN(64, value) === value ? value : undefined
  }
  return define({ name: 'uint64' }, { name: 'Uint64', ...taking('bigint', parse) })
})

/** The nearest float. Nothing, for a number that is too large to have one. */
export const toFloat = (input: unknown): number | undefined =>
  typeof input === 'number' && Number.isFinite(Math.fround(input)) === Number.isFinite(input)
    ? Math.fround(input)
    : undefined

/** The number of fewest digits that rounds to the same float: 0.1, and not 0.10000000149011612. */
const shortest = (value: number): number => {
  const float = Math.fround(value)
  if (float === 0 || !Number.isFinite(float)) return value
  for (let digits = 6; ; digits++) {
    const short = Number(float.toPrecision(digits))
    if (Math.fround(short) === float) return short
  }
}

const float32Codec = portable('Codecs.float32', (): t.Type<number> =>
  define({ name: 'float32' }, { name: 'Float32', ...taking('number', toFloat), encode: shortest })
)

const UNITS = { 3: 'Millis', 6: 'Micros', 9: 'Nanos' } as const

const timeProblem = (text: string, scale: TimeScale): string | undefined =>
  isoDateProblem(text) ??
  (new RegExp(`:\\d\\d\\.\\d{${scale},}[1-9]`).test(text) ? `it has more than ${scale} digits of a second` : undefined)

/** The count of units since 1970 that a bigint, its digits or ISO 8601 text stands for. */
const epochOf = (input: unknown, scale: TimeScale): bigint | undefined => {
  const count = bigintOf(input)
  if (count !== undefined) return BigInt.asIntN(64, count) === count ? count : undefined
  return typeof input === 'string' ? countOf(parseIsoNanos(input)?.nanos, scale) : undefined
}

const epochCodec = portable('Codecs.epoch', (scale: 6 | 9): t.Type<bigint, string> =>
  define(
    { name: 'epoch', scale },
    {
      name: `Epoch${UNITS[scale]}`,
      ...taking('bigint', (input) => epochOf(input, scale)),
      problem: ofText((text) => timeProblem(text, scale)),
      encode: (count) => localText(count * nanosPer(scale))?.concat('Z') ?? String(count)
    }
  )
)

const clockCodec = portable('Codecs.clock', (name: 'localTimestamp' | 'time', scale: TimeScale): t.Type<string> => {
  const [title, read, show] =
    name === 'time' ? ['Time', parseTime, timeText] : ['LocalTimestamp', parseLocal, localText]
  const parse = (text: string): string | undefined => {
    if (name !== 'time' && INFINITIES.some(([word]) => word === text)) return text
    const count = countOf(read(text), scale)
    return count === undefined ? undefined : show(count * nanosPer(scale))
  }
  const problem = (text: string): string | undefined =>
    name === 'localTimestamp' && parseIsoNanos(text)?.hasZone === true
      ? 'it has a zone, and a local timestamp has none. Read it with Codecs.timestamp or Codecs.epochMicros'
      : timeProblem(text, scale)
  return define(
    { name, scale },
    { name: title + (scale === 6 ? '' : UNITS[scale]), ...taking('string', ofText(parse)), problem: ofText(problem) }
  )
})

/** In lower case. */
const uuidOf = ofText((text) =>
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text) ? text.toLowerCase() : undefined
)

const uuidCodec = portable('Codecs.uuid', (): t.Type<string> =>
  define({ name: 'uuid' }, { name: 'UUID', ...taking('string', uuidOf) })
)

/** The text as it is, if it is JSON. */
const jsonOf = ofText((text) => {
  try {
    return (JSON.parse(text), text)
  } catch {
    return undefined
  }
})

const jsonCodec = portable('Codecs.json', (): t.Type<string> =>
  define({ name: 'json' }, { name: 'JSON text', ...taking('string', jsonOf) })
)

const dayOf = ofText((text) => (parseDay(text) === undefined ? undefined : text))

const dayCodec = portable('Codecs.day', (): t.Type<string> =>
  define({ name: 'day' }, { name: 'Day', ...taking('string', dayOf), problem: ofText(isoDateProblem) })
)

const intervalOf = ofText((text) => {
  const bytes = parseInterval(text)
  return bytes && intervalText(bytes)
})

const intervalCodec = portable('Codecs.interval', (): t.Type<string> =>
  define({ name: 'interval' }, { name: 'Interval', ...taking('string', intervalOf) })
)

/** The types that `Codecs.column` knows, each with its codec. */
export interface ColumnCodecs {
  readonly int8: t.Type<number>
  readonly int16: t.Type<number>
  readonly int32: t.Type<number>
  readonly uint8: t.Type<number>
  readonly uint16: t.Type<number>
  readonly uint32: t.Type<number>
  readonly uint64: t.Type<bigint>
  readonly float32: t.Type<number>
  readonly timestampMillis: t.Type<Date>
  readonly epochMicros: t.Type<bigint, string>
  readonly epochNanos: t.Type<bigint, string>
  readonly localTimestampMillis: t.Type<string>
  readonly localTimestamp: t.Type<string>
  readonly localTimestampNanos: t.Type<string>
  readonly timeMillis: t.Type<string>
  readonly time: t.Type<string>
  readonly timeNanos: t.Type<string>
  readonly date: t.Type<string>
  readonly interval: t.Type<string>
  readonly uuid: t.Type<string>
  readonly json: t.Type<string>
}

const COLUMNS: { readonly [Type in keyof ColumnCodecs]: () => ColumnCodecs[Type] } = {
  int8: () => integerCodec(8, true),
  int16: () => integerCodec(16, true),
  int32: () => integerCodec(32, true),
  uint8: () => integerCodec(8, false),
  uint16: () => integerCodec(16, false),
  uint32: () => integerCodec(32, false),
  uint64: uint64Codec,
  float32: float32Codec,
  timestampMillis: () => timestampCodec(3),
  epochMicros: () => epochCodec(6),
  epochNanos: () => epochCodec(9),
  localTimestampMillis: () => clockCodec('localTimestamp', 3),
  localTimestamp: () => clockCodec('localTimestamp', 6),
  localTimestampNanos: () => clockCodec('localTimestamp', 9),
  timeMillis: () => clockCodec('time', 3),
  time: () => clockCodec('time', 6),
  timeNanos: () => clockCodec('time', 9),
  date: dayCodec,
  interval: intervalCodec,
  uuid: uuidCodec,
  json: jsonCodec
}

/** `Codecs.column`. */
export const columnCodec = <Type extends keyof ColumnCodecs>(type: Type): ColumnCodecs[Type] => {
  if (Object.hasOwn(COLUMNS, type)) return COLUMNS[type]()
  const message = `Codecs.column has no type ${describe(type)}. Its types are ${Object.keys(COLUMNS).join(', ')}.`
  throw new RddException(invalidArgument(message).error)
}
