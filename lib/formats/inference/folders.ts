/** The fields that partition folders add to a codec. */
import * as t from 'io-ts'
import type { ListedFile } from '../../io/listing.js'
import { schemaOf } from '../../schema/read.js'
import { partitionFields } from '../partition-fields.js'
import { asText, noCells, observeCell, printedCells } from './cells.js'
import { type Printed, type PrintedField, union } from '../codecs/printed.js'

/** The name and the text of each folder that a listing found above a file. */
export const foldersOf = (file: ListedFile): ReadonlyMap<string, string | null> =>
  new Map(partitionFields(file, schemaOf(t.UnknownRecord)) as ReadonlyArray<readonly [string, string | null]>)

/** A field that the files have too keeps its codec, if that takes the folders. */
export const withFolders = (
  own: ReadonlyArray<PrintedField>,
  files: ReadonlyArray<ListedFile>,
  isPlain: boolean
): ReadonlyArray<PrintedField> => {
  const listed = files.map((file) => ({ file, folders: foldersOf(file) }))
  const fields = new Map(own.map((field) => [field.name, field]))
  for (const name of new Set(listed.flatMap(({ folders }) => [...folders.keys()]))) {
    const below = listed.filter(({ folders }) => folders.has(name))
    const takesAll = ({ codec }: Printed): boolean => {
      const schema = schemaOf(t.type({ [name]: codec }))
      return below.every(({ file }) =>
        partitionFields(file, schema).every(([, one]) => codec.decode(one)._tag === 'Right')
      )
    }
    const cells = below.reduce((all, { folders }) => observeCell(all, folders.get(name) ?? null), noCells())
    const printed = [printedCells(cells, isPlain)].find(takesAll) ?? asText(cells)
    const known = fields.get(name)
    const both = known === undefined ? printed : takesAll(known) ? known : union([known, printed])
    fields.set(name, { ...both, name, isOptional: below.length < files.length && known?.isOptional !== false })
  }
  return [...fields.values()]
}
