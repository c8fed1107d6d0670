/** Times as counts of a unit, and as ISO 8601 text. A `scale` is the digits of a second that the unit has: 3, 6 or 9. */
import { parseIsoDate, parseIsoNanos } from './iso-date.js'

const NANOS_PER_SECOND = 1_000_000_000n

/** A day in two units. */
export const DAY_MILLIS = 86_400_000
export const DAY_NANOS = 86_400_000_000_000n

/** DuckDB's timestamps without end, as text and as they are stored. */
export const INFINITIES = [
  ['infinity', 9_223_372_036_854_775_807n],
  ['-infinity', -9_223_372_036_854_775_807n]
] as const

/** The nanoseconds in a unit. */
export const nanosPer = (scale: number): bigint => (scale === 9 ? 1n : scale === 6 ? 1000n : 1_000_000n)

/** Nothing, unless the time is a whole number of units, of 64 bits. */
export const countOf = (nanos: bigint | undefined, scale: number): bigint | undefined => {
  if (nanos === undefined) return undefined
  const count = nanos / nanosPer(scale)
  return count * nanosPer(scale) === nanos && BigInt.asIntN(64, count) === count ? count : undefined
}

/** Such as `2024-02-29T13:45:00.25`, with no zone and no zero at the end of a fraction. Nothing, beyond a `Date`. */
export const localText = (nanos: bigint): string | undefined => {
  const fraction = ((nanos % NANOS_PER_SECOND) + NANOS_PER_SECOND) % NANOS_PER_SECOND
  const date = new Date(Number((nanos - fraction) / 1_000_000n))
  if (Number.isNaN(date.getTime())) return undefined
  const digits = fraction === 0n ? '' : `.${String(fraction).padStart(9, '0').replace(/0+$/, '')}`
  return date.toISOString().slice(0, -'.000Z'.length) + digits
}

/** The nanoseconds since 1970 on the same clock. Nothing, for text with a zone. */
export const parseLocal = (text: string): bigint | undefined => {
  const parsed = parseIsoNanos(text)
  return parsed?.hasZone === false ? parsed.nanos : undefined
}

/** The days since 1970 of text such as `2024-02-29`, or what DuckDB stores for a date without end. */
export const parseDay = (text: string): number | undefined => {
  if (text === 'infinity' || text === '-infinity') return (text === 'infinity' ? 1 : -1) * (2 ** 31 - 1)
  const date = /^(\d{4}|[+-]\d{6})-\d\d-\d\d$/.test(text) ? parseIsoDate(text) : undefined
  return date?.toISOString().startsWith(text) === true ? date.getTime() / DAY_MILLIS : undefined
}

/** Such as `13:45:00.25`. DuckDB has the time `24:00:00`. */
export const timeText = (nanos: bigint): string | undefined =>
  nanos === DAY_NANOS ? '24:00:00' : nanos >= 0n && nanos < DAY_NANOS ? localText(nanos)?.slice(11) : undefined

/** The nanoseconds since midnight. */
export const parseTime = (text: string): bigint | undefined =>
  /^24:00(:00(\.0+)?)?$/.test(text) ? DAY_NANOS : parseLocal(`1970-01-01T${text}`)
