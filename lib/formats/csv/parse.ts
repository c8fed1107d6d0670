/** Text to rows of cells. The quoting is that of RFC 4180, or Spark's. */
import { detached } from '../../support/detach.js'
import { lineCount, linesOf } from '../../support/lines.js'
import { limitsOf, raiseLimit } from '../limits.js'
import type { TextFileOptions } from '../text/options.js'
import type { CsvFileOptions } from './options.js'

/** How a quote is written within quotes: doubled, or also after a backslash. With `none`, a quote is plain text. */
export type Quoting = 'rfc4180' | 'spark' | 'none'

/** All that is needed to cut a file into cells. */
export interface CsvDialect extends TextFileOptions {
  readonly delimiter: string
  readonly quoting: Quoting
  /** A pair of quotes is empty text, and only a cell with nothing in it is missing. */
  readonly quoteEmpty: boolean
  /** Spaces around a cell, outside any quotes, are dropped. */
  readonly trim: boolean
  /** A quoted cell may hold line breaks. */
  readonly multiline: boolean
  /** The limit `valuesPerRecord`. */
  readonly mostCells: number
}

/** The dialect that the options of a reader or a save ask for, before any look at a file. */
export const dialectOf = (options: CsvFileOptions): CsvDialect => {
  const { encoding, maxRecordBytes, invalidBytes, delimiter = ',', trim = false, multiline = true } = options
  const quoting = options.quote === false ? 'none' : (options.dialect ?? 'rfc4180')
  return {
    ...{ encoding, maxRecordBytes, invalidBytes, delimiter, quoting, trim },
    // With no quotes, nothing can tell empty text from null.
    quoteEmpty: quoting !== 'none' && (options.quoteEmpty ?? quoting === 'spark'),
    multiline: multiline && quoting !== 'none',
    mostCells: limitsOf(options).valuesPerRecord
  }
}

/** The texts of a row's cells, without their quotes. */
export type Cells = ReadonlyArray<string>

/** A row, with the text that it was cut from. */
export interface CsvRow {
  /** None, if the row has a `problem`. */
  readonly cells: Cells
  /** The cells that are empty text and not a missing value, under `quoteEmpty`. */
  readonly emptyTexts: ReadonlyArray<number> | undefined
  /** In Spark's dialect: a quoted cell has a doubled quote or a backslash on its own, which Spark never writes. */
  readonly hasOtherEscapes?: boolean
  readonly text: string
  /** Lines between the start of the text and this row. */
  readonly linesBefore: number
  readonly problem: string | undefined
}

const [LF, CR, SPACE, QUOTE, BACKSLASH] = [10, 13, 32, 34, 92]

const UNCLOSED = 'a quote is never closed'
const STRAY = 'there is text after a closing quote. A quote within a quoted cell has to be doubled'
const ONE_LINE_EACH = 'If no cell holds a line break, set { multiline: false }'
const PLAIN_QUOTES = 'If quotes are plain text in this file, set { quote: false }'

/** The cure for a row that RFC 4180 cannot read, and that has a backslash before a quote. */
export const SPARK_ESCAPES = "If Spark wrote this file, and \\\" is a quote, set { dialect: 'spark' }"

/** The problem of a row that is past the limit. */
export const tooManyCells = ({ mostCells }: CsvDialect): string =>
  `the row has more than ${mostCells} cells. ${raiseLimit('valuesPerRecord')}`

const spansLines = (text: string): boolean => /[\r\n][^\r\n]/.test(text)

/** Only between commas do writers have to quote, so other files are the ones where a quote is likely to be plain. */
const withCure = (problem: string, cell: string, { quoting, delimiter }: CsvDialect): string => {
  if (quoting === 'rfc4180' && cell.includes('\\"')) return `${problem}. ${SPARK_ESCAPES}`
  return delimiter === ',' && !spansLines(cell) ? problem : `${problem}. ${PLAIN_QUOTES}`
}

const unclosed = (cell: string): string =>
  spansLines(cell) ? `${UNCLOSED}, so this row took the rest of the file. ${ONE_LINE_EACH}` : UNCLOSED

/** A quote that was left open also ends this way, at the next quoted cell. */
const stray = (cell: string): string =>
  spansLines(cell) ? `${STRAY}. The quoted cell took ${lineCount(cell)} lines. ${ONE_LINE_EACH}` : STRAY

const closingQuote = (text: string, opening: number, quoting: Quoting): number => {
  for (let from = opening + 1; ;) {
    const at = text.indexOf('"', from)
    let backslashes = 0
    while (quoting === 'spark' && at - backslashes > from && text.charCodeAt(at - backslashes - 1) === BACKSLASH)
      backslashes++
    if (backslashes % 2 === 1) from = at + 1
    else if (at >= 0 && at + 1 < text.length && text.charCodeAt(at + 1) === QUOTE) from = at + 2
    else return at
  }
}

const unescapedPiece = (content: string, quoting: Quoting): string =>
  quoting === 'spark' ? content.replace(/\\["\\]|""/g, (escape) => escape[1]) : content.replaceAll('""', '"')

/** Each replacement takes memory until its string is flat, so a long cell goes in pieces that cut no escape. */
const PIECES = { spark: /(?:\\["\\]|""|[^]){1,4096}/g, rfc4180: /(?:""|[^]){1,4096}/g, none: /[^]+/g }

/** What lies between the quotes of a cell, as its text. */
export const unescaped = (content: string, quoting: Quoting): string =>
  content.length < 1_000_000
    ? unescapedPiece(content, quoting)
    : content.replace(PIECES[quoting], (piece) => detached(unescapedPiece(piece, quoting)))

/** Where the delimiter or a line break next is, or the end of the text. */
const plainEnd = (text: string, from: number, delimiter: string): number => {
  const first = delimiter.charCodeAt(0)
  for (let at = from; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === LF || code === CR || (code === first && (delimiter.length === 1 || text.startsWith(delimiter, at))))
      return at
  }
  return text.length
}

/** Where the cell's opening quote is, after any spaces, or -1. */
const openingQuote = (text: string, from: number, delimiter: string): number => {
  let at = from
  while (at < text.length && text.charCodeAt(at) === SPACE && !text.startsWith(delimiter, at)) at++
  return at < text.length && text.charCodeAt(at) === QUOTE ? at : -1
}

/** The row that starts at `start`. */
export const rowAt = (text: string, start: number, linesBefore: number, dialect: CsvDialect): CsvRow => {
  const { delimiter, quoting, trim, mostCells } = dialect
  const cells: Array<string> = []
  let emptyTexts: Array<number> | undefined
  let problem: string | undefined
  let hasOtherEscapes = false
  for (let at = start; ; at += delimiter.length) {
    const opening = quoting === 'none' ? -1 : openingQuote(text, at, delimiter)
    const closing = opening < 0 ? at - 1 : closingQuote(text, opening, quoting)
    if (opening >= 0 && closing < 0) {
      const rest = text.slice(opening)
      return {
        cells: [],
        emptyTexts,
        text: text.slice(start),
        linesBefore,
        problem: withCure(unclosed(rest), rest, dialect)
      }
    }
    at = plainEnd(text, closing + 1, delimiter)
    const plain = text.slice(closing + 1, at)
    if (cells.length === mostCells) problem ??= tooManyCells(dialect)
    else if (opening < 0) cells.push(trim ? plain.replace(/^ +/, '').trimEnd() : plain)
    else if (plain.trim() === '') {
      if (closing === opening + 1 && dialect.quoteEmpty) (emptyTexts ??= []).push(cells.length)
      const content = text.slice(opening + 1, closing)
      hasOtherEscapes ||= quoting === 'spark' && /["\\]/.test(content.replace(/\\["\\]/g, ''))
      cells.push(unescaped(content, quoting))
    } else problem = withCure(stray(text.slice(opening, closing + 1)), text.slice(opening, closing + 1), dialect)
    if (at < text.length && text.charCodeAt(at) !== LF && text.charCodeAt(at) !== CR) continue
    const row = text.slice(start, at)
    return { cells: problem === undefined ? cells : [], emptyTexts, hasOtherEscapes, text: row, linesBefore, problem }
  }
}

/** Whether a row has a line break within quotes. */
export const spansSeveralLines = ({ text }: CsvRow): boolean => text.includes('\n') || text.includes('\r')

/** The first `most` rows of text that starts with a row. */
export const parseRows = (text: string, dialect: CsvDialect, most = Infinity): ReadonlyArray<CsvRow> => {
  if (!dialect.multiline)
    return linesOf(text)
      .slice(0, most)
      .map((line, index) => rowAt(line, 0, index, dialect))
  const rows: Array<CsvRow> = []
  for (let at = 0, lines = 0; at < text.length && rows.length < most;) {
    const row = rowAt(text, at, lines, dialect)
    rows.push(row)
    at += row.text.length
    at += text.startsWith('\r\n', at) ? 2 : 1
    lines += spansSeveralLines(row) ? lineCount(row.text) : 1
  }
  return rows
}
