import type { Decoder, Encoder } from 'io-ts'
import type { Action } from '../../../algebra/action.js'
import { describe } from '../../../algebra/describe.js'
import { invalidData } from '../../../algebra/error.js'
import type { Path } from '../../../algebra/host/files.js'
import type { RDD } from '../../../algebra/node.js'
import type { Known } from '../../../algebra/options.js'
import { portable } from '../../../algebra/portable.js'
import { toJson } from '../json.js'
import { type PartWriter, save, saveProblem } from '../save.js'
import { chunksOfLines, type TextSaveOptions, textSaveOptions } from '../text.js'
import { escapeFormula } from './formulas.js'
import { columnsProblem, delimiterProblem } from './options.js'
import { shapeOf } from './shape.js'

export interface SaveAsCsvFileOptions<A> extends TextSaveOptions {
  /** Encodes each element before it is written, and names the columns. */
  readonly codec?: Encoder<A, unknown>
  /** The fields to write, in order, or names for the cells of arrays. By default, those of a part's first element. */
  readonly columns?: ReadonlyArray<string>
  /** Whether each part starts with the names of the columns, where they have names. The default is true. */
  readonly header?: boolean
  /** The default is a comma. */
  readonly delimiter?: string
  /** Puts an apostrophe before text that a spreadsheet would run as a formula. The default is true. */
  readonly escapeFormulas?: boolean
}

const known: Known<SaveAsCsvFileOptions<unknown>> = {
  ...textSaveOptions,
  codec: 'value',
  columns: 'value',
  header: 'flag',
  delimiter: 'value',
  escapeFormulas: 'flag'
}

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

const writeCsv = portable('files/writeCsv', <A>(options: SaveAsCsvFileOptions<A>): PartWriter<A> => {
  const { delimiter = ',', escapeFormulas = true, gzip = false } = options
  const toLine = lineWriter(delimiter, escapeFormulas)
  return (as, { host, partition }, staging) =>
    host.files.writeText(staging, partition, chunksOfLines(tableOf(as, options), toLine), gzip)
})

/**
 * Saves objects or arrays as CSV, in the layout of `saveAsTextFile`, with a header in each part.
 * Text that a spreadsheet would run as a formula gets an apostrophe first, which `csvFile` takes off again.
 *
 * @example
 * pipe(
 *   RDD.of({ name: 'Lovelace, Ada', note: '=1+1' }),
 *   RDD.saveAsCsvFile('notes'),
 *   Action.flatMap(() => RDD.collect(RDD.textFile('notes')))
 * )
 * // => ['name,note', `"Lovelace, Ada",'=1+1`]
 * @category Files
 */
export const saveAsCsvFile = <A>(path: Path, options: SaveAsCsvFileOptions<A> = {}): ((rdd: RDD<A>) => Action<void>) =>
  save(
    'saveAsCsvFile',
    path,
    options,
    saveProblem(path, options, known) ?? delimiterProblem(options.delimiter) ?? columnsProblem(options.columns),
    () => writeCsv(options)
  )
