/** From what a user calls a path to the files that it stands for. */
import { Failure, invalidArgument, isFailure, messageOf } from '../algebra/error.js'
import type { FileStatus, FileSystem } from '../algebra/host.js'
import { type Missing, type TableView, tableView } from './commit/table-view.js'
import { corrupt, hasCode } from './errors.js'
import { askAfresh } from './files.js'
import { glob, lookUp, type Match, splitAtCommas, visibleIn } from './glob.js'
import { refuseManagedTables } from './managed-tables.js'
import { isPartitionFolder } from './partition-folders.js'
import { checksumFileOf, isOnWeb, isOnWindows, isRemote, nameOf, parentOf, type Paths, withoutSecrets } from './path.js'

/** A file as the driver saw it. Its path is absolute. */
export interface ListedFile extends Omit<FileStatus, 'kind'> {
  readonly path: string
  /** How many of the folders above it were found by listing, and not named in the reader's path. */
  readonly depth?: number
  /** Hadoop's `.crc` file beside it. */
  readonly checksums?: ListedFile
}

interface Found extends Match, Partial<Pick<Missing, 'recordedIn'>> {
  readonly depth?: number
  /** The path names it exactly. */
  readonly isNamed?: boolean
}

const notFound = (fileSystem: FileSystem, path: string): Failure => {
  const [file, resolved] = [withoutSecrets(path), withoutSecrets(fileSystem.resolve(path))]
  const hint = /[*?[{]/.test(file) ? '; a glob skips names that start with _ or a dot' : ''
  const message = `no file matches ${file}${resolved === file ? '' : ` (${resolved})`}. Check the path${hint}.`
  return new Failure({ _tag: 'FileNotFound', file, message })
}

const exactly = (fileSystem: FileSystem, path: string): ReadonlyArray<Found> =>
  lookUp(fileSystem, fileSystem.resolve(path)).map((match) => ({ ...match, isNamed: true }))

/** Old partitions are dropped on purpose, and single parts are not. So only the loss of a part is an error. */
const isMissingFolder = ({ path, recordedIn }: Found): boolean =>
  recordedIn !== undefined && isPartitionFolder(nameOf(path))

const MOST_NAMED = 3

const foldersAreMissing = (folders: ReadonlyArray<Found>): string => {
  const named = folders
    .slice(0, MOST_NAMED)
    .map(({ path }) => path)
    .join(', ')
  const more = folders.length > MOST_NAMED ? ` and ${folders.length - MOST_NAMED} more` : ''
  return (
    `partition folders that were saved with their table are gone, and so are their rows: ${named}${more}. ` +
    `If that is meant, delete their records too, such as ${folders[0].recordedIn ?? ''}.`
  )
}

/** A name that exists wins over every other reading of it. */
const matchesOf = (fileSystem: FileSystem, path: string): ReadonlyArray<Found> => {
  const exact = exactly(fileSystem, path)
  if (exact.length > 0) return exact
  const pieces = splitAtCommas(path).filter((piece) => piece.trim() !== '')
  if (pieces.length > 0 && pieces[0] !== path) return pieces.flatMap((piece) => matchesOf(fileSystem, piece))
  const matches = glob(fileSystem, path)
  if (!matches.every(isMissingFolder)) return matches
  if (path !== path.trim() && path.trim() !== '') return matchesOf(fileSystem, path.trim())
  throw notFound(fileSystem, path)
}

const asFile = (match: Found): ListedFile => {
  const { kind, path, size, modified, blockSize, version, storedAt, depth, recordedIn } = match
  if (kind === 'file')
    return { path, size, modified, blockSize, version, storedAt, ...(depth === undefined ? {} : { depth }) }
  if (recordedIn !== undefined) {
    const cure = `Put it back, or save the folder again. To read the other parts alone, delete ${recordedIn}.`
    throw corrupt(path, 0, `this part was saved with its folder, and is missing. ${cure}`)
  }
  throw invalidArgument(
    kind === 'folder'
      ? `${path} is a folder within a folder. Use a glob: folder/*.txt for some files, folder/** for all at any depth.`
      : `${path} is not a regular file, but a pipe, a device or a broken link. Copy the data to a file first.`
  )
}

/** Symbolic links could otherwise lead round in a circle. */
const DEEPEST_PARTITION = 32

function* foundIn(view: FileSystem, folder: string, descends: boolean, depth = 0): Generator<Found, void> {
  for (const entry of visibleIn(view, folder)) {
    const isPartition = entry.kind === 'folder' && isPartitionFolder(entry.name) && depth < DEEPEST_PARTITION
    if (descends && isPartition) yield* foundIn(view, entry.path, descends, depth + 1)
    else yield { ...entry, depth }
  }
}

/** The files of a table, whose folders are listed only as they are reached. */
export function* filesOfTable(view: TableView, table: string): Generator<ListedFile, void> {
  for (const found of foundIn(view, table, true)) if (found.kind === 'file') yield asFile(found)
}

/** As in Hadoop, a backslash escapes nothing where it separates folders. */
const withSlashes = (path: string): string => (isOnWindows() && !isRemote(path) ? path.replaceAll('\\', '/') : path)

interface Listing {
  readonly files: ReadonlyArray<ListedFile>
  readonly missingFolders: ReadonlyArray<Found>
}

const listOnce = (view: TableView, paths: Paths, partitionFolders: boolean): Listing => {
  const withChecksums = (file: ListedFile): ListedFile => {
    // Hadoop keeps such files only on a local disk.
    const sums = isRemote(file.path) ? undefined : lookUp(view, checksumFileOf(file.path)).at(0)
    return sums?.kind === 'file' ? { ...file, checksums: asFile(sums) } : file
  }
  const found = [paths]
    .flat()
    .flatMap((path) => matchesOf(view, withSlashes(String(path))))
    .flatMap((match): ReadonlyArray<Found> =>
      match.kind === 'folder' ? [...foundIn(view, match.path, partitionFolders)] : [match]
    )
  if (partitionFolders) {
    refuseManagedTables(view, new Set(found.flatMap(({ isNamed, path }) => (isNamed === true ? [] : [parentOf(path)]))))
  }
  const files = found.flatMap((one) => (isMissingFolder(one) ? [] : withChecksums(asFile(one))))
  return { files, missingFolders: found.filter(isMissingFolder) }
}

const mayComeFromASave = (thrown: unknown): boolean =>
  hasCode(thrown, 'ENOENT') || (isFailure(thrown) && ['FileNotFound', 'CorruptFile'].includes(thrown.error._tag))

const MOST_ATTEMPTS = 6

const keptChanging = (paths: Paths): Failure =>
  new Failure({
    _tag: 'FileChanged',
    file: withoutSecrets(paths),
    message: `a save changed ${withoutSecrets(paths)} each time that it was listed. Try again, or read a copy.`
  })

/**
 * With `partitionFolders`, a folder also stands for the files in its folders such as `year=2024`. A listing takes many
 * steps, so it is made again if a save has committed between them. A failure counts once it has come twice.
 */
export const listFiles = (
  fileSystem: FileSystem,
  paths: Paths,
  partitionFolders = false,
  warn?: (message: string) => void
): ReadonlyArray<ListedFile> => {
  const all = [paths].flat().map(String)
  let lastFailure: string | undefined
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    try {
      const view = tableView(fileSystem)
      const { files, missingFolders } = listOnce(view, paths, partitionFolders)
      if (view.isCurrent()) {
        if (missingFolders.length > 0) warn?.(foldersAreMissing(missingFolders))
        return files
      }
      lastFailure = undefined
    } catch (thrown) {
      if (messageOf(thrown) === lastFailure || !mayComeFromASave(thrown) || all.every(isOnWeb)) throw thrown
      lastFailure = messageOf(thrown)
      askAfresh(fileSystem, all)
    }
  }
  throw keptChanging(paths)
}
