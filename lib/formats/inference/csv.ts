/** The codec of CSV files, from all of their cells. */
import * as t from 'io-ts'
import type { FileSystem } from '../../algebra/host.js'
import type { ListedFile } from '../../io/listing.js'
import { schemaOf } from '../../schema/read.js'
import { portableValue } from '../../support/portable.js'
import { type CsvLayout, findLayout } from '../csv/layout.js'
import type { CsvFileOptions } from '../csv/options.js'
import { asText, type ObservedCells, mergeCells, noCells, observeCell, printedCells } from './cells.js'
import { foldersOf } from './folders.js'
import type { PrintedField } from '../codecs/printed.js'

type TextRow = Readonly<Record<string, string | null>>

/** Every cell as it is, and the fields of partition folders. */
export const textRow = (): t.Type<TextRow> => t.record(t.string, t.union([t.string, t.null]))

/** By the name of the column. */
export type ObservedColumns = Map<string, ObservedCells>

export const observeRow = portableValue(
  'inference/observeRow',
  (columns: ObservedColumns, row: TextRow): ObservedColumns => {
    const names = Object.keys(row)
    // Files that were joined end to end have their header again, which the reader skips.
    if (names.every((name) => row[name]?.trim() === name)) return columns
    for (const name of names) {
      const known = columns.get(name)
      if (known === undefined) columns.set(name, observeCell(noCells(), row[name]))
      else observeCell(known, row[name])
    }
    return columns
  }
)

export const mergeColumns = portableValue(
  'inference/mergeColumns',
  (into: ObservedColumns, other: ObservedColumns): ObservedColumns => {
    for (const [name, cells] of other) into.set(name, mergeCells(into.get(name) ?? noCells(), cells))
    return into
  }
)

/** A file that is not blank. */
export interface CsvTable {
  readonly file: ListedFile
  readonly layout: CsvLayout
}

/** Runs on the driver. */
export const tablesOf = (
  fileSystem: FileSystem,
  files: ReadonlyArray<ListedFile>,
  options: CsvFileOptions
): ReadonlyArray<CsvTable> => {
  const schema = schemaOf(textRow())
  return files.flatMap((file) => {
    const layout = findLayout(fileSystem, file, schema, options)
    return layout === undefined ? [] : [{ file, layout }]
  })
}

/** The columns that `areText` stay so, whatever their cells suggest. */
export const csvFields = (
  tables: ReadonlyArray<CsvTable>,
  columns: ObservedColumns,
  areText: ReadonlySet<string>
): ReadonlyArray<PrintedField> => {
  const each = tables.map(({ file, layout }) => new Set([...layout.columns, ...foldersOf(file).keys()]))
  const names = [...new Set(each.flatMap((own) => [...own]))].filter((name) => name !== null)
  return names.map((name) => {
    const cells = columns.get(name) ?? noCells()
    // io-ts loses a field named `__proto__` if it has to copy a row, as it does to put a `Date` in the place of its text.
    const printed = areText.has(name) ? asText(cells) : printedCells(cells, names.includes('__proto__'))
    return { ...printed, name, isOptional: !each.every((own) => own.has(name)) }
  })
}

/** What may have been lost with the header of the first file. */
export const headerWarnings = (tables: ReadonlyArray<CsvTable>, options: CsvFileOptions): ReadonlyArray<string> =>
  tables.slice(0, 1).flatMap(({ file: { path }, layout: { columns } }) => {
    const isValue = (name: string | null): boolean => /^(?:-?[\d.,]*\d|\d{4}-\d\d-\d\d.*)$/.test(name ?? '')
    const value = options.header === undefined && options.columns === undefined ? columns.find(isValue) : undefined
    const rename = 'Name all columns with { header: true, columns: [...] }'
    return [
      ...(value
        ? [`${path}: the header has the cell ${value}, so it could be data. If it is, set { header: false }.`]
        : []),
      ...(columns.includes(null)
        ? [`${path}: column ${columns.indexOf(null) + 1} has no name, and is left out. ${rename}.`]
        : [])
    ]
  })
