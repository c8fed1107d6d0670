/**
 * A save works in a hidden folder beside its target:
 *
 *     .out.saving-ID/ID          what each attempt wrote
 *     .out.saving-ID/owner-…     an empty folder whose name says which process saves
 *     .out.saving-ID/next        the whole output, which one rename turns into the target
 *     .out.saving-ID/previous    what the target held, from just before that rename
 */
import { Failure, invalidData } from '../../algebra/error.js'
import type { FileSystem } from '../../algebra/host.js'
import { ioFailure } from '../errors.js'
import { exists, namesIn } from '../files.js'
import { byteLengthOf, shortHash, uniqueId } from '../names.js'
import { child, nameOf, parentOf } from '../path.js'

/** A save under way. Tasks write into the hidden `folder`, and nothing shows at `target` before the commit. */
export interface Staging {
  readonly target: string
  readonly folder: string
  /** Whether the target may exist. */
  readonly overwrite: boolean
}

/** A file in the staging folder. */
export interface StagedFile {
  readonly path: string
  /** Its path under the target, such as `year=2024/part-00000`. Empty when the target is this one file. */
  readonly name: string
}

/** How a save replaces the whole of its target. */
export interface Committer {
  /**
   * Makes these files the target, with `_SUCCESS` if that is a folder, and removes the staging folder. Refuses a target
   * that exists, unless the save overwrites.
   */
  readonly commit: (staging: Staging, files: ReadonlyArray<StagedFile>) => void
  /** Leaves the target as it was, after a failed task or a failed commit. */
  readonly abort: (staging: Staging) => void
}

/** Says that a folder is complete. */
export const SUCCESS = '_SUCCESS'

/** Leaves room for the rest within the 255 bytes of a name. */
const LONGEST_LABEL = 200

const STAGING = /^\.(.+)\.saving-[\da-f]{16}$/s

const labelOf = (target: string): string => {
  const name = nameOf(target)
  return byteLengthOf(name) > LONGEST_LABEL ? shortHash(name) : name
}

/** The name of the target (or its hash, if that is long) when this is the name of a staging folder. */
export const labelIn = (name: string): string | undefined => STAGING.exec(name)?.[1]

/** Whether this is the name of a staging folder of the target. */
export const isStagingOf = (target: string, name: string): boolean => labelIn(name) === labelOf(target)

/** The staging folder of the save that has this id. */
export const stagingFolder = (target: string, id: string): string =>
  child(parentOf(target), `.${labelOf(target)}.saving-${id}`)

/** Sixteen hexadecimal digits that no other save has. */
export const idOf = ({ folder }: Staging): string => folder.slice(-16)

/** A path that no other save has. The folder is not made. */
export const newStagingFolder = (target: string): string => stagingFolder(target, uniqueId())

/** The staging folders of all saves into a folder. */
export const stagingsIn = (fileSystem: FileSystem, parent: string): ReadonlyArray<string> =>
  namesIn(fileSystem, parent, (name) => labelIn(name) !== undefined).map((name) => child(parent, name))

/** The staging folders of all saves to one target. */
export const stagingsOf = (fileSystem: FileSystem, target: string): ReadonlyArray<string> =>
  stagingsIn(fileSystem, parentOf(target)).filter((folder) => isStagingOf(target, nameOf(folder)))

/** No file system swaps two folders in one step. Where a save is between its two renames, this is the old target. */
export const setAsideIn = (fileSystem: FileSystem, folder: string): string | undefined => {
  const previous = child(folder, 'previous')
  return exists(fileSystem, previous) && exists(fileSystem, child(folder, 'next')) ? previous : undefined
}

/**
 * Makes the folders for these files, level by level. Where case is ignored, as on macOS, `k=a` is there once `k=A` is,
 * and its rows would be read back with the other value.
 */
export const makeFolders = (fileSystem: FileSystem, root: string, names: ReadonlyArray<string>): void => {
  const known = new Map<string, Set<string>>()
  for (const name of names) {
    let parent = root
    for (const folder of name.split('/').slice(0, -1)) {
      const siblings = known.get(parent) ?? new Set(namesIn(fileSystem, parent))
      known.set(parent, siblings)
      parent = child(parent, folder)
      if (siblings.has(folder)) continue
      if (exists(fileSystem, parent)) {
        throw invalidData(
          `this file system cannot tell the folder ${folder} from another one of the table, which is spelled ` +
            'with other capitals or accents. Give the values one spelling.'
        )
      }
      fileSystem.mkdir(parent)
      siblings.add(folder)
    }
  }
}

/** The error for a target that may not be replaced. */
export const fileExists = (target: string, canAppend = false): Failure =>
  new Failure({
    _tag: 'FileExists',
    file: target,
    message:
      `${target} already exists. ` +
      (canAppend
        ? "To add rows, set { mode: 'append' }. To replace only the partition folders that get rows, set " +
          "{ mode: 'overwritePartitions' }. Or choose another path. "
        : 'Choose another path. ') +
      '{ overwrite: true } deletes everything that it holds.'
  })

/** Throws if the staging folder is gone, or cannot be seen from this machine. */
export const requireStaging = (fileSystem: FileSystem, { target, folder }: Staging): void => {
  if (exists(fileSystem, folder)) return
  throw ioFailure(
    folder,
    'ENOENT',
    `the working folder ${folder} is not there. Either another save to ${target} finished first, ` +
      'or this machine does not share that file system with the driver.'
  )
}
