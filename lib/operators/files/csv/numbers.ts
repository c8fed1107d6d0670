/** Numbers as people and spreadsheets write them: `1234.5`, `1,234.5`, `1.234,5`, `1 234,5`. */

export type DecimalMark = '.' | ','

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

const tidy = (text: string): string =>
  text
    .trim()
    .replace(/[\u00a0\u2009\u202f]/g, ' ')
    .replace('\u2212', '-')
    .replace(/[\uff0b-\uff19]/g, (fullWidth) => fullWidth.normalize('NFKC'))

/** The decimal marks under which the text is a number. */
const marksOf = (text: string): ReadonlyArray<DecimalMark> =>
  (['.', ','] as const).filter((mark) => GRAMMARS[mark].test(text))

const digitsOf = (text: string, mark: DecimalMark): string =>
  text.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '').replace(',', '.')

/** A long whole number is most often an identifier, and two of them must not become one. */
const losesDigits = (digits: string, value: number): boolean =>
  !Number.isFinite(value) ||
  (!Number.isSafeInteger(value) &&
    /^[+-]?\d+$/.test(digits) &&
    BigInt(digits) !== BigInt(value) &&
    digits !== String(value))

/** The one mark that some texts show, if they agree. */
export const markShownBy = (texts: Iterable<string>): DecimalMark | undefined => {
  const shown = new Set<DecimalMark>()
  for (const text of texts) {
    const marks = marksOf(tidy(text))
    if (marks.length === 1) shown.add(marks[0])
  }
  return shown.size === 1 ? [...shown][0] : undefined
}

export interface NumberStyle {
  /** The `decimal` option. With it, no other mark is accepted. */
  readonly fixed: DecimalMark | undefined
  /** Settles `1,234` and `1.234`, which are numbers under both marks. */
  readonly inferred: () => DecimalMark | undefined
  /** Where nothing shows the mark, `1.234` is taken as JavaScript would. Semicolons hint at a country where it is not. */
  readonly pointIsUsual: boolean
}

/** A number, or why the text is none, or nothing if there is no more to say than that. */
const examine = (raw: string, { fixed, inferred, pointIsUsual }: NumberStyle): number | string | undefined => {
  const text = tidy(raw)
  const marks = marksOf(text)
  if (marks.length === 0) return SPECIAL.get(text.toLowerCase())
  if (fixed !== undefined && !marks.includes(fixed)) return `The decimal option says that the mark is '${fixed}'`
  const ambiguous = marks.length === 2 && /[.,]/.test(text)
  const mark = fixed ?? (ambiguous ? (inferred() ?? (pointIsUsual && text.includes('.') ? '.' : undefined)) : marks[0])
  if (mark === undefined) {
    return `That could mean ${digitsOf(text, '.')} or ${digitsOf(text, ',')}: set { decimal: '.' } or { decimal: ',' }`
  }
  const digits = digitsOf(text, mark)
  const value = Number(digits)
  return losesDigits(digits, value) ? 'A number cannot hold all of its digits: read it as t.string or t.bigint' : value
}

export const numberProblem = (text: string, style: NumberStyle): string | undefined => {
  const found = examine(text, style)
  return typeof found === 'string' ? found : undefined
}

/** Below 2^53, so that one division of two exact numbers rounds correctly. */
const MOST_EXACT_DIGITS = 15
const POWERS_OF_TEN = Array.from({ length: MOST_EXACT_DIGITS + 1 }, (_, n) => Number(`1e${n}`))
const [MINUS, POINT, COMMA, ZERO] = ['-', '.', ',', '0'].map((character) => character.charCodeAt(0))

/** Gives the number that a text stands for, or nothing. Plain digits with one mark are read without a pattern. */
export const numberReader = (style: NumberStyle): ((text: string) => number | undefined) => {
  const carefully = (text: string): number | undefined => {
    const found = examine(text, style)
    return typeof found === 'number' ? found : undefined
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
    if (markAt >= 0) {
      const mark = text[markAt]
      const usual = style.pointIsUsual && mark === '.' ? mark : undefined
      if (mark !== (style.fixed ?? (decimals === 3 ? (style.inferred() ?? usual) : mark))) return carefully(text)
    }
    if (digits > MOST_EXACT_DIGITS)
      return text.charCodeAt(markAt) === POINT && digits < 300 ? Number(text) : carefully(text)
    return (start === 0 ? whole : -whole) / POWERS_OF_TEN[decimals]
  }
}
