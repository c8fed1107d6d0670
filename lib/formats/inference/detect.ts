/** Which reader some files need: by their names, or else by the top of the first. The reader then judges all of them. */
import { invalidArgument } from '../../algebra/error.js'
import type { FileSystem } from '../../algebra/host.js'
import { readAt } from '../../io/files.js'
import type { ListedFile } from '../../io/listing.js'
import { reading } from '../../io/open.js'
import { valueIn } from '../json/parse.js'
import type { TextFileOptions } from '../text/options.js'
import { topOf, withText } from '../text/text-file.js'

export const FORMATS = ['csv', 'json', 'jsonLines', 'parquet'] as const

/** The formats that have rows. `json` is an array in one document. */
export type RowFormat = (typeof FORMATS)[number]

/** A format, with the options that its files imply. */
export interface Detected {
  readonly format: RowFormat
  readonly implied?: { readonly delimiter?: string; readonly at?: ReadonlyArray<string> }
}

/** `.json` is used for both kinds of JSON. A second extension is that of a compression. */
const BY_NAME: ReadonlyArray<readonly [RegExp, RowFormat]> = [
  [/\.(?:parquet|parq|pq)$/i, 'parquet'],
  [/\.(?:jsonl|ndjson)(?:\.\w+)?$/i, 'jsonLines'],
  [/\.(?:geo)?json(?:\.\w+)?$/i, 'json'],
  [/\.[ct]sv(?:\.\w+)?$/i, 'csv']
]

const byName = ({ path }: ListedFile): RowFormat | undefined => BY_NAME.find(([name]) => name.test(path))?.[1]

const TOP_BYTES = 1024 * 1024

const kindOfJson = (top: string): Detected => {
  const [first, ...others] = top.split('\n').filter((line) => line.trim() !== '')
  const isWhole = valueIn(first).length > 0
  if (isWhole && others.length > 0) return { format: 'jsonLines' }
  if (top.startsWith('[')) return { format: 'json' }
  if (/"type"\s*:\s*"FeatureCollection"/.test(top)) return { format: 'json', implied: { at: ['features'] } }
  const isDocument = !isWhole && others.length > 0 && /[[{,:]\s*$/.test(first)
  return { format: isDocument ? 'json' : 'jsonLines' }
}

/** Runs on the driver. With `hasAt`, the user has named an array within a document. */
export const detect = (
  fileSystem: FileSystem,
  files: ReadonlyArray<ListedFile>,
  options: TextFileOptions,
  hasAt: boolean
): Detected => {
  const named = files.filter((file) => byName(file) !== undefined)
  const family = (file: ListedFile): string | undefined => byName(file)?.replace('Lines', '')
  const other = named.find((file) => family(file) !== family(named[0]))
  if (other !== undefined)
    throw invalidArgument(
      `${named[0].path} and ${other.path} are of different formats. Choose one with a glob, such as folder/*.csv.`
    )
  const format = named.length > 0 ? byName(named[0]) : undefined
  if (hasAt) return { format: 'json' }
  if (format === 'parquet' || format === 'jsonLines') return { format }
  const hasTabs = format === 'csv' && files.every(({ path }) => /\.tsv(?:\.\w+)?$/i.test(path))
  if (format === 'csv') return { format, implied: hasTabs ? { delimiter: '\t' } : {} }
  for (const file of files) {
    const [magic] = reading(fileSystem, file, (reader) => [String.fromCharCode(...readAt(reader, 0, 4))])
    if (magic === 'PAR1') return { format: 'parquet' }
    const top = withText(fileSystem, file, options, (text) => topOf(text, file, TOP_BYTES).text()).trimStart()
    if (top !== '') return format === 'json' || /^[[{]/.test(top) ? kindOfJson(top) : { format: 'csv' }
  }
  return { format: 'jsonLines' }
}
