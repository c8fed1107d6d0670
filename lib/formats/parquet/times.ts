/** Parquet's dates, times and timestamps. */
import type { TimeScale } from '../../schema/schema.js'
import { viewOf } from '../../support/bytes.js'
import { once } from '../../support/once.js'
import { slots } from '../../support/packed.js'
import { DAY_MILLIS, DAY_NANOS, INFINITIES, nanosPer } from '../codecs/times.js'
import { FIRST_GREGORIAN_DAY, JULIAN_DAY_OF_1970, rebaseDay, rebaseNanos } from './calendar.js'
import type { Element } from './elements.js'
import { bounded, type Convert, ordered, type Reading, type Scalar, total } from './reading.js'
import { LATEST_TIME, timestampVector } from './vectors.js'

const MILLI = 1_000_000n

const dateAt = (millis: number): Date | undefined => (Math.abs(millis) <= LATEST_TIME ? new Date(millis) : undefined)

const remainder = (nanos: bigint): bigint => ((nanos % MILLI) + MILLI) % MILLI

const dateOf = (nanos: bigint): Date | undefined => dateAt(Number((nanos - remainder(nanos)) / MILLI))

/** The Gregorian calendar repeats every 400 years. */
const CYCLE_NANOS = 146_097n * DAY_NANOS

/** With three, six or nine digits of a second, and in any year. */
const isoText = (nanos: bigint): string => {
  const finer = String(remainder(nanos)).padStart(6, '0')
  const text = dateOf(nanos)?.toISOString()
  if (text !== undefined) return text.replace('Z', `${finer.replace(/(000)+$/, '')}Z`)
  const near = isoText(nanos % CYCLE_NANOS)
  const year = BigInt(near.slice(0, 4)) + 400n * (nanos / CYCLE_NANOS)
  return `${year > 0n ? '+' : ''}${year}${near.slice(4)}`
}

/** ISO text is in order while years have four digits, but for a finer fraction, which comes before the `Z`. */
const isoReading = (convert: Convert): Reading => ({
  ...total(convert),
  range: (bounds) => {
    const [min, max] = bounds.map((bound) => String(convert(bound)))
    const isPlain = /^\d/.test(min) && /^\d/.test(max)
    return isPlain ? { min: min.replace(/(?<=\.\d{3}).*/, ''), max: max.replace(/(?<=\.\d{3}).*/, 'Z') } : undefined
  }
})

/** A timestamp of `INT64` or `INT96`. */
export const timestamp = (
  name: string,
  scale: TimeScale,
  toNanos: (stored: never) => bigint,
  { isJulian = false, isLocal, isByDuckdb = false }: Element
): Scalar => {
  const nanos = isJulian ? (stored: never) => rebaseNanos(toNanos(stored)) : toNanos
  // In nanoseconds, the ends of an INT64 are real times for other writers.
  const infinity = (stored: unknown): string | undefined =>
    scale < 9 || isByDuckdb ? INFINITIES.find(([, count]) => count === stored)?.[0] : undefined
  const latest = scale === 9 && isByDuckdb ? Math.floor(2 ** 63 / 1e6) - 1 : LATEST_TIME
  const earliest = isJulian ? FIRST_GREGORIAN_DAY * DAY_MILLIS : -latest
  // Two Julian days can become one day, which puts their times out of order.
  const inOrder = (reading: Reading): Reading => ({
    ...reading,
    range: (bounds) => (Number(toNanos(bounds[0]) / MILLI) > earliest ? reading.range?.(bounds) : undefined)
  })
  const vector: Reading['vector'] = (stored) =>
    timestampVector(stored, Number(MILLI / nanosPer(scale)), earliest, latest)
  return {
    name,
    clock: { kind: isLocal === undefined ? 'unstated' : isLocal ? 'local' : 'instant', scale, infinity },
    forms: {
      date: inOrder(
        ordered({
          ...bounded((stored) => (infinity(stored) === undefined ? dateOf(nanos(stored)) : undefined)),
          vector
        })
      ),
      string: inOrder(isoReading((stored) => infinity(stored) ?? isoText(nanos(stored)))),
      bigint: inOrder(ordered(bounded((stored) => (infinity(stored) === undefined ? nanos(stored) : undefined))))
    }
  }
}

/** The nanoseconds since 1970 of an `INT96`, which has a Julian day and the nanoseconds in it. */
export const int96Nanos = (stored: Uint8Array): bigint => {
  const days = viewOf(stored).getInt32(8, true) - JULIAN_DAY_OF_1970
  const nanos = BigInt(days) * DAY_NANOS + viewOf(stored).getBigInt64(0, true)
  // Spark counts the microseconds since Julian day 0 in 64 bits, which overflow from about the year 287,500.
  return nanos < -(2n ** 63n) * 1000n && nanos >= -(2n ** 64n) * 1000n ? nanos + 2n ** 64n * 1000n : nanos
}

const isoDay = (day: number): string =>
  // DuckDB's dates without end.
  Math.abs(day) === 2 ** 31 - 1
    ? INFINITIES[day > 0 ? 0 : 1][0]
    : (dateAt(day * DAY_MILLIS)?.toISOString() ?? isoText(BigInt(day) * DAY_NANOS)).slice(0, -'T00:00:00.000Z'.length)

/** The text of recent days. A table has few, and each row group has them again. */
const dayTexts = once(() => ({ days: new Float64Array(8192).fill(NaN), texts: slots(8192) }))

const dayText = (day: number): unknown => {
  const { days, texts } = dayTexts()
  const at = day & (days.length - 1)
  if (days[at] !== day) texts[at] = isoDay((days[at] = day))
  return texts[at]
}

/** A `DATE`. */
export const day = (isJulian = false): Scalar => {
  const gregorian = (days: number): number => (isJulian ? rebaseDay(days) : days)
  const date = ordered(bounded((days) => dateAt(gregorian(days) * DAY_MILLIS)))
  return { name: 'DATE', forms: { date, string: isoReading((days) => dayText(gregorian(days))) } }
}

/** A `TIME`. */
export const time = (scale: TimeScale): Scalar => {
  const nanos = (stored: number | bigint): bigint => BigInt(stored) * nanosPer(scale)
  // DuckDB has the time 24:00:00.
  const string = (stored: number | bigint): string | undefined =>
    isoText(nanos(stored))
      .replace('1970-01-02T00', '1970-01-01T24')
      .match(/^1970-01-01T(.*)Z/)?.[1]
  return {
    name: 'TIME',
    clock: { kind: 'time', scale },
    forms: { string: bounded(string), bigint: ordered(total(nanos)) }
  }
}

/** Throws for a time with no unit. */
export const scaleOf = ({ unit }: Element): TimeScale => {
  if (unit === undefined || unit === '-') throw new Error('a time has no unit')
  return unit === 'MILLIS' ? 3 : unit === 'MICROS' ? 6 : 9
}
