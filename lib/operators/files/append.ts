/** What a save that keeps its table has to know of it: whether the new files fit, and which folders they replace. */
import { Failure, invalidArgument, isFailure } from '../../algebra/error.js'
import type { FileSystem } from '../../algebra/host.js'
import { type Adaptation, type AddedFile, quoted, type Table } from '../../formats/appending.js'
import type { PartitionByOptions } from '../../formats/options.js'
import { tableView } from '../../io/commit/table-view.js'
import { hasCode } from '../../io/errors.js'
import { askAfresh, namesIn } from '../../io/files.js'
import { filesOfTable } from '../../io/listing.js'
import { refuseManagedTables } from '../../io/managed-tables.js'
import { isPartitionFolder, parseFolderName } from '../../io/partition-folders.js'
import { below, child, folderOf, under } from '../../io/path.js'
import type { Problem } from '../../support/arguments.js'
import type { Output, Part } from './parts.js'

const doesNotFit = (target: string, problem: string): Failure =>
  new Failure({
    _tag: 'BadHeader',
    file: target,
    message: `the rows do not fit the table ${target}, which is unchanged: ${problem}`
  })

/** Throws unless the target is absent, or a plain table whose folders are those of `partitionBy`. */
const openTable = (
  fileSystem: FileSystem,
  target: string,
  { partitionBy = [] }: PartitionByOptions,
  extension = ''
): Table => {
  const view = tableView(fileSystem)
  const kind = view.stat(target)?.kind
  if (kind === undefined) return { fileSystem, files: [] }
  if (kind !== 'folder')
    throw invalidArgument(`${target} is a file, and rows can only be added to a folder. Move it into one.`)
  refuseManagedTables(view, [target])
  const files = {
    *[Symbol.iterator]() {
      for (const file of filesOfTable(view, target)) if (file.size > 0) yield file
    }
  }
  for (const { path } of files) {
    const columns = below(target, path)
      .split('/')
      .slice(0, -1)
      .map((folder) => parseFolderName(folder)[0])
    if (quoted(columns) !== quoted(partitionBy)) {
      const cure =
        columns.length === 0
          ? 'no partition folders. Leave partitionBy out'
          : `the folders of partitionBy: [${quoted(columns)}]. Set that`
      throw doesNotFit(target, `it has ${cure}.`)
    }
    if (path.endsWith('.parquet') && extension !== '.parquet') throw doesNotFit(target, `${path} is a Parquet file.`)
    break
  }
  return { fileSystem, files }
}

const MOST_ATTEMPTS = 10

/**
 * Refuses early what cannot fit, and asks the format how to write. The table is not locked yet, so another save may
 * remove a file meanwhile.
 */
export const adaptTo = <Options extends PartitionByOptions>(
  fileSystem: FileSystem,
  { format, options, staging: { target } }: Output<Options>
): Adaptation<Options> => {
  for (let attempt = 1; ; attempt++) {
    try {
      const table = openTable(fileSystem, target, options, format.extension)
      return format.appending?.adapt?.(table, options) ?? {}
    } catch (thrown) {
      const isRemoved = hasCode(thrown, 'ENOENT') || (isFailure(thrown) && thrown.error._tag === 'FileChanged')
      if (!isRemoved || attempt === MOST_ATTEMPTS) throw thrown
      askAfresh(fileSystem, [target])
    }
  }
}

/** A file that the format cannot read is of another kind. */
const orItsFault = (misfit: () => Problem): Problem => {
  try {
    return misfit()
  } catch (thrown) {
    if (isFailure(thrown) && ['CorruptFile', 'BadEncoding'].includes(thrown.error._tag)) return thrown.error.message
    throw thrown
  }
}

/** Throws unless the parts have the table's folders and columns. */
export const requireFit = <Options extends PartitionByOptions>(
  fileSystem: FileSystem,
  { format, options, staging: { target, folder } }: Output<Options>,
  parts: ReadonlyArray<Part>
): void => {
  const table = openTable(fileSystem, target, options, format.extension)
  const staged = new Map(fileSystem.list(folder).map((entry) => [child(folder, entry.name), entry]))
  const added = parts.flatMap(({ path, name, summary }): ReadonlyArray<AddedFile> => {
    const status = staged.get(path)
    return status === undefined ? [] : [{ ...status, path: child(target, name), storedAt: path, summary }]
  })
  const problem = added.length === 0 ? undefined : orItsFault(() => format.appending?.misfit(table, added, options))
  if (problem !== undefined) throw doesNotFit(target, problem)
}

/**
 * The folders that get rows, under every spelling that the table has: other programs escape other characters, and
 * write `1.0` for `1`. `identityOf` gives the same for names that stand for one value.
 */
export const foldersReplacedBy = (
  fileSystem: FileSystem,
  target: string,
  parts: ReadonlyArray<Part>,
  identityOf: (folder: string) => string
): ReadonlyArray<string> => {
  const listed = new Map<string, Map<string, ReadonlyArray<string>>>()
  const spellingsIn = (parent: string, name: string): ReadonlyArray<string> => {
    let byValue = listed.get(parent)
    if (byValue === undefined) {
      listed.set(parent, (byValue = new Map<string, ReadonlyArray<string>>()))
      for (const other of namesIn(fileSystem, under(target, parent), isPartitionFolder)) {
        const identity = identityOf(other)
        byValue.set(identity, [...(byValue.get(identity) ?? []), parent === '' ? other : child(parent, other)])
      }
    }
    return byValue.get(identityOf(name)) ?? []
  }
  return [...new Set(parts.map(({ name }) => folderOf(name)))].flatMap((folder) =>
    folder
      .split('/')
      .reduce<ReadonlyArray<string>>((parents, name) => parents.flatMap((parent) => spellingsIn(parent, name)), [''])
  )
}
