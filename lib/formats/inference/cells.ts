/** The codec of a column of text: the cells of CSV, or the names of partition folders. No digit may be lost by it. */
import { timestampCodec } from '../codecs/basic.js'
import { parseIsoNanos } from '../codecs/iso-date.js'
import { column, constant, decimal, isoDate, type Printed, union } from '../codecs/printed.js'
import { meansNoValue } from '../csv/cells.js'
import { EXACT_DIGITS, isRounded, significant } from '../rounding.js'

/** `whole` and `long` are integers. `marked` has a comma, and `grouped` is a number only by a decimal comma's rules. */
type Kind =
  | ('null' | 'word' | 'text' | 'boolean')
  | ('whole' | 'long' | 'fraction' | 'precise' | 'float' | 'marked' | 'grouped')
  | ('day' | 'local' | 'instant')

/** What the cells of a column have shown. Plain data, which the functions here change in place. */
export interface ObservedCells {
  readonly kinds: Set<Kind>
  /** The most digits before a decimal point, and after it or in the fraction of a second. */
  digits: number
  scale: number
}

export const noCells = (): ObservedCells => ({ kinds: new Set(), digits: 0, scale: 0 })

const PLAIN = /^-?(\d*)(?:\.(\d+))?$/
const FLOAT = /^(?:-?\d*\.?\d+[eE][+-]?\d{1,3}|NaN|nan|-?(?:inf|Inf|Infinity))$/
const MARKED =
  /^-?(?:\d+(?:[. \u00a0\u202f']\d{3})*,\d+|\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d{1,3}(?:[ \u00a0\u202f']\d{3})+\.\d+)$/
const GROUPED = /^-?\d{1,3}(?:[. \u00a0\u202f']\d{3})+$/

/** Whether the text is the nearest double, to as many digits as it has. */
const fitsDouble = (text: string): boolean => text.length <= EXACT_DIGITS || !isRounded(text, Number(text))

const kindOf = (cells: ObservedCells, cell: string): Kind => {
  const text = cell.trim()
  const plain = /^-?0\d|^-?$/.test(text) ? null : PLAIN.exec(text)
  if (plain !== null) {
    const [, whole, fraction = ''] = plain
    cells.digits = Math.max(cells.digits, whole.length)
    cells.scale = Math.max(cells.scale, fraction.length)
    if (fraction === '') return Number.isSafeInteger(Number(text)) ? 'whole' : 'long'
    return fitsDouble(text) ? 'fraction' : 'precise'
  }
  if (meansNoValue(text)) return 'word'
  if (/^(?:true|false)$/i.test(text)) return 'boolean'
  const time = /^\d{4}-/.test(text) ? parseIsoNanos(text) : undefined
  if (time !== undefined) {
    cells.scale = Math.max(cells.scale, /\.(\d*[1-9])/.exec(text)?.[1].length ?? 0)
    return text.length === 10 ? 'day' : time.hasZone ? 'instant' : 'local'
  }
  // A leading zero belongs to an identifier.
  if (/^-?0\d/.test(text)) return 'text'
  if (FLOAT.test(text)) return /\d/.test(text) && !fitsDouble(text) ? 'text' : 'float'
  return significant(text).length > EXACT_DIGITS
    ? 'text'
    : MARKED.test(text)
      ? 'marked'
      : GROUPED.test(text)
        ? 'grouped'
        : 'text'
}

export const observeCell = (cells: ObservedCells, cell: string | null): ObservedCells => {
  if (cell === null) cells.kinds.add('null')
  else if (!cells.kinds.has('text')) cells.kinds.add(kindOf(cells, cell))
  return cells
}

export const mergeCells = (into: ObservedCells, { kinds, digits, scale }: ObservedCells): ObservedCells => ({
  kinds: new Set([...into.kinds, ...kinds]),
  digits: Math.max(into.digits, digits),
  scale: Math.max(into.scale, scale)
})

const WIDEST_DECIMAL = 38

/** Nothing, for text. */
const valueOf = ({ kinds, digits, scale }: ObservedCells, isPlain: boolean): Printed | undefined => {
  const values = [...kinds].filter((kind) => kind !== 'null' && kind !== 'word')
  const are = (...allowed: ReadonlyArray<Kind>): boolean => values.every((kind) => allowed.includes(kind))
  if (values.length === 0) return undefined
  if (are('boolean')) return constant('boolean')
  if (are('whole')) return constant('Int')
  if (are('whole', 'long')) return constant('bigint')
  if (are('whole', 'fraction', 'float', 'marked', kinds.has('marked') ? 'grouped' : 'whole')) return constant('number')
  if (isPlain) return undefined
  if (are('whole', 'long', 'fraction', 'precise') && digits + scale <= WIDEST_DECIMAL)
    return decimal(digits + scale, scale)
  if (are('day')) return isoDate()
  if (are('day', 'local') && scale <= 9) return column(scale <= 6 ? 'localTimestamp' : 'localTimestampNanos')
  if (!are('instant') || scale > 9) return undefined
  if (scale <= 3) return { codec: timestampCodec(6), source: 'Codecs.timestamp' }
  return column(scale <= 6 ? 'epochMicros' : 'epochNanos')
}

/** The codec that takes any cell as it is. */
export const asText = ({ kinds }: ObservedCells): Printed =>
  union([constant('string'), ...(kinds.has('null') ? [constant('null')] : [])])

/** The narrowest codec that the cells suggest. One that `isPlain` gives back the very value that a reader offers it. */
export const printedCells = (cells: ObservedCells, isPlain: boolean): Printed => {
  const value = valueOf(cells, isPlain)
  if (value === undefined) return asText(cells)
  return cells.kinds.has('null') || cells.kinds.has('word') ? union([value, constant('null')]) : value
}
