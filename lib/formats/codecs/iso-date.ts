/** Dates and times in ISO 8601, and in the looser spellings of it that Spark, DuckDB and pandas write. */

const SYNTAX =
  /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))(?:[ T](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?(Z| UTC|([+-])(0\d|1[0-8])(?::?([0-5]\d))?)?)?$/

type Parts = ReadonlyArray<string | undefined>

const partsOf = (text: string): Parts => SYNTAX.exec(text) ?? []

const dateOf = (parts: Parts): Date | undefined => {
  const [, date, day, time = '00:00', seconds = '00', fraction = '', , sign, hours = 0, minutes = 0] = parts
  if (date === undefined) return undefined
  const local = new Date(`${date}T${time}:${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}Z`)
  // A Date turns 31 February into a day of March.
  if (local.getUTCDate() !== Number(day)) return undefined
  const instant = new Date(local.getTime() - (sign === '-' ? -60_000 : 60_000) * (60 * Number(hours) + Number(minutes)))
  return Number.isNaN(instant.getTime()) ? undefined : instant
}

/** Text with no offset is in UTC. Gives nothing for other text, or for a day or an hour that does not exist. */
export const parseIsoDate = (text: string): Date | undefined => dateOf(partsOf(text))

/** As `parseIsoDate`, in nanoseconds since 1970. Gives nothing for a finer time. */
export const parseIsoNanos = (text: string): { readonly nanos: bigint; readonly hasZone: boolean } | undefined => {
  const parts = partsOf(text)
  const [date, fraction = '', zone] = [dateOf(parts), parts[5], parts[6]]
  if (date === undefined || /[1-9]/.test(fraction.slice(9))) return undefined
  const nanos = BigInt(date.getTime()) * 1_000_000n + BigInt(fraction.slice(3, 9).padEnd(6, '0'))
  return { nanos, hasZone: zone !== undefined }
}

/** Why text that has the form of a date is none. */
export const isoDateProblem = (text: string): string | undefined => {
  const parts = partsOf(text)
  if (parts.length === 0 || dateOf(parts) !== undefined) return undefined
  return `there is no such ${dateOf(parts.slice(0, 3)) === undefined ? 'day' : 'time of day'}`
}
