/** From values to the bytes of a CSV row. */
import { invalidData } from '../../algebra/error.js'
import { describe } from '../../support/describe.js'
import { toJson } from '../json/stringify.js'
import { Output } from '../text/output.js'
import { escapeFormula } from './formulas.js'
import type { SaveAsCsvFileOptions } from './options.js'
import { dialectOf, type Quoting } from './parse.js'

const [LF, SPACE, QUOTE] = [10, 32, 34]

/** What an ASCII character asks for in a cell. The last applies only to its first character. */
const [QUOTES, CARE, CARE_AT_START] = [1, 2, 4]

/** Other delimiters are quoted too: a reader may guess at the delimiter, and a spreadsheet may assume its own. */
const NEEDS_QUOTES = /["\r\n,;\t|]|^\s|\s$/

const needsOf = (delimiter: string, quoting: Quoting): Uint8Array => {
  const needs = new Uint8Array(128).fill(CARE, 0, SPACE)
  const mark = (characters: string, need: number): void => {
    for (const character of characters) needs[character.charCodeAt(0)] |= need
  }
  mark(`,;|${delimiter[0]}`, QUOTES)
  mark(quoting === 'spark' ? '"\\' : '"', CARE)
  mark("'=+-@", CARE_AT_START)
  return needs
}

/** Appends rows to its `output`, in the dialect of a save. */
export class LineWriter {
  readonly output = new Output(1024)
  /** How many cells were escaped as formulas, and the first of them. */
  formulas = 0
  formula: string | undefined
  private readonly delimiter: string
  private readonly quoting: Quoting
  private readonly quotesEmpty: boolean
  private readonly escapesFormulas: boolean
  private readonly needs: Uint8Array
  /** No number holds the delimiter. */
  private readonly plainNumbers: boolean

  constructor(options: SaveAsCsvFileOptions<never>) {
    const { delimiter, quoting, quoteEmpty } = dialectOf(options)
    this.delimiter = delimiter
    this.quoting = quoting
    this.quotesEmpty = quoteEmpty
    this.escapesFormulas = options.escapeFormulas ?? options.dialect !== 'spark'
    this.needs = needsOf(this.delimiter, this.quoting)
    this.plainNumbers = !/^[\w.+-]/.test(this.delimiter)
  }

  row(values: ReadonlyArray<unknown>): void {
    const { output, delimiter } = this
    const start = output.length
    for (let i = 0; i < values.length; i++) {
      if (i > 0 && delimiter.length === 1) output.byte(delimiter.charCodeAt(0))
      else if (i > 0) output.text(delimiter)
      const value = values[i]
      if (typeof value === 'string') this.string(value)
      else if (typeof value === 'number' && this.plainNumbers) output.number(value)
      else this.other(value)
    }
    if (output.length - start <= (values.length - 1) * delimiter.length || values.length === 0)
      this.emptyRow(start, values.length)
    output.byte(LF)
  }

  /** Readers skip a row with nothing in it, so it gets a pair of quotes. Under `quoteEmpty` a delimiter is enough. */
  private emptyRow(start: number, width: number): void {
    if (this.quotesEmpty && width > 1) return
    if (this.quotesEmpty || this.quoting === 'none')
      throw invalidData(
        `a row has no value at all, and ${this.setting()} it would be read as an empty line. Filter it out.`
      )
    this.output.length = start
    this.output.text(`""${this.delimiter.repeat(Math.max(0, width - 1))}`)
  }

  private setting(): string {
    if (this.quoting === 'rfc4180') return 'with { quoteEmpty: true }'
    return this.quoting === 'spark' ? "with { dialect: 'spark' }" : 'with { quote: false }'
  }

  /** Copies ASCII text and learns what it needs in one pass. */
  private string(text: string): void {
    const { output, needs } = this
    const { length } = text
    const bytes = output.reserve(length + 2)
    const start = output.length
    let [found, codes] = [0, 0]
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(i)
      codes |= code
      found |= needs[code & 0x7f]
      bytes[start + i] = code
    }
    let first = start
    while (first < start + length - 1 && bytes[first] === SPACE) first++
    const quoted = (found & QUOTES) !== 0 || bytes[start] === SPACE || bytes[start + length - 1] === SPACE
    const isOdd = length === 0 || codes > 0x7f || (found & CARE) !== 0 || (needs[bytes[first]] & CARE_AT_START) !== 0
    if (isOdd || (quoted && this.quoting === 'none')) this.cell(this.escaped(text))
    else if (!quoted) output.length += length
    else {
      bytes.copyWithin(start + 1, start, start + length)
      bytes[start] = bytes[start + length + 1] = QUOTE
      output.length += length + 2
    }
  }

  private escaped(text: string): string {
    const escaped = this.escapesFormulas ? escapeFormula(text) : text
    if (escaped === text) return text
    this.formulas++
    this.formula ??= text.slice(0, 40)
    return escaped
  }

  private other(value: unknown): void {
    if (value === null || value === undefined) return
    if (typeof value === 'string') this.string(value)
    else if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint')
      this.cell(Object.is(value, -0) ? '-0' : String(value))
    else {
      const { _tag, value: some } = value as Readonly<Record<string, unknown>>
      const json = _tag === 'None' || _tag === 'Some' ? undefined : toJson(value)
      if (json === undefined) this.other(some)
      // A Date, or another object whose JSON is one string.
      else if (json.startsWith('"')) this.string(JSON.parse(json) as string)
      else this.cell(json)
    }
  }

  private cell(text: string): void {
    const { output, quoting } = this
    const hasDelimiter = text.includes(this.delimiter[0])
    if (quoting !== 'rfc4180' && (/[\r\n]/.test(text) || (quoting === 'none' && hasDelimiter))) {
      const fault = /[\r\n]/.test(text) ? 'a line break' : 'the delimiter'
      const cure =
        quoting === 'spark'
          ? `Replace it, or drop the option and read in Spark with multiLine and escape '"'`
          : 'Replace it, or drop the option'
      throw invalidData(`the text ${describe(text)} has ${fault}, which a cell cannot hold ${this.setting()}. ${cure}.`)
    }
    const isSpecial = text === '' ? this.quotesEmpty : quoting === 'spark' && text.includes('\\')
    if (quoting === 'none' || !(hasDelimiter || isSpecial || NEEDS_QUOTES.test(text))) output.text(text)
    else output.text(`"${quoting === 'spark' ? text.replace(/["\\]/g, '\\$&') : text.replaceAll('"', '""')}"`)
  }
}
