/** Spark reads the files of a CSV table by position, so new files need its columns in its order. */
import type { ListedFile } from '../../io/listing.js'
import { schemaOfEncoder } from '../../schema/read.js'
import type { Problem } from '../../support/arguments.js'
import { portable } from '../../support/portable.js'
import { isObject } from '../../support/realm.js'
import { type Appending, namesMisfit, quoted, type Table, unlessOneFits } from '../appending.js'
import { unlessFaulty } from '../errors.js'
import { type Top, topOf, withText } from '../text/text-file.js'
import { csvHead } from './blocks.js'
import { rowShapeOf } from './columns.js'
import { unescapeFormula } from './formulas.js'
import type { SaveAsCsvFileOptions } from './options.js'
import { type Cells, dialectOf, parseRows } from './parse.js'
import { sparkEvidence } from './survey.js'
import type { CsvSummary } from './write.js'

type Options = SaveAsCsvFileOptions<never>

const firstRow = ({ fileSystem }: Table, file: ListedFile, options: Options): Cells | undefined => {
  for (const { cells } of csvHead(fileSystem, file, dialectOf(options), 0)) return cells.map(unescapeFormula)
  return undefined
}

const TOP_BYTES = 1 << 20

const topAt = ({ fileSystem }: Table, file: ListedFile): Top =>
  withText(fileSystem, file, {}, (text) => topOf(text, file, TOP_BYTES))

/** As the reader judges it. */
const isInSparksDialect = (table: Table, file: ListedFile, options: Options): boolean => {
  const columns = firstRow(table, file, { ...options, dialect: 'spark' }) ?? []
  return (
    sparkEvidence(file.path, topAt(table, file), { dialect: dialectOf(options), columns, header: undefined }) !== 'none'
  )
}

/** A folder is read in one dialect, so a file in the other would leave it with no right reading. */
const dialectMisfit = (table: Table, file: ListedFile, options: Options): Problem => {
  const { dialect: given, quote } = options
  if (given === undefined || quote === false) return undefined
  const top = topAt(table, file).text()
  const faultsIn = (dialect: typeof given): number =>
    parseRows(top, dialectOf({ ...options, dialect })).filter(
      ({ problem, hasOtherEscapes }) => problem !== undefined || hasOtherEscapes === true
    ).length
  const other = given === 'spark' ? 'rfc4180' : 'spark'
  return faultsIn(given) > 0 && faultsIn(other) === 0
    ? `${file.path} has the quotes of dialect: '${other}', and the new files would have those of '${given}'. Set that of the table.`
    : undefined
}

const isPermutation = (a: Cells, b: Cells): boolean => a.length === b.length && a.every((name) => b.includes(name))

/** Rows with other fields stay as they are, and are refused later. */
const inOrder = portable(
  'formats/csv/inOrder',
  (names: Cells) =>
    function* (rows: Iterable<unknown>): Generator<unknown, void> {
      for (const row of rows) {
        const own = isObject(row) && !Array.isArray(row) ? Object.keys(row) : names
        const needsOrder = own.some((name, i) => name !== names[i]) && isPermutation(own, names)
        yield needsOrder ? Object.fromEntries(names.map((name) => [name, Reflect.get(row as object, name)])) : row
      }
    }
)

const adapt: NonNullable<Appending<Options>['adapt']> = (table, given) => {
  const { header = true, columns, codec, partitionBy = [], dialect } = given
  const [file] = table.files as Iterable<ListedFile | undefined>
  if (file === undefined) return {}
  const isSparks = dialect === undefined && unlessFaulty(() => isInSparksDialect(table, file, given)) === true
  const options: Options = isSparks ? { ...given, dialect: 'spark' } : given
  const first = header && columns === undefined ? unlessFaulty(() => firstRow(table, file, options)) : undefined
  if (first === undefined) return { options }
  const names = [...new Set([...first, ...partitionBy])]
  if (codec === undefined) return { options, arrange: inOrder(names) }
  const shape = rowShapeOf(schemaOfEncoder(codec))
  const fields = [...shape.fields.keys()]
  const isWhole = !shape.positional && shape.rest === undefined && isPermutation(fields, names)
  const isInOrder = fields.filter((name) => first.includes(name)).every((name, i) => name === first[i])
  return { options: isWhole && !isInOrder ? { ...options, columns: names } : options }
}

const misfitOf = ({ names, width }: CsvSummary, table: Table, file: ListedFile, options: Options): Problem => {
  const first = firstRow(table, file, options)
  if (first === undefined) return `${file.path} has no rows to go by.`
  const cure = 'The options delimiter and header have to be those of the table.'
  const isHeader = names?.every((name, i) => name === first[i]) === true
  if (names === undefined || options.header === false) {
    if (isHeader) return `${file.path} has a header, and the new files would have none. ${cure}`
    return first.length === width
      ? undefined
      : `the rows have ${width ?? 0} cells, and those of ${file.path} have ${first.length}. ${cure}`
  }
  // DuckDB can keep the columns of the folders in the files too.
  const its = first.filter((name) => options.partitionBy?.includes(name) !== true)
  const misfit = namesMisfit(file.path, its, names)
  if (misfit !== undefined) return `${misfit} ${cure}`
  return its.length === names.length && its.every((name, i) => name === names[i])
    ? undefined
    : `the columns are ${quoted(names)}, and in ${file.path} they are ${quoted(its)}. Give that order in the columns option.`
}

/** For `mode: 'append'`. */
export const csvAppending: Appending<Options> = {
  adapt,
  // By this, readers and later saves know the dialect.
  extension: ({ dialect }) => (dialect === 'spark' ? '.csv' : ''),
  misfit: (table, added, options) => {
    const summaries = added.map(({ summary }) => summary as CsvSummary).filter(({ width }) => width !== undefined)
    const kinds = new Map(summaries.map((summary) => [JSON.stringify([summary.names, summary.width]), summary]))
    const hasRows = (file: ListedFile): boolean => firstRow(table, file, options) !== undefined
    function* withRows(): Generator<ListedFile, void> {
      for (const file of table.files) if (hasRows(file)) yield file
    }
    return [...kinds.values()]
      .map((summary) =>
        unlessOneFits(
          { ...table, files: withRows() },
          (file) => misfitOf(summary, table, file, options) ?? dialectMisfit(table, file, options)
        )
      )
      .find(Boolean)
  }
}
