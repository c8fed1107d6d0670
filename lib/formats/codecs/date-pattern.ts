/** Date patterns in the letters of Java's `DateTimeFormatter`, which are Spark's. */
import { invalidArgument } from '../../algebra/error.js'

const UNITS = [
  'year',
  'month',
  'day',
  'hour',
  'halfDayHour',
  'halfDay',
  'minute',
  'second',
  'milli',
  'weekday',
  'offset'
] as const

type Unit = (typeof UNITS)[number]

/** A run of letters, or literal text. */
interface Token {
  readonly unit?: Unit
  /** A regular expression with no capturing group. */
  readonly syntax: string
  readonly parse: (text: string) => number
  readonly show: (value: number) => string
}

const MONTHS = 'January February March April May June July August September October November December'.split(' ')
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ')

/** One letter takes one digit or two. */
const digits = (unit: Unit, count: number): Token => ({
  unit,
  syntax: count === 1 ? '\\d{1,2}' : `\\d{${count}}`,
  parse: Number,
  show: (value) => String(value).padStart(count, '0')
})

const names = (unit: Unit, all: ReadonlyArray<string>, first: number, length = Infinity): Token => {
  const shown = all.map((name) => name.slice(0, length))
  return {
    unit,
    syntax: shown.join('|'),
    parse: (text) => first + shown.findIndex((name) => name.toLowerCase() === text.toLowerCase()),
    show: (value) => shown[value - first]
  }
}

const shortYear: Token = {
  ...digits('year', 2),
  parse: (text) => 2000 + Number(text),
  show: (year) => (year >= 2000 && year < 2100 ? String(year).slice(2) : String(year))
}

const fraction = (count: number): Token => ({
  unit: 'milli',
  syntax: `\\d{1,${count}}`,
  parse: (text) => Number(text.padEnd(3, '0').slice(0, 3)),
  show: (millis) => String(millis).padStart(3, '0').padEnd(count, '0').slice(0, count)
})

/** In minutes. Every spelling is read. */
const offset = (zero: string): Token => ({
  unit: 'offset',
  syntax: 'Z|[+-](?:0\\d|1[0-8])(?::?[0-5]\\d)?',
  parse: (text) =>
    (text.startsWith('-') ? -1 : 1) * (60 * Number(text.slice(1, 3)) + Number(text.slice(3).replace(':', ''))),
  show: () => zero
})

const literal = (text: string): Token => ({
  syntax: text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'),
  parse: () => 0,
  show: () => text
})

const TWO_DIGITS: Readonly<Partial<Record<string, Unit>>> = {
  M: 'month',
  d: 'day',
  H: 'hour',
  h: 'halfDayHour',
  m: 'minute',
  s: 'second'
}

const tokenOf = (letters: string): Token => {
  const { length } = letters
  const unit = TWO_DIGITS[letters[0]]
  if (unit !== undefined && length <= 2) return digits(unit, length)
  if (letters === 'yyyy' || letters === 'y') return digits('year', 4)
  if (letters === 'yy') return shortYear
  if (/^M{3,4}$/.test(letters)) return names('month', MONTHS, 1, length === 3 ? 3 : Infinity)
  if (/^E{1,4}$/.test(letters)) return names('weekday', WEEKDAYS, 0, length <= 3 ? 3 : Infinity)
  if (letters === 'a') return names('halfDay', ['AM', 'PM'], 0)
  if (/^S{1,9}$/.test(letters)) return fraction(length)
  if (/^X{1,3}$/.test(letters)) return offset('Z')
  if (/^Z{1,3}$/.test(letters)) return offset('+0000')
  throw invalidArgument(
    `${letters} means nothing. Use yyyy, MM, dd, HH, mm, ss and SSS, and put other text in single quotes`
  )
}

const tokensOf = (pattern: string): ReadonlyArray<Token> =>
  Array.from(pattern.matchAll(/([a-zA-Z])\1*|'(?:[^']|'')*'|./gs), ([text]) => {
    if (text === "'") throw invalidArgument('a quote is not closed')
    if (text.startsWith("'")) return literal(text.slice(1, -1).replaceAll("''", "'") || "'")
    return /^[a-z]/i.test(text) ? tokenOf(text) : literal(text)
  })

/** Each catches a common slip, such as `mm` for the month or `hh` for a 24-hour clock. */
const NEEDS: ReadonlyArray<readonly [Unit, ReadonlyArray<Unit>, string]> = [
  ['day', ['month'], 'it has a day but no month (MM is the month, and mm the minute)'],
  ['minute', ['hour', 'halfDayHour'], 'it has minutes but no hour (MM is the month, and mm the minute)'],
  ['halfDayHour', ['halfDay'], 'h counts to 12, and needs a for AM or PM (HH counts to 23)'],
  ['weekday', ['day'], 'it has a weekday but no day']
]

const checkUnits = (units: ReadonlyArray<Unit>): void => {
  if (units.length === 0) throw invalidArgument('it has no part of a date')
  if (new Set(units).size < units.length)
    throw invalidArgument('it has a part twice (MM is the month, and mm the minute)')
  const lacking = NEEDS.find(([unit, needed]) => units.includes(unit) && !needed.some((one) => units.includes(one)))
  if (lacking !== undefined) throw invalidArgument(lacking[2])
}

const unitsOf = (date: Date): Readonly<Record<Unit, number>> => ({
  year: date.getUTCFullYear(),
  month: date.getUTCMonth() + 1,
  day: date.getUTCDate(),
  hour: date.getUTCHours(),
  halfDayHour: date.getUTCHours() % 12 || 12,
  halfDay: Number(date.getUTCHours() >= 12),
  minute: date.getUTCMinutes(),
  second: date.getUTCSeconds(),
  milli: date.getUTCMilliseconds(),
  weekday: date.getUTCDay(),
  offset: 0
})

/** Converts both ways. `parse` gives nothing for text that does not fit. */
export interface DatePattern {
  readonly parse: (text: string) => Date | undefined
  readonly show: (date: Date) => string
  /** Why text that has the form of the pattern is no date. */
  readonly problem: (text: string) => string | undefined
}

/** Throws an `InvalidArgument` whose message is a clause about the pattern. */
export const datePattern = (pattern: string): DatePattern => {
  const tokens = tokensOf(pattern)
  checkUnits(tokens.flatMap(({ unit }) => unit ?? []))
  const syntax = new RegExp(`^${tokens.map((token) => `(${token.syntax})`).join('')}$`, 'i')
  /** The date, or the units that it would not keep. */
  const read = (text: string): Date | ReadonlyArray<Unit> => {
    const match = syntax.exec(text)
    if (match === null) return []
    const given: Partial<Record<Unit, number>> = {}
    tokens.forEach(({ unit, parse }, i) => unit !== undefined && (given[unit] = parse(match[i + 1])))
    const { year = 1970, month = 1, day = 1, halfDayHour = 0, halfDay = 0, minute = 0, second = 0, milli = 0 } = given
    const date = new Date(0)
    date.setUTCFullYear(year, month - 1, day)
    date.setUTCHours(given.hour ?? (halfDayHour % 12) + 12 * halfDay, minute, second, milli)
    // A Date turns 31 February into a day of March.
    const actual = unitsOf(date)
    const differs = (unit: Unit): boolean => unit !== 'offset' && (given[unit] ?? actual[unit]) !== actual[unit]
    return UNITS.some(differs) ? UNITS.filter(differs) : new Date(date.getTime() - 60_000 * (given.offset ?? 0))
  }
  return {
    parse: (text) => {
      const date = read(text)
      return 'getTime' in date ? date : undefined
    },
    problem: (text) => {
      const wrong = read(text)
      if ('getTime' in wrong || wrong.length === 0) return undefined
      if (wrong.join() === 'weekday') return 'that day is on another weekday'
      return `there is no such ${wrong.every((unit) => /^(year|month|day|weekday)$/.test(unit)) ? 'day' : 'time of day'}`
    },
    show: (date) => {
      const units = unitsOf(date)
      if (Number.isNaN(units.year)) throw new RangeError('Invalid time value')
      return tokens.map(({ unit, show }) => show(unit === undefined ? 0 : units[unit])).join('')
    }
  }
}
