/** Tables whose log says which of their files count. Read as a plain folder, one gives deleted and doubled rows. */
import { Failure } from '../algebra/error.js'
import type { TableView } from './commit/table-view.js'
import { namesIn } from './files.js'
import { tablesAround } from './partition-folders.js'
import { child, isRemote, isRoot, nameOf, parentOf } from './path.js'

const FORMATS: ReadonlyMap<string, string> = /* @__PURE__ */ new Map([
  ['_delta_log', 'a Delta Lake'],
  ['.hoodie', 'an Apache Hudi'],
  ['.hoodie_partition_metadata', 'an Apache Hudi'],
  ['metadata', 'an Apache Iceberg']
])

/** Whether a name in a folder may show that it is such a table. */
export const isManagedTableName = (name: string): boolean => FORMATS.has(name)

const isIcebergMetadata = (name: string): boolean => /\.metadata\.json(?:\.gz)?$/.test(name)

const formatOf = (view: TableView, folder: string): string | undefined => {
  const shows = (name: string): boolean =>
    FORMATS.has(name) && (name !== 'metadata' || namesIn(view, child(folder, name), isIcebergMetadata).length > 0)
  return FORMATS.get(view.marksIn(folder).find(shows) ?? '')
}

/** Throws if the files of any of these folders belong to such a table. */
export const refuseManagedTables = (view: TableView, folders: Iterable<string>): void => {
  // A link such as `latest` can lead to a partition of a table that is elsewhere.
  const behindLink = (folder: string): ReadonlyArray<string> => {
    const real = isRemote(folder) ? folder : (view.realPath?.(folder) ?? folder)
    return real === folder ? [folder] : [folder, ...tablesAround(real)]
  }
  const around = new Set([...folders].flatMap(tablesAround))
  const candidates = [...around].flatMap(behindLink).flatMap((folder) =>
    // Iceberg's files are in `data`, beside `metadata`.
    nameOf(folder) === 'data' && !isRoot(folder) && view.stat(child(parentOf(folder), 'metadata')) !== undefined
      ? [folder, parentOf(folder)]
      : [folder]
  )
  for (const folder of new Set(candidates)) {
    const format = formatOf(view, folder)
    if (format === undefined) continue
    throw new Failure({
      _tag: 'Unsupported',
      message:
        `${folder} is ${format} table. Its log says which of its files and rows count, and rdd-ts neither reads nor ` +
        'writes that log. Export the table as plain Parquet with Spark or DuckDB, and use the export. ' +
        'A file that is named exactly is still read as it is.'
    })
  }
}
