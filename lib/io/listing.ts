/** From what a user calls a path to the files that it stands for. */
import { Failure, invalidArgument } from '../algebra/error.js'
import type { FileStatus, FileSystem } from '../algebra/host.js'
import { committedView } from './committed-view.js'
import { glob, lookUp, type Match, splitAtCommas, visibleIn } from './glob.js'
import type { Paths } from './path.js'

/** A file as the driver saw it. Its path is absolute. */
export interface ListedFile extends Omit<FileStatus, 'kind'> {
  readonly path: string
  /** How many of the folders above it were found by listing, and not named in the reader's path. */
  readonly depth?: number
}

const notFound = (fileSystem: FileSystem, path: string): Failure =>
  new Failure({
    _tag: 'FileNotFound',
    file: path,
    message: `no file matches ${path}${fileSystem.resolve(path) === path ? '' : ` (${fileSystem.resolve(path)})`}. Check the path${/[*?[{]/.test(path) ? '; a glob skips names that start with _ or a dot' : ''}.`
  })

const exactly = (fileSystem: FileSystem, path: string): ReadonlyArray<Match> =>
  lookUp(fileSystem, fileSystem.resolve(path))

/** A name that exists wins over every other reading of it. */
const matchesOf = (fileSystem: FileSystem, path: string): ReadonlyArray<Match> => {
  const exact = exactly(fileSystem, path)
  if (exact.length > 0) return exact
  const pieces = splitAtCommas(path).filter((piece) => piece.trim() !== '')
  if (pieces.length > 0 && pieces[0] !== path) return pieces.flatMap((piece) => matchesOf(fileSystem, piece))
  const matches = glob(fileSystem, path)
  if (matches.length > 0) return matches
  if (path !== path.trim() && path.trim() !== '') return matchesOf(fileSystem, path.trim())
  throw notFound(fileSystem, path)
}

const asFile = ({ kind, path, size, modified, blockSize, version, storedAt }: Match): ListedFile => {
  if (kind === 'file') return { path, size, modified, blockSize, version, storedAt }
  throw invalidArgument(
    kind === 'folder'
      ? `${path} is a folder within a folder. Use a glob: folder/*.txt for some files, folder/** for all at any depth.`
      : `${path} is not a regular file, but a pipe, a device or a broken link. Copy the data to a file first.`
  )
}

export const listFiles = (fileSystem: FileSystem, paths: Paths): ReadonlyArray<ListedFile> => {
  const view = committedView(fileSystem)
  return [paths]
    .flat()
    .flatMap((path) => matchesOf(view, String(path)))
    .flatMap<Match>((match) => (match.kind === 'folder' ? visibleIn(view, match.path) : [match]))
    .map(asFile)
}
