/**
 * The source of a reader for one layout and one codec. It makes one pass over the bytes of each row, and stops before
 * any row that it is not sure of. `c` is the byte at `p`, and `s` is the start of the cell.
 */
import { type FieldCode, filterBindings, isRejectedCode, recordCode } from '../../schema/record.js'
import { EXACT_DIGITS } from '../rounding.js'
import { checkRowCode, DIGITS, hasByte, hasByteBelow, madeCode, RECORDS_PER_CALL, seek } from '../text/compiled.js'
import type { CsvDialect } from './parse.js'

/** Which bytes are known to be the decimal mark. Before three digits, a mark may also group thousands. */
export interface Marks {
  readonly usually: ReadonlyArray<number>
  readonly beforeThreeDigits: ReadonlyArray<number>
}

/** What the generated code has to know about one field. */
export interface FieldPlan {
  readonly name: string
  /** Nothing, for a field that has no column. */
  readonly column: number | undefined
  readonly optional: boolean
  /** For a column of numbers. */
  readonly marks: Marks | undefined
  /** It decodes to nothing else, so V8 can keep it in a register. */
  readonly isNumber: boolean
  /** The cells that are known to be right with no validator. */
  readonly trusts: 'all' | 'numbers' | 'integers' | 'none'
}

/** All that the generated code depends on, as plain data. */
export interface RowPlan {
  readonly dialect: CsvDialect
  readonly width: number
  readonly positional: boolean
  /** A row of up to this many bytes may repeat the header. */
  readonly longestHeader: number
  readonly fields: ReadonlyArray<FieldPlan>
  /** The fields of each filter, and those that a row gets. Nothing, if the whole row has to pass the codec first. */
  readonly narrowing?: { readonly filters: ReadonlyArray<ReadonlyArray<string>>; readonly built: ReadonlyArray<string> }
}

/** V8 does not optimise a very long function, so a row with more fields is read with calls. */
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

/** Escapes that Spark never writes are for the general path to judge. */
const SPARK_ESCAPE = 'if (c === 34 || (c === 92 && bytes[++p] !== 34 && bytes[p] !== 92)) break'

const quotedEnd = ({ quoting }: CsvDialect): string => `(bytes, view, p, limit, spansLines) => {
  for (let w = 0; p < limit; p++) {
    ${seek(hasByte('w', 34), hasByteBelow('w', 14), ...(quoting === 'spark' ? [hasByte('w', 92)] : []))}
    const c = bytes[p]
    if (c === 34 && bytes[++p] !== 34) return p
    ${quoting === 'spark' ? SPARK_ESCAPE : ''}
    if (${isOneOf(BREAKS)} && !spansLines(bytes, p)) break
  }
  return -1
}`

const CALL_CELL_END = 'if ((p = cellEnd(bytes, view, p, limit, spansLines)) < 0) break rows; c = bytes[p]'

/** Leaves if the expression gives a rejection. */
const checked = ({ optional, isNumber }: FieldPlan, i: number, expression: string): string =>
  isNumber
    ? `if (typeof (found = ${expression}) !== 'number') break rows; v${i} = +found`
    : `v${i} = ${expression}; if (${isRejectedCode(`v${i}`, optional)}) break rows`

const fromCache = (field: FieldPlan, i: number): string =>
  checked(field, i, `caches[${i}].find(cursor, s${i} = s, e${i} = p)`)

/** Plain digits with at most one mark are read here. Any other spelling is left to the column's cache. */
const numberCell = ({ delimiter, quoting }: CsvDialect, field: FieldPlan, marks: Marks, i: number): string => {
  const separator = delimiter.charCodeAt(0)
  const isMark = marks.usually.map((mark) => (mark === separator ? `quoted && c === ${mark}` : `c === ${mark}`))
  // A function would be taken for one that makes the value.
  const check = `${checked(field, i, `checks[${i}](v${i})`)}; if (typeof v${i} === 'function') break rows`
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
    if (decimals <= ${EXACT_DIGITS}) n /= POWERS_OF_TEN[decimals]
  }
  if (quoted) { if (c === 34) c = bytes[++p]; else digits = 0 }
  if (digits > 0 && digits <= ${EXACT_DIGITS} && ${isOneOf([separator, ...BREAKS])}) {
    v${i} = negative ? -n : n
    ${field.trusts === 'numbers' ? '' : field.trusts === 'integers' ? `if (!Number.isInteger(n)) { ${check} }` : check}
  } else {
    p = s; ${CALL_CELL_END}
    ${fromCache(field, i)}
  }`
}

const isUsed = ({ narrowing }: RowPlan, { name }: FieldPlan): boolean =>
  narrowing === undefined || [narrowing.built, ...narrowing.filters].some((names) => names.includes(name))

/** Checks every cell. Of a cell that cannot be wrong it notes only the place, and only if its field is used. */
const cellsOf = (plan: RowPlan): string => {
  const { dialect, width, fields } = plan
  const isVisited = (field: FieldPlan): boolean => field.trusts !== 'all' || isUsed(plan, field)
  const inlined = fields.filter(isVisited).length <= MOST_INLINED
  const toEnd = inlined ? cellEnd(dialect, 'break rows') : CALL_CELL_END
  const next = `if (c !== ${dialect.delimiter.charCodeAt(0)}) break rows; p++`
  const readAt = new Map(fields.flatMap((field, i) => (isVisited(field) ? [[field.column, i] as const] : [])))
  const steps: Array<string> = []
  for (let column = 0; column < width; column++) {
    const i = readAt.get(column)
    if (i === undefined) {
      let skipped = 1
      for (; column + 1 < width && !readAt.has(column + 1); column++) skipped++
      steps.push(`for (let left = ${skipped};;) { ${toEnd}\n if (--left === 0) break; ${next} }`)
      continue
    }
    const field = fields[i]
    if (field.trusts === 'all') steps.push(`s${i} = p; ${toEnd}\ne${i} = p`)
    else if (inlined && field.marks !== undefined) steps.push(`s = p; ${numberCell(dialect, field, field.marks, i)}`)
    else steps.push(`s = p; ${toEnd}\n${fromCache(field, i)}`)
  }
  return steps.join(`\n${next}\n`)
}

const constantsOf = ({ fields }: RowPlan): ReadonlyArray<string> =>
  fields.flatMap((field, i) => (field.column === undefined ? [checked(field, i, `checks[${i}]()`)] : []))

const fieldCode = ({ name, optional, column, trusts, isNumber }: FieldPlan, i: number): FieldCode => {
  const [start, end] = [`s${i}`, `e${i}`]
  const value = trusts === 'all' ? `caches[${i}].find(cursor, ${start}, ${end})` : madeCode(`v${i}`, start, end)
  return { name, optional, value: column === undefined || isNumber ? `v${i}` : value }
}

const rowOf = ({ positional, fields, narrowing }: RowPlan): string => {
  const code = recordCode(fields.map(fieldCode), {
    target: 'row',
    positional,
    projection: narrowing === undefined ? 'whole' : new Map(narrowing.built.map((name) => [name, 'whole'])),
    filters: narrowing?.filters.map((names) => ({ fields: names })),
    onFiltered: 'break record'
  })
  return narrowing === undefined ? `${code}\n${checkRowCode('break rows')}` : code
}

/** An expression for a function of type `Generated`. */
export const readerSource = (plan: RowPlan): string => {
  const { dialect, fields, narrowing } = plan
  const separator = dialect.delimiter.charCodeAt(0)
  return `(() => {
const quotedEnd = ${quotedEnd(dialect)}
const cellEnd = (bytes, view, p, limit, spansLines) => {
  let c = 0, w = 0
  ${cellEnd(dialect, 'return -1')}
  return p
}
return function readCsvRows(cursor, batch, count, scope) {
  const { bytes, view, limit } = cursor
  const { caches, checks, tests, checkRow, hasContent, allowsExtraCells, spansLines, mayBeHeader, ABSENT, POWERS_OF_TEN } = scope
  ${filterBindings(narrowing?.filters.length ?? 0, 'tests')}
  let at = cursor.at, last = cursor.last, countBeforeLast = cursor.countBeforeLast, left = ${RECORDS_PER_CALL}
  rows: for (; at < limit && left > 0; left--) {
    let p = at, s = 0, c = bytes[p], w = 0, n = 0, digits = 0, quoted = false, negative = false, found, row
    ${fields.map((_, i) => `let v${i} = 0, s${i} = 0, e${i} = 0`).join('; ')}
    if (c === 34) c = bytes[p + 1]
    if (c <= 34 || c >= 127 || c === ${separator}) {
      if (c = bytes[p], ${isOneOf(BREAKS)}) {
        ${plan.width === 1 ? 'if (c !== 10 || bytes[p - 1] !== 13) break' : ''}
        at++; continue
      }
      if (!hasContent(cursor, at)) break
    }
    ${cellsOf(plan)}
    if (c !== 10 && c !== 13) {
      for (s = p; c === ${separator};) c = bytes[++p]
      if (!${isOneOf(BREAKS)} || !allowsExtraCells(p - s)) break
    }
    ${plan.longestHeader > 0 ? `if (p - at <= ${plan.longestHeader} && mayBeHeader(cursor, at, p)) break` : ''}
    ${constantsOf(plan).join('\n')}
    const before = count
    record: {
      ${rowOf(plan)}
      batch[count++] = row
    }
    last = at
    countBeforeLast = before
    at = c === 13 && p + 1 < limit && bytes[p + 1] === 10 ? p + 2 : p + 1
  }
  cursor.at = at
  cursor.last = last
  cursor.countBeforeLast = countBeforeLast
  cursor.hasStopped = left > 0
  return count
}
})()`
}
