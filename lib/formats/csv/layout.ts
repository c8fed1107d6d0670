/** Finds a file's delimiter, its header and where its data starts. Runs on the driver, and reads only the top. */
import * as E from 'fp-ts/lib/Either.js'
import { isFailure } from '../../algebra/error.js'
import type { FileSystem } from '../../algebra/host.js'
import type { ListedFile } from '../../io/listing.js'
import { defaultMemoryLimit } from '../../io/platform.js'
import { decodedTypes, keepsScalars, type Schema } from '../../schema/schema.js'
import { accepts } from '../../schema/shape.js'
import { describe } from '../../support/describe.js'
import { badHeader, unlessFaulty } from '../errors.js'
import { partitionFields, simplify } from '../partition-fields.js'
import { withinHeap } from '../text/options.js'
import { csvHead, type CsvHeadRow } from './blocks.js'
import { cellStyle } from './cells.js'
import { type Columns, columnsOf, filledCount, missingFrom, type RowShape, rowShapeOf, widthOf } from './columns.js'
import { bindingsOf, rowDecoder } from './decode.js'
import {
  byNames,
  byWidth,
  checkOpenHeader,
  type DelimitedTop,
  described,
  isSpacedOut,
  namesFields,
  type TableStart,
  topRows
} from './header.js'
import type { CsvFileOptions, CsvReading } from './options.js'
import { type CsvDialect, dialectOf, tooManyCells } from './parse.js'

/** What the driver has found out about a file, for its tasks. */
export interface CsvLayout {
  readonly dialect: CsvDialect
  readonly columns: Columns
  readonly header: ReadonlyArray<string> | undefined
  /** Nullable fields that the header does not name. */
  readonly lacking: ReadonlyArray<string>
  /** The offset of the first row of data. */
  readonly origin: number
  /** Only the names and the tops of the files speak for Spark's dialect. */
  readonly isPresumedSpark?: boolean
  /** If other files are read with it: the first, which stands for this listing, and the driver's working folder. */
  readonly input?: { readonly first: ListedFile; readonly folder: string }
}

type Options = CsvFileOptions & Pick<CsvReading, 'paths'>

const DELIMITERS = [',', ';', '\t', '|']

/** About what a reader holds for each column that it reads. */
const BYTES_PER_COLUMN = 5000

/** io-ts copies a row to put a converted value into it, and a copy loses a field named `__proto__`. */
const mayCopyRows = ({ fields, rest }: RowShape): boolean =>
  [...Array.from(fields.values(), ({ schema }) => schema), ...(rest === undefined ? [] : [rest])].some(
    (schema) => schema.kind !== 'unknown' && (decodedTypes(schema) === undefined || !keepsScalars(schema))
  )

const checkColumns = (file: string, shape: RowShape, columns: Columns): void => {
  const missing = shape.positional ? [] : missingFrom(shape, columns)
  const read = new Set<string>()
  const twice = columns.find((name) => name !== null && read.size === read.add(name).size)
  const rename = 'Give the columns other names with { header: true, columns: [...] }'
  if (columns.length === 0) throw badHeader(file, `the header names no column. ${rename}`)
  if (missing.length > 0) throw badHeader(file, `the columns option lacks ${described(missing)}, which the codec needs`)
  if (twice !== undefined) throw badHeader(file, `more than one column is named ${describe(twice)}. ${rename}`)
  if (read.size * BYTES_PER_COLUMN > defaultMemoryLimit())
    throw badHeader(
      file,
      `its ${read.size} columns do not fit the heap. Name fewer in the codec, or raise Node's --max-old-space-size`
    )
  if (read.has('__proto__') && mayCopyRows(shape))
    throw badHeader(file, `a field cannot be named "__proto__" beside one that its codec converts. ${rename}`)
}

/** What is above the header is skipped, so it must not be data. */
const checkTitle = (
  file: string,
  schema: Schema,
  shape: RowShape,
  columns: Columns,
  { rows, first }: TableStart
): void => {
  const style = cellStyle({
    fixed: undefined,
    inferred: () => '.',
    fileWithComma: () => undefined,
    conflictsWith: () => false,
    needsSearch: () => false,
    currency: () => undefined
  })
  const isData = ({ cells, line }: CsvHeadRow): boolean =>
    line < first.line &&
    cells.length >= columns.length &&
    filledCount(cells) > columns.length / 2 &&
    E.isRight(
      rowDecoder(
        schema,
        shape,
        bindingsOf(shape, columns, [], () => style)
      )(cells)
    )
  const suspect = rows.find(isData)
  if (suspect === undefined) return
  const cure = `If it is a title, set { skipLines: ${first.line - 1} }`
  throw badHeader(file, `line ${suspect.line} could be data, but the header is on line ${first.line}. ${cure}`)
}

/** The header need not name the fields that are `spared`. */
const layoutSparing = (
  spared: ReadonlyArray<string>,
  fileSystem: FileSystem,
  file: ListedFile,
  schema: Schema,
  options: Options
): CsvLayout | undefined => {
  const inFolders = partitionFields(file, schema, simplify).map(([name]) => name)
  const shape = rowShapeOf(schema, [...inFolders, ...spared])
  const fieldNames = [...shape.fields.keys()].filter((name) => !inFolders.includes(name))
  const { skipLines = 0, header = !shape.positional && options.columns === undefined } = options
  const seeksNames = header && !shape.positional && options.columns === undefined && fieldNames.length > 0
  const dialect = (delimiter: string, trim = false): CsvDialect =>
    dialectOf({ ...withinHeap(options), delimiter, trim })
  // Excel's hint, on a line of its own.
  const firstLine = topRows(csvHead(fileSystem, file, { ...dialect(','), multiline: false }, skipLines), () => true).at(
    0
  )
  const hint = /^"?sep=([\t -!#-~])"?$/i.exec(firstLine?.text ?? '')?.[1]
  const below = firstLine !== undefined && hint !== undefined ? firstLine.line : skipLines
  const known = options.delimiter ?? hint
  const tops: Array<DelimitedTop> = []
  for (const delimiter of known === undefined ? DELIMITERS : [known]) {
    const isHeader = (row: CsvHeadRow): boolean => seeksNames && namesFields(shape, row)
    const rows = topRows(csvHead(fileSystem, file, dialect(delimiter), below), isHeader)
    if (rows.length === 0 && tops.length === 0) return undefined
    if (rows.length === 0) continue
    if (rows[0].problem === tooManyCells(dialect(delimiter)))
      throw badHeader(file.path, `line ${rows[0].line}: ${rows[0].problem}`)
    tops.push({ delimiter, rows })
    if (isHeader(rows[0]) && rows[0].cells.length > 1) break
  }
  const expected = options.columns?.length ?? (header && !shape.positional ? 0 : fieldNames.length)
  const table = seeksNames ? byNames(file.path, shape, tops, options.paths) : byWidth(file.path, tops, expected, header)
  const { first, delimiter } = table
  if (header && first.problem !== undefined) throw badHeader(file.path, `line ${first.line}: ${first.problem}`)
  const width = expected > 0 ? expected : header ? widthOf(first.cells) : first.cells.length
  const positions = Array.from({ length: width }, (_, index) => String(index))
  const unnamed = fieldNames.length > 0 ? fieldNames : positions
  const columns = shape.positional ? positions : columnsOf(shape, options.columns ?? (header ? first.cells : unnamed))
  if (header && !seeksNames && options.columns === undefined && options.skipLines === undefined && !shape.positional)
    checkOpenHeader(file.path, table)
  checkColumns(file.path, shape, columns)
  checkTitle(file.path, schema, shape, columns, table)
  const lacking = seeksNames ? missingFrom(rowShapeOf(schema, inFolders), columns) : []
  return {
    lacking,
    dialect: dialect(delimiter, options.trim ?? (header && isSpacedOut(table))),
    columns,
    header: header ? first.cells : undefined,
    origin: header ? first.end : first.start
  }
}

/**
 * Nothing, for a file that is blank. A header may lack a nullable field that `isInOthers`: the column was added later.
 * One that no file has is more likely misspelled.
 */
export const findLayout = (
  fileSystem: FileSystem,
  file: ListedFile,
  schema: Schema,
  options: Options,
  isInOthers: (field: string) => boolean = () => true
): CsvLayout | undefined => {
  try {
    return layoutSparing([], fileSystem, file, schema, options)
  } catch (thrown) {
    if (!isFailure(thrown) || thrown.error._tag !== 'BadHeader') throw thrown
    const nullable = [...rowShapeOf(schema).fields.values()].filter((field) => accepts(field.schema, null))
    const spared = nullable.map(({ name }) => name)
    const layout =
      spared.length === 0 ? undefined : unlessFaulty(() => layoutSparing(spared, fileSystem, file, schema, options))
    if (layout === undefined || layout.lacking.length === 0 || !layout.lacking.every(isInOthers)) throw thrown
    return layout
  }
}
