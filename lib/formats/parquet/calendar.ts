/** Spark 2, and later versions in their `LEGACY` mode, store dates before 15 October 1582 in the Julian calendar. */
import { DAY_MILLIS, DAY_NANOS } from '../codecs/times.js'
import type { Element } from './elements.js'

/** The Julian day number of 1 January 1970. */
export const JULIAN_DAY_OF_1970 = 2_440_588

/** 15 October 1582, in days since 1970. */
export const FIRST_GREGORIAN_DAY = -141_427

/** Whether Spark itself would rebase the column, by the notes in the footer. */
export const isJulian = ({ type }: Element, notes: ReadonlyMap<string, string>): boolean => {
  const version = parseFloat(notes.get('org.apache.spark.version') ?? '')
  return type === 'INT96'
    ? version < 3.1 || notes.has('org.apache.spark.legacyINT96')
    : version < 3 || notes.has('org.apache.spark.legacyDateTime')
}

/** From a day since 1970 to the one that has its Julian year, month and day in the Gregorian calendar. */
export const rebaseDay = (day: number): number => {
  if (day >= FIRST_GREGORIAN_DAY) return day
  // Counted from 1 March 4801 BC, so that a leap day ends its year.
  const days = day + JULIAN_DAY_OF_1970 + 32_082
  const years = Math.floor((4 * days + 3) / 1461)
  const inYear = days - Math.floor((1461 * years) / 4)
  const rebased = new Date(0).setUTCFullYear(years - 4800, 2, 1 + inYear) / DAY_MILLIS
  // What no Date can hold is left as it is.
  return Number.isNaN(rebased) ? day : rebased
}

/** As `rebaseDay`, for a time in UTC. */
export const rebaseNanos = (nanos: bigint): bigint => {
  const day = Number(nanos / DAY_NANOS) - Number(nanos % DAY_NANOS < 0n)
  return nanos + BigInt(rebaseDay(day) - day) * DAY_NANOS
}
