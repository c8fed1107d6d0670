/**
 * The source of a reader for one layout and one codec. It makes one pass over the bytes of each row, and stops before
 * any row that it is not sure of. `c` is the byte at `p`, and `s` is the start of the cell.
 */
import { literal } from '../../support/compile.js'
import { DIGITS, hasByte, hasByteBelow, MOST_EXACT_DIGITS, seek } from '../text/compiled.js'
import type { CsvDialect } from './parse.js'

/** Which bytes are known to be the decimal mark. Before three digits, a mark may also group thousands. */
export interface Marks {
  readonly usually: ReadonlyArray<number>
  readonly beforeThreeDigits: ReadonlyArray<number>
}

/** What the generated code has to know about one property. */
export interface PropertyPlan {
  readonly name: string
  /** Nothing, for a property that has no column. */
  readonly column: number | undefined
  readonly optional: boolean
  /** For a column of numbers. */
  readonly marks: Marks | undefined
  /** Whether a number has to pass a validator. */
  readonly checked: boolean
}

/** All that the generated code depends on, as plain data. */
export interface RowPlan {
  readonly dialect: CsvDialect
  readonly width: number
  readonly positional: boolean
  readonly properties: ReadonlyArray<PropertyPlan>
  /** Whether the whole row has to pass the codec. */
  readonly checked: boolean
}

/** V8 does not optimise a very long function, so a row with more properties is read with calls. */
const MOST_INLINED = 60

const isOneOf = (bytes: ReadonlyArray<number>): string =>
  bytes.length === 0 ? 'false' : `(${bytes.map((byte) => `c === ${byte}`).join(' || ')})`

const BREAKS = [10, 13]

/** Moves `p` from the start of a cell to its end, and leaves by `fail` if a quote is not closed. */
const cellEnd = ({ delimiter, quoting }: CsvDialect, fail: string): string => {
  const separator = delimiter.charCodeAt(0)
  const plain = `for (;; p++) {
    ${seek(hasByte('w', separator), hasByteBelow('w', 14))}
    if (c = bytes[p], ${isOneOf([separator, ...BREAKS])}) break
  }`
  if (quoting === 'none') return plain
  return `c = bytes[p]
  ${delimiter === ' ' ? '' : 'while (c === 32) c = bytes[++p]'}
  if (c !== 34) ${plain}
  else if ((p = quotedEnd(bytes, view, p + 1, limit, spansLines)) < 0) ${fail}
  else c = bytes[p]`
}

const quotedEnd = ({ quoting }: CsvDialect): string => `(bytes, view, p, limit, spansLines) => {
  for (let w = 0; p < limit; p++) {
    ${seek(hasByte('w', 34), hasByteBelow('w', 14), ...(quoting === 'spark' ? [hasByte('w', 92)] : []))}
    const c = bytes[p]
    if (c === 34 && bytes[++p] !== 34) return p
    if (c === 92 && bytes[p + 1] > 13) p++
    if (${isOneOf(BREAKS)} && !spansLines) break
  }
  return -1
}`

const CALL_CELL_END = 'if ((p = cellEnd(bytes, view, p, limit, spansLines)) < 0) break rows; c = bytes[p]'

const fromCache = ({ optional }: PropertyPlan, i: number): string =>
  `v${i} = caches[${i}].get(cursor, s, p)
  if (typeof v${i} === 'symbol'${optional ? ` && v${i} !== ABSENT` : ''}) break rows`

/** Plain digits with at most one mark are read here. Any other spelling is left to the column's cache. */
const numberCell = ({ delimiter, quoting }: CsvDialect, property: PropertyPlan, marks: Marks, i: number): string => {
  const separator = delimiter.charCodeAt(0)
  const isMark = marks.usually.map((mark) => (mark === separator ? `quoted && c === ${mark}` : `c === ${mark}`))
  return `c = bytes[p]
  if (quoted = ${quoting === 'none' ? 'false' : 'c === 34'}) c = bytes[++p]
  if (negative = c === 45) c = bytes[++p]
  digits = p; n = 0
  ${DIGITS}
  digits = p - digits
  if (${isMark.join(' || ') || 'false'}) {
    const isSure = ${isOneOf(marks.beforeThreeDigits)}
    let decimals = ++p
    c = bytes[p]
    ${DIGITS}
    decimals = p - decimals
    digits = decimals === 3 && !isSure ? 0 : digits + decimals
    if (decimals <= ${MOST_EXACT_DIGITS}) n /= POWERS_OF_TEN[decimals]
  }
  if (quoted) { if (c === 34) c = bytes[++p]; else digits = 0 }
  if (digits > 0 && digits <= ${MOST_EXACT_DIGITS} && ${isOneOf([separator, ...BREAKS])}) {
    v${i} = negative ? -n : n
    ${property.checked ? `if (typeof (v${i} = checks[${i}](v${i})) === 'symbol') break rows` : ''}
  } else {
    p = s; ${CALL_CELL_END}
    ${fromCache(property, i)}
  }`
}

const cellsOf = ({ dialect, width, properties }: RowPlan): string => {
  const inlined = properties.length <= MOST_INLINED
  const toEnd = inlined ? cellEnd(dialect, 'break rows') : CALL_CELL_END
  const next = `if (c !== ${dialect.delimiter.charCodeAt(0)}) break rows; p++`
  const readAt = new Map(properties.map(({ column }, i) => [column, i]))
  const steps: Array<string> = []
  for (let column = 0; column < width; column++) {
    const i = readAt.get(column)
    if (i === undefined) {
      let skipped = 1
      for (; column + 1 < width && !readAt.has(column + 1); column++) skipped++
      steps.push(`for (let left = ${skipped};;) { ${toEnd}\n if (--left === 0) break; ${next} }`)
      continue
    }
    const { marks } = properties[i]
    const read =
      inlined && marks !== undefined
        ? numberCell(dialect, properties[i], marks, i)
        : `${toEnd}\n${fromCache(properties[i], i)}`
    steps.push(`s = p; ${read}`)
  }
  return steps.join(`\n${next}\n`)
}

/** A literal where it can be, so that all such rows have one shape and one allocation. */
const rowOf = ({ positional, properties }: RowPlan): string => {
  if (positional) return `row = [${properties.map((_, i) => `v${i}`).join(', ')}]`
  const literalOf = (count: number): string =>
    `row = { ${properties
      .slice(0, count)
      .map(({ name }, i) => `${literal(name)}: v${i}`)
      .join(', ')} }`
  const first = properties.findIndex(({ optional }) => optional)
  if (first < 0) return literalOf(properties.length)
  const isThere = ({ optional }: PropertyPlan, i: number): string => (optional ? `typeof v${i} !== 'symbol'` : 'true')
  const stores = properties.map((property, i) => `if (${isThere(property, i)}) row[${literal(property.name)}] = v${i}`)
  return `if (${properties.map(isThere).join(' && ')}) ${literalOf(properties.length)}
  else { ${literalOf(first)}\n${stores.slice(first).join('\n')} }`
}

const constantsOf = ({ properties }: RowPlan): ReadonlyArray<string> =>
  properties.flatMap(({ column, optional }, i) =>
    column === undefined
      ? [`if (typeof (v${i} = checks[${i}]()) === 'symbol'${optional ? ` && v${i} !== ABSENT` : ''}) break rows`]
      : []
  )

/** An expression for a function of type `Generated`. */
export const readerSource = (plan: RowPlan): string => {
  const { dialect, properties } = plan
  const separator = dialect.delimiter.charCodeAt(0)
  return `(() => {
const quotedEnd = ${quotedEnd(dialect)}
const cellEnd = (bytes, view, p, limit, spansLines) => {
  let c = 0, w = 0
  ${cellEnd(dialect, 'return -1')}
  return p
}
return function readCsvRows(cursor, batch, count, most, spansLines, caches, checks, checkRow, hasContent, allowsExtraCells, ABSENT, POWERS_OF_TEN) {
  const { bytes, view, limit } = cursor
  let at = cursor.at, last = cursor.last
  rows: while (at < limit && count < most) {
    let p = at, s = 0, c = bytes[p], w = 0, n = 0, digits = 0, quoted = false, negative = false, row
    ${properties.map((_, i) => `let v${i}`).join('; ')}
    if (c === 34) c = bytes[p + 1]
    if (c <= 34 || c >= 127 || c === ${separator}) {
      if (c = bytes[p], ${isOneOf(BREAKS)}) { at++; continue }
      if (!hasContent(cursor, at)) break
    }
    ${cellsOf(plan)}
    if (c !== 10 && c !== 13) {
      for (s = p; c === ${separator};) c = bytes[++p]
      if (!${isOneOf(BREAKS)} || !allowsExtraCells(p - s)) break
    }
    ${constantsOf(plan).join('\n')}
    ${rowOf(plan)}
    ${plan.checked ? "if (typeof (row = checkRow(row)) === 'symbol') break" : ''}
    batch[count++] = row
    last = at
    at = c === 13 && p + 1 < limit && bytes[p + 1] === 10 ? p + 2 : p + 1
  }
  cursor.at = at
  cursor.last = last
  return count
}
})()`
}
