/**
 * A save works in a hidden folder beside its target:
 *
 *     .out.saving-ID/ID          what each attempt wrote
 *     .out.saving-ID/owner-…     an empty folder whose name says which process saves
 *     .out.saving-ID/next        the whole output, which one rename turns into the target
 *     .out.saving-ID/previous    what the target held, from just before that rename
 */
import { Failure } from '../algebra/error.js'
import type { FileSystem, Staging } from '../algebra/host.js'
import { byteLengthOf, shortHash, uniqueId } from './names.js'
import { child, nameOf, parentOf } from './path.js'

/** Leaves room for the rest within the 255 bytes of a name. */
const LONGEST_NAME = 200

const STAGING = /^\.(.+)\.saving-[\da-f]{16}$/s

const labelOf = (target: string): string => {
  const name = nameOf(target)
  return byteLengthOf(name) > LONGEST_NAME ? shortHash(name) : name
}

/** The name of the target (or its hash, if that is long) when this is the name of a staging folder. */
export const labelIn = (name: string): string | undefined => STAGING.exec(name)?.[1]

/** Whether this is the name of a staging folder of the target. */
export const isStagingOf = (target: string, name: string): boolean => labelIn(name) === labelOf(target)

/** A path that no other save has. The folder is not made. */
export const newStagingFolder = (target: string): string =>
  child(parentOf(target), `.${labelOf(target)}.saving-${uniqueId()}`)

/** Whether anything is at a path. */
export const exists = (fileSystem: FileSystem, path: string): boolean => fileSystem.stat(path) !== undefined

/** The staging folders of all saves into a folder. */
export const stagingsIn = (fileSystem: FileSystem, parent: string): ReadonlyArray<string> =>
  fileSystem.stat(parent)?.kind === 'folder'
    ? fileSystem.list(parent).flatMap(({ name }) => (labelIn(name) === undefined ? [] : [child(parent, name)]))
    : []

/** The staging folders of all saves to one target. */
export const stagingsOf = (fileSystem: FileSystem, target: string): ReadonlyArray<string> =>
  stagingsIn(fileSystem, parentOf(target)).filter((folder) => isStagingOf(target, nameOf(folder)))

/** No file system swaps two folders in one step. Where a save is between its two renames, this is the old target. */
export const setAsideIn = (fileSystem: FileSystem, folder: string): string | undefined => {
  const previous = child(folder, 'previous')
  return exists(fileSystem, previous) && exists(fileSystem, child(folder, 'next')) ? previous : undefined
}

/** The error for a target that may not be replaced. */
export const fileExists = (target: string): Failure =>
  new Failure({
    _tag: 'FileExists',
    file: target,
    message: `${target} already exists. Choose another path, or set { overwrite: true } to replace it.`
  })

/** Throws if the staging folder is gone, or cannot be seen from this machine. */
export const requireStaging = (fileSystem: FileSystem, { target, folder }: Staging): void => {
  if (exists(fileSystem, folder)) return
  throw new Failure({
    _tag: 'Io',
    file: folder,
    code: 'ENOENT',
    message:
      `the working folder ${folder} is not there. Either another save to ${target} finished first, ` +
      'or this machine does not share that file system with the driver.'
  })
}

/** Runs a step of cleaning up, whose failure is of no consequence. */
export const quietly = (cleanUp: () => void): void => {
  try {
    cleanUp()
  } catch {
    // What stays behind is hidden, and the next save to this target removes it.
  }
}
