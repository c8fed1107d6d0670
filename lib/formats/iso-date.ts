/** Dates and times in ISO 8601, and in the looser spellings of it that Spark, DuckDB and pandas write. */

const SYNTAX =
  /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))(?:[ T](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?(?:Z| UTC|([+-])(0\d|1[0-8])(?::?([0-5]\d))?)?)?$/

/** Text with no offset is in UTC. Gives nothing for other text, or for a day or an hour that does not exist. */
export const parseIsoDate = (text: string): Date | undefined => {
  const [, date, day, time = '00:00', seconds = '00', fraction = '', sign, hours = 0, minutes = 0] = (SYNTAX.exec(
    text
  ) ?? []) as ReadonlyArray<string | undefined>
  if (date === undefined) return undefined
  const local = new Date(`${date}T${time}:${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}Z`)
  // A Date turns 31 February into a day of March.
  if (local.getUTCDate() !== Number(day)) return undefined
  return new Date(local.getTime() - (sign === '-' ? -60_000 : 60_000) * (60 * Number(hours) + Number(minutes)))
}
