/** Numbers as people and spreadsheets write them: `1234.5`, `1,234.5`, `1.234,5`, `1 234,5`. */
import { EXACT_DIGITS, losesDigits, POWERS_OF_TEN } from '../rounding.js'
import { amountOf, LONGEST_NUMBER, tidy } from './amounts.js'

/** What stands between the whole part of a number and its fraction. */
export type DecimalMark = '.' | ','

/** Both of them. */
export const MARKS: ReadonlyArray<DecimalMark> = ['.', ',']

const OTHER = { '.': ',', ',': '.' } as const

const grammar = (mark: string, grouping: string): RegExp =>
  new RegExp(
    `^[+-]?(?=[${mark}]?\\d)(?:\\d*|[1-9]\\d{0,2}([${grouping} '’])\\d{3}(?:\\1\\d{3})*)(?:[${mark}]\\d*)?(?:[eE][+-]?\\d+)?$`
  )

const GRAMMARS = { '.': grammar('.', ','), ',': grammar(',', '.') } as const

const SPECIAL: ReadonlyMap<string, number> = new Map([
  ['nan', NaN],
  ['inf', Infinity],
  ['infinity', Infinity],
  ['-inf', -Infinity],
  ['-infinity', -Infinity]
])

/** The decimal marks under which the text is a number. */
const marksOf = (text: string): ReadonlyArray<DecimalMark> =>
  MARKS.filter((mark) => text.length <= LONGEST_NUMBER && GRAMMARS[mark].test(text))

const digitsOf = (text: string, mark: DecimalMark): string =>
  text.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '').replace(',', '.')

/**
 * How many cells are numbers under one mark alone, and how many are like `1.234` or `1,234`: another under each.
 * Of the first kind, `grouped` also have the other mark between thousands, as `1.234,5` and `1.234.567` do.
 */
export type Evidence = Readonly<Record<DecimalMark | '1.234' | '1,234' | 'grouped', number>>

const markIn = (text: string): DecimalMark => (text.includes('.') ? '.' : ',')

const isAmbiguous = (text: string, marks: ReadonlyArray<DecimalMark>): boolean =>
  marks.length === 2 && /[.,]/.test(text)

const PLAINLY_AMBIGUOUS = /^-?[1-9]\d{0,2}[.,]\d{3}$/
const PLAINLY_DECIMAL = /^-?\d+[.,](?:\d\d?|\d{4,})$/

/** What the cells of a column show about its decimal mark. */
export const evidenceIn = (texts: ReadonlyArray<string>): Evidence => {
  const counts = { '.': 0, ',': 0, '1.234': 0, '1,234': 0, grouped: 0 }
  for (const raw of texts) {
    if (!/[.,]/.test(raw) || raw.length > LONGEST_NUMBER) continue
    if (PLAINLY_DECIMAL.test(raw)) counts[markIn(raw)]++
    else if (PLAINLY_AMBIGUOUS.test(raw)) counts[raw.includes('.') ? '1.234' : '1,234']++
    else {
      const text = amountOf(tidy(raw)).number
      const marks = marksOf(text)
      if (marks.length === 1 && text.includes(OTHER[marks[0]])) counts.grouped++
      if (marks.length === 1) counts[marks[0]]++
      else if (isAmbiguous(text, marks)) counts[`1${markIn(text)}234`]++
    }
  }
  return counts
}

/** Adds up the evidence of several columns, blocks or files. */
export const totalEvidence = (parts: Iterable<Evidence>): Evidence => {
  const all = [...parts]
  const total = (key: keyof Evidence): number => all.reduce((sum, evidence) => sum + evidence[key], 0)
  return {
    '.': total('.'),
    ',': total(','),
    '1.234': total('1.234'),
    '1,234': total('1,234'),
    grouped: total('grouped')
  }
}

/** Whether some cell is a number under one mark alone. */
export const showsMark = (evidence: Evidence): boolean => evidence['.'] + evidence[','] > 0

/** The other mark is shown, and at least as often. */
export const contradicts = (evidence: Evidence, mark: DecimalMark): boolean =>
  evidence[OTHER[mark]] > 0 && evidence[OTHER[mark]] >= evidence[mark]

/**
 * The one mark that is shown. Between commas, where `"1,234"` is most often thousands, a few odd cells are no proof,
 * unless they show how thousands are grouped.
 */
export const markSettledBy = (evidence: Evidence, delimiter: string): DecimalMark | undefined => {
  const needed = delimiter === ',' && evidence.grouped === 0 ? Math.max(1, evidence['1.234'] + evidence['1,234']) : 1
  return MARKS.find((mark) => evidence[mark] >= needed && evidence[OTHER[mark]] === 0)
}

/** How the numbers of one column are written. */
export interface NumberStyle {
  /** The `decimal` option. With it, no other mark is accepted. */
  readonly fixed: DecimalMark | undefined
  /** Settles `1,234` or `1.234`, which are numbers under both marks, given the one that is written. */
  readonly inferred: (written: DecimalMark) => DecimalMark | undefined
  /** Another file that puts `1.234` in doubt. */
  readonly fileWithComma: () => string | undefined
  /** Whether the column's other numbers speak against a mark. */
  readonly conflictsWith: (mark: DecimalMark) => boolean
  /** Whether `isDecimalMark` would have to read the whole file. */
  readonly needsSearch: (mark: DecimalMark, beforeThreeDigits: boolean) => boolean
  /** The first currency in the column. */
  readonly currency: () => string | undefined
}

const SET_DECIMAL = "set { decimal: '.' } or { decimal: ',' }"

/** The digits of a number as JavaScript spells them, or why the text is none, or nothing if there is no more to say. */
const examine = (raw: string, style: NumberStyle): string | { readonly problem: string } | undefined => {
  const { fixed, inferred, conflictsWith } = style
  const { number: text, currency } = amountOf(tidy(raw))
  const marks = marksOf(text)
  if (marks.length === 0) return SPECIAL.get(text.toLowerCase())?.toString()
  const usual = currency === undefined ? undefined : style.currency()
  if (usual !== undefined && usual !== currency)
    return {
      problem: `Other amounts in its column are in ${usual}: read it as t.string, and convert each currency yourself`
    }
  if (fixed !== undefined && !marks.includes(fixed))
    return { problem: `The decimal option says that the mark is '${fixed}'` }
  const mark = fixed ?? (isAmbiguous(text, marks) ? inferred(markIn(text)) : marks[0])
  if (mark === undefined) {
    const other = style.fileWithComma()
    const reason = other === undefined ? '' : `, since ${other} has decimal commas`
    return { problem: `That could mean ${digitsOf(text, '.')} or ${digitsOf(text, ',')}${reason}: ${SET_DECIMAL}` }
  }
  if (fixed === undefined && /[.,]/.test(text) && conflictsWith(mark)) {
    return { problem: `Other numbers in its column have the decimal mark '${OTHER[mark]}': ${SET_DECIMAL}` }
  }
  return digitsOf(text, mark)
}

const isTooLong = (digits: string): boolean => /\d/.test(digits) && losesDigits(digits, Number(digits))

/** Why a cell that looks like a number has no one value. */
export const spellingProblem = (text: string, style: NumberStyle): string | undefined => {
  const found = examine(text, style)
  return typeof found === 'object' ? found.problem : undefined
}

/** Advice for a cell that looks like a number and is not read as one. */
export const numberProblem = (text: string, style: NumberStyle): string | undefined => {
  const found = examine(text, style)
  if (typeof found !== 'string') return found?.problem
  return isTooLong(found) ? 'A number cannot hold all of its digits: read it as t.string or t.bigint' : undefined
}

const SCIENTIFIC = /^-?\d\.\d+[eE][+-]?\d\d?$/
const [MINUS, POINT, COMMA, ZERO] = ['-', '.', ',', '0'].map((character) => character.charCodeAt(0))

/** Whether a lone mark among plain digits is sure to be the decimal one. Before three digits it may group thousands. */
export const isDecimalMark = (style: NumberStyle, mark: DecimalMark, beforeThreeDigits: boolean): boolean => {
  if (style.fixed !== undefined) return mark === style.fixed
  const settled = !beforeThreeDigits || mark === style.inferred(mark)
  return settled && !style.conflictsWith(mark)
}

/** `isDecimalMark` for each mark, by the number of digits after it. */
const markTests = (style: NumberStyle): ReadonlyArray<(decimals: number) => boolean> =>
  MARKS.map((mark) => {
    let otherwise: boolean | undefined
    let beforeThree: boolean | undefined
    return (decimals) =>
      decimals === 3
        ? (beforeThree ??= isDecimalMark(style, mark, true))
        : (otherwise ??= isDecimalMark(style, mark, false))
  })

/** Gives all digits of a number, with a decimal point and no grouping. Gives `null` for one that has a `spellingProblem`. */
export const digitsReader = (style: NumberStyle): ((text: string) => string | null | undefined) => {
  const [pointIsDecimal] = markTests(style)
  return (text) => {
    const point = text.indexOf('.')
    if (/^-?\d+(?:\.\d+)?$/.test(text) && (point < 0 || pointIsDecimal(text.length - point - 1))) return text
    const found = examine(text, style)
    return typeof found === 'object' ? null : found
  }
}

/**
 * Gives the number that a text stands for, or nothing. Plain digits with one mark are read without a pattern.
 * `round` gets the digits of those that a number may not hold.
 */
export const numberReader = (
  style: NumberStyle,
  round: (digits: string) => number = Number
): ((text: string) => number | undefined) => {
  const [pointIsDecimal, commaIsDecimal] = markTests(style)
  const carefully = (text: string): number | undefined => {
    // As programs write very small and very large numbers.
    if (SCIENTIFIC.test(text) && pointIsDecimal(0)) return round(text)
    const found = examine(text, style)
    return typeof found !== 'string' || isTooLong(found) ? undefined : /\d/.test(found) ? round(found) : Number(found)
  }
  return (text) => {
    const start = text.charCodeAt(0) === MINUS ? 1 : 0
    let whole = 0
    let markAt = -1
    for (let i = start; i < text.length; i++) {
      const code = text.charCodeAt(i)
      if (code >= ZERO && code <= ZERO + 9) whole = whole * 10 + (code - ZERO)
      else if (markAt < 0 && (code === POINT || code === COMMA)) markAt = i
      else return carefully(text)
    }
    const digits = text.length - start - (markAt < 0 ? 0 : 1)
    if (digits === 0) return undefined
    const decimals = markAt < 0 ? 0 : text.length - markAt - 1
    if (markAt >= 0 && !(text.charCodeAt(markAt) === POINT ? pointIsDecimal(decimals) : commaIsDecimal(decimals)))
      return carefully(text)
    if (digits > EXACT_DIGITS) return text.charCodeAt(markAt) === POINT && digits < 300 ? round(text) : carefully(text)
    return (start === 0 ? whole : -whole) / POWERS_OF_TEN[decimals]
  }
}
