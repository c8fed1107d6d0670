/**
 * Text to cells, by Papa Parse. It takes one kind of line break, no space before a quote, and reads on through
 * later rows after a stray quote. Text that has any of those is first cut into rows and tidied here.
 */
import type * as Papa from 'papaparse'
import { linesOf } from '../../support/lines.js'
import type { TextFileOptions } from '../text/options.js'

export interface CsvDialect extends TextFileOptions {
  readonly delimiter: string
  /** Spaces around a cell, outside any quotes, are dropped. */
  readonly trim: boolean
  /** A quoted cell may hold line breaks. */
  readonly multiline: boolean
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded with the first CSV file
const loadPapa = (): typeof Papa => require('papaparse') as typeof Papa

let papa: typeof Papa | undefined

type Cells = ReadonlyArray<string>

export interface TidyRow {
  readonly text: string
  /** The same cells, as RFC 4180 would have them. */
  readonly tidy: string
  /** Lines between the start of the text and this row. */
  readonly linesBefore: number
  readonly problem: string | undefined
}

const UNCLOSED = 'a quote is never closed'
const STRAY = 'there is text after a closing quote. A quote within a quoted cell has to be doubled'
const ONE_LINE_EACH = 'If no cell holds a line break, set { multiline: false }'

const spansLines = (text: string): boolean => /[\r\n][^\r\n]/.test(text)

const unclosed = (cell: string): string =>
  spansLines(cell) ? `${UNCLOSED}, so this row took the rest of the file. ${ONE_LINE_EACH}` : UNCLOSED

/** A quote that was left open also ends this way, at the next quoted cell. */
const stray = (cell: string): string =>
  spansLines(cell) ? `${STRAY}. The quoted cell took ${linesOf(cell).length} lines. ${ONE_LINE_EACH}` : STRAY

const closingQuote = (text: string, opening: number): number => {
  let at = text.indexOf('"', opening + 1)
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2)
  return at
}

const isBreak = (character: string): boolean => character === '\n' || character === '\r'

const rowAt = (text: string, start: number, linesBefore: number, { delimiter, trim }: CsvDialect): TidyRow => {
  const cells: Array<string> = []
  let problem: string | undefined
  for (let at = start; ; at += delimiter.length) {
    let opening = at
    while (text[opening] === ' ' && !text.startsWith(delimiter, opening)) opening++
    const closing = text[opening] === '"' ? closingQuote(text, opening) : undefined
    if (closing === -1)
      return { text: text.slice(start), tidy: '', linesBefore, problem: unclosed(text.slice(opening)) }
    const plainStart = closing === undefined ? at : closing + 1
    at = plainStart
    while (at < text.length && !isBreak(text[at]) && !text.startsWith(delimiter, at)) at++
    const plain = text.slice(plainStart, at)
    if (closing === undefined) cells.push(trim ? plain.replace(/^ +/, '').trimEnd() : plain)
    else if (plain.trim() === '') cells.push(text.slice(opening, plainStart))
    else problem = stray(text.slice(opening, plainStart))
    if (at < text.length && !isBreak(text[at])) continue
    const tidy = problem === undefined ? cells.join(delimiter) : ''
    return { text: text.slice(start, at), tidy, linesBefore, problem }
  }
}

export const tidyRows = (text: string, dialect: CsvDialect): ReadonlyArray<TidyRow> => {
  if (!dialect.multiline) return linesOf(text).map((line, index) => rowAt(line, 0, index, dialect))
  const rows: Array<TidyRow> = []
  for (let at = 0, lines = 0; at < text.length;) {
    const row = rowAt(text, at, lines, dialect)
    rows.push(row)
    at += row.text.length
    at += text.startsWith('\r\n', at) ? 2 : 1
    lines += row.text.includes('"') ? linesOf(row.text).length : 1
  }
  return rows
}

/** Nothing, if the quotes are amiss. */
const parse = (text: string, delimiter: string, newline: '\n' | '\r\n'): ReadonlyArray<Cells> | undefined => {
  papa ??= loadPapa()
  const parser = new papa.Parser({ delimiter, newline })
  const { data, errors } = parser.parse(text, 0, false) as Papa.ParseResult<Cells>
  if (text.endsWith(newline)) data.pop()
  return errors.length === 0 ? data : undefined
}

export const cellsOf = (rows: ReadonlyArray<TidyRow>, { delimiter }: CsvDialect): ReadonlyArray<Cells> => {
  const cells = parse(rows.map(({ tidy }) => `${tidy}\n`).join(''), delimiter, '\n')
  if (cells?.length !== rows.length) throw new Error('The CSV parser rejected rows that were well formed')
  return cells.map((row, index) => (rows[index].problem === undefined ? row : []))
}

const startsCell = (text: string, at: number, delimiter: string): boolean =>
  at === 0 || isBreak(text[at - 1]) || text.endsWith(delimiter, at)

const hasPaddedQuote = (text: string, delimiter: string): boolean => {
  for (let at = text.indexOf(' "'); at >= 0; at = text.indexOf(' "', at + 2)) {
    let start = at
    while (text[start - 1] === ' ') start--
    if (startsCell(text, start, delimiter)) return true
  }
  return false
}

/** Excel ends rows with CRLF, but breaks lines within a cell with LF. */
const rowsEndInCrLf = (text: string, delimiter: string): boolean => {
  // The end of the last quoted cell that has been looked at.
  let closing = -1
  for (const { index } of text.matchAll(/\r(?!\n)|(?<!\r)\n/g)) {
    while (closing < index) {
      const quote = text.indexOf('"', closing + 1)
      if (quote < 0 || quote > index) return false
      closing = startsCell(text, quote, delimiter) ? closingQuote(text, quote) : quote
      if (closing < 0) return false
    }
  }
  return true
}

/** The cells of text that needs no tidying, or else nothing. */
export const cellsAsTheyAre = (text: string, dialect: CsvDialect): ReadonlyArray<Cells> | undefined => {
  const hasCr = text.includes('\r')
  const hasQuote = text.includes('"')
  if (dialect.trim || (hasCr && !rowsEndInCrLf(text, dialect.delimiter))) return undefined
  if (hasQuote && hasPaddedQuote(text, dialect.delimiter)) return undefined
  const rows = parse(text, dialect.delimiter, hasCr ? '\r\n' : '\n')
  return dialect.multiline || !hasQuote || rows?.length === linesOf(text).length ? rows : undefined
}
