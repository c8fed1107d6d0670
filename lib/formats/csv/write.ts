/** From elements to the rows of a CSV file: which columns there are, and the header that names them. */
import { invalidArgument, invalidData } from '../../algebra/error.js'
import type { FileWriter } from '../../algebra/host.js'
import { schemaOfEncoder } from '../../schema/read.js'
import type { Problem } from '../../support/arguments.js'
import { describe } from '../../support/describe.js'
import { hasFields, rowEncoder } from '../elements.js'
import type { RowWriting, Warn, Writing } from '../format.js'
import { CHUNK_BYTES } from '../text/output.js'
import { rowShapeOf } from './columns.js'
import { LineWriter } from './line-writer.js'
import type { SaveAsCsvFileOptions } from './options.js'

type Options = SaveAsCsvFileOptions<never>
type Row = Readonly<Record<string, unknown>>
type Names = ReadonlyArray<string>

/** What one task wrote. */
export interface CsvSummary {
  readonly names: Names | undefined
  readonly width: number | undefined
  /** The names that no row had. Nothing, if no row was an object. */
  readonly unseen: Names | undefined
  /** How many cells below the header were escaped as formulas, and the first of them. */
  readonly formulas: number
  readonly formula: string | undefined
}

const asFields = (row: unknown): Row => {
  if (typeof row === 'object' && row !== null && hasFields(row)) return row as Row
  throw invalidData(`a row has to be an object or an array, but is ${describe(row)}. Make it one with map.`)
}

/** The columns, if the options name them. */
export const givenNames = ({ columns, codec }: Options): Names | undefined => {
  const shape = columns !== undefined || codec === undefined ? undefined : rowShapeOf(schemaOfEncoder(codec))
  return shape === undefined || shape.positional || shape.rest !== undefined ? columns : [...shape.fields.keys()]
}

/** Gives each row the cells of the table's columns, which are given or else those of the first row. */
class ColumnOrder {
  names: Names | undefined
  width: number | undefined
  unseen: Set<string> | undefined
  private readonly cells: Array<unknown> = [undefined]

  constructor(private readonly given: Names | undefined) {
    this.names = given
    this.width = given?.length
  }

  /** Valid until the next call. */
  cellsOf(row: unknown): ReadonlyArray<unknown> {
    if (!Array.isArray(row)) return this.inOrder(asFields(row))
    this.width ??= row.length
    if (row.length === this.width) return row
    throw invalidData(`every row has to have ${this.width} cells, but one has ${row.length}.`)
  }

  private inOrder(fields: Row): ReadonlyArray<unknown> {
    if (this.names === undefined && this.width !== undefined)
      throw invalidData('some rows are arrays and some are objects. Set the columns option.')
    const names = (this.names ??= Object.keys(fields))
    const unseen = (this.unseen ??= new Set(names))
    const { cells } = this
    if (cells.length !== names.length) cells.length = names.length
    this.width = names.length
    if (unseen.size > 0) for (const name of unseen) if (name in fields) unseen.delete(name)
    // Most rows have just these fields in this order, and `for in` reads those with no look-up by name.
    let matched = 0
    for (const name in fields) {
      if (matched < 0 || matched === names.length || name !== names[matched]) matched = -1
      else cells[matched++] = fields[name]
    }
    if (matched === names.length) return cells
    const extra = this.given === undefined ? Object.keys(fields).find((name) => !this.isColumn(name)) : undefined
    if (extra !== undefined)
      throw invalidData(
        `a row has the field ${describe(extra)}, which the first lacks. Name them all in the columns option.`
      )
    return names.map((name) => (name in Object.prototype && !Object.hasOwn(fields, name) ? undefined : fields[name]))
  }

  private known: ReadonlySet<string> | undefined

  private isColumn(name: string): boolean {
    return (this.known ??= new Set(this.names)).has(name)
  }
}

/** Writes one file, with its header. */
export function* writeCsv(
  elements: Iterable<unknown>,
  options: Options,
  write: FileWriter['write'],
  warn: Warn
): Writing<CsvSummary> {
  const [table, writer, toRow] = [
    new ColumnOrder(givenNames(options)),
    new LineWriter(options),
    rowEncoder(options.codec, warn)
  ]
  let needsHeader = options.header ?? true
  const writeHeader = (): void => {
    if (table.names === undefined) return
    const header = new LineWriter(options)
    header.row(table.names)
    writer.output.append(header.output.takeFrom())
    needsHeader = false
  }
  for (const element of elements) {
    const cells = table.cellsOf(toRow(element))
    if (needsHeader) writeHeader()
    writer.row(cells)
    if (writer.output.length < CHUNK_BYTES) continue
    writer.output.flush(write)
    yield
  }
  if (needsHeader) writeHeader()
  writer.output.flush(write)
  const { formulas, formula } = writer
  return { names: table.names, width: table.width, unseen: table.unseen && [...table.unseen], formulas, formula }
}

/** The columns of a file, in words. */
export const columnsIn = ({ names, width = 0 }: CsvSummary): string =>
  names === undefined ? `${width} cells` : `the columns ${JSON.stringify(names)}`

/** For `partitionBy`: the files get the columns that are not in folders. */
export const csvRows = (options: Options, inFolders: Names, warn?: Warn): RowWriting<Options> => {
  const names = givenNames(options)
  const columns = names?.filter((name) => !inFolders.includes(name))
  const checkLeft = (left: Names | undefined): void => {
    if (left?.every((name) => inFolders.includes(name)) === true)
      throw invalidArgument('partitionBy names every column, which leaves none for the files.')
  }
  checkLeft(names)
  const encode = rowEncoder(options.codec, warn)
  const toRow = (element: unknown): unknown => {
    const row = encode(element)
    if (names === undefined && !Array.isArray(row)) checkLeft(Object.keys(asFields(row)))
    if (!Array.isArray(row) || names === undefined) return row
    if (row.length === names.length) return Object.fromEntries(names.map((name, i) => [name, row[i] as unknown]))
    throw invalidData(`every row has to have ${names.length} cells, but one has ${row.length}.`)
  }
  return { toRow, options: { ...options, codec: undefined, columns } }
}

/** A column that no row has is most often a misspelling. A codec's own names are not. */
const emptyColumns = (summaries: ReadonlyArray<CsvSummary>, { columns = [] }: Options): Problem => {
  const lists = summaries.flatMap(({ unseen }) => (unseen === undefined ? [] : [unseen]))
  const unseen = columns.filter((name) => lists.length > 0 && lists.every((list) => list.includes(name)))
  return unseen.length === 0
    ? undefined
    : `no row has a field named ${unseen.map(describe).join(' or ')}, so that column is empty. Check the columns option.`
}

/** `csvFile` knows a part by its name, and undoes the escape. Other readers keep the apostrophe. */
const escapedFormulas = (summaries: ReadonlyArray<CsvSummary>, options: Options): Problem => {
  if (options.escapeFormulas !== undefined) return undefined
  const header = new LineWriter({ dialect: options.dialect })
  const names = summaries.find((summary) => summary.names !== undefined)?.names
  if (names !== undefined && names.length > 0 && options.header !== false) header.row(names)
  const all = [header, ...summaries]
  const count = all.reduce((sum, { formulas }) => sum + formulas, 0)
  if (count === 0) return undefined
  const example = describe(all.find(({ formulas }) => formulas > 0)?.formula)
  const undoing = options.singleFile === true ? 'csvFile drops it with { unescapeFormulas: true }' : 'csvFile drops it'
  return (
    `${count === 1 ? `1 cell, ${example},` : `${count} cells, such as ${example},`} got an apostrophe, so that a spreadsheet ` +
    `runs no formula. ${undoing}, but other readers keep it. To choose, set escapeFormulas to true or false.`
  )
}

/** Spark and DuckDB take the columns of a folder by position. With no header, so does `csvFile`. */
const differingParts = (summaries: ReadonlyArray<CsvSummary>, { singleFile, header }: Options): Problem => {
  const named = summaries.filter(({ names }) => names !== undefined)
  const other = singleFile === true ? undefined : named.find((summary) => columnsIn(summary) !== columnsIn(named[0]))
  if (other === undefined) return undefined
  const found = `one part has ${columnsIn(named[0])}, and another has ${columnsIn(other)}`
  if (header === false) throw invalidData(`${found}, with no header to say so. Name them in the columns option.`)
  return `${found}. Readers that go by position, as Spark does, would mix them up. Name them in the columns option.`
}

/** The warnings about a save. */
export const reviewCsv = (summaries: ReadonlyArray<unknown>, options: Options): ReadonlyArray<string> =>
  [emptyColumns, escapedFormulas, differingParts]
    .flatMap((find) => find(summaries as ReadonlyArray<CsvSummary>, options) ?? [])
    .map((problem) => `saveAsCsvFile: ${problem}`)
