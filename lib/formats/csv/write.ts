import type { Decoder } from 'io-ts'
import { invalidData } from '../../algebra/error.js'
import type { FileWriter } from '../../algebra/host.js'
import { toJson } from '../json-lines/stringify.js'
import { writeLines } from '../text/write.js'
import { escapeFormula } from './formulas.js'
import type { SaveAsCsvFileOptions } from './options.js'
import { shapeOf } from './shape.js'
import { describe } from '../../support/describe.js'

type Fields = Readonly<Record<string, unknown>>

const textOf = (value: unknown, escape: (text: string) => string): string => {
  if (typeof value === 'string') return escape(value)
  if (Object.is(value, -0)) return '-0'
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') return String(value)
  if (value === null || value === undefined) return ''
  const { _tag, value: some } = value as Fields
  if (_tag === 'None' || _tag === 'Some') return textOf(some, escape)
  const json = toJson(value)
  // A Date, or another object whose JSON is one string.
  return json.startsWith('"') ? escape(JSON.parse(json) as string) : json
}

const lineWriter = (delimiter: string, escapeFormulas: boolean): ((values: ReadonlyArray<unknown>) => string) => {
  const escape = escapeFormulas ? escapeFormula : (text: string) => text
  const cellOf = (value: unknown): string => {
    const text = textOf(value, escape)
    // Other delimiters are quoted too: a reader may guess at the delimiter, and a spreadsheet may assume its own.
    const plain = !/["\r\n,;\t|]|^\s|\s$/.test(text) && !text.includes(delimiter[0])
    return plain ? text : `"${text.replaceAll('"', '""')}"`
  }
  return (values) => {
    const cells = values.map(cellOf)
    // With no quotes, it would read back as an empty row.
    if (!cells.some(Boolean)) cells[0] = '""'
    return cells.join(delimiter)
  }
}

const asFields = (row: unknown): Fields => {
  if (Object.prototype.toString.call(row) === '[object Object]') return row as Fields
  throw invalidData(`a row has to be an object or an array, but is ${describe(row)}. Make it one with map.`)
}

const namesIn = (codec: object | undefined): ReadonlyArray<string> | undefined => {
  const shape = codec === undefined ? undefined : shapeOf(codec as Decoder<unknown, unknown>)
  return shape === undefined || shape.positional || shape.rest !== undefined ? undefined : [...shape.fields.keys()]
}

/** The header, if there is to be one, and then the values of each row. */
function* tableOf<A>(as: Iterable<A>, options: SaveAsCsvFileOptions<A>): Generator<ReadonlyArray<unknown>, void> {
  const { codec, header = true } = options
  const given = options.columns ?? namesIn(codec)
  let names = given
  let known = new Set(names)
  let width = names?.length
  if (header && names !== undefined) yield names
  for (const a of as) {
    const row = codec === undefined ? a : codec.encode(a)
    if (Array.isArray(row)) {
      width ??= row.length
      if (row.length !== width) throw invalidData(`every row has to have ${width} cells, but one has ${row.length}.`)
      yield row
      continue
    }
    const fields = asFields(row)
    if (names === undefined) {
      if (width !== undefined) throw invalidData('some rows are arrays and some are objects. Set the columns option.')
      names = Object.keys(fields)
      known = new Set(names)
      width = names.length
      if (header) yield names
    }
    const extra = given === undefined ? Object.keys(fields).find((name) => !known.has(name)) : undefined
    if (extra !== undefined) {
      throw invalidData(
        `a row has the field ${describe(extra)}, which the first lacks. Name them all in the columns option.`
      )
    }
    yield names.map((name) => (name in Object.prototype && !Object.hasOwn(fields, name) ? undefined : fields[name]))
  }
}

export const writeCsv = <A>(as: Iterable<A>, options: SaveAsCsvFileOptions<A>, write: FileWriter['write']): void => {
  const { delimiter = ',', escapeFormulas = true } = options
  writeLines(tableOf(as, options), lineWriter(delimiter, escapeFormulas), write)
}
