/** The commit of a save where a rename is one step: on a local disk, on HDFS and in memory. */
import type { FileSystem } from '../../algebra/host.js'
import { quietly } from '../errors.js'
import { exists, namesIn, writeFile } from '../files.js'
import { checksumFileOf, child, isRoot, nameOf, parentOf } from '../path.js'
import {
  type Committer,
  fileExists,
  makeFolders,
  newStagingFolder,
  setAsideIn,
  type StagedFile,
  type Staging,
  stagingsIn,
  stagingsOf,
  SUCCESS
} from './staging.js'

const OWNER = 'owner-'

/** Puts back a target that a save left missing when it stopped between its two renames. */
const restore = (fileSystem: FileSystem, target: string, folder: string): void => {
  const previous = exists(fileSystem, target) ? undefined : setAsideIn(fileSystem, folder)
  if (previous !== undefined) fileSystem.rename(previous, target)
}

const isAbandoned = (fileSystem: FileSystem, folder: string): boolean =>
  namesIn(fileSystem, folder, (name) => name.startsWith(OWNER)).some(
    (name) => fileSystem.owners?.isDead(name.slice(OWNER.length)) === true
  )

/** The folders above count too: to make one anew would hide the data that it held. */
export const restoreMissing = (fileSystem: FileSystem, path: string): void => {
  if (isRoot(path) || exists(fileSystem, path)) return
  restoreMissing(fileSystem, parentOf(path))
  for (const folder of stagingsOf(fileSystem, path)) restore(fileSystem, path, folder)
}

/** Removes what dead saves left beside a target, before a new save needs their space. */
export const removeAbandoned = (fileSystem: FileSystem, target: string): void => {
  for (const folder of stagingsIn(fileSystem, parentOf(target))) {
    quietly(() => {
      if (isAbandoned(fileSystem, folder) && setAsideIn(fileSystem, folder) === undefined) fileSystem.remove(folder)
      // A save that was killed while it removed its folder has left no owner's name.
      else if (fileSystem.owners !== undefined) fileSystem.removeIfEmpty?.(folder)
    })
  }
}

/** The folder whose name says which process owns a staging folder. */
export const ownerMarkIn = ({ owners }: FileSystem, folder: string): string =>
  owners === undefined ? folder : child(folder, OWNER + owners.current())

const isOneFile = (files: ReadonlyArray<StagedFile>): boolean => files.at(0)?.name === ''

const assemble = (fileSystem: FileSystem, next: string, files: ReadonlyArray<StagedFile>): void => {
  if (isOneFile(files)) return fileSystem.rename(files[0].path, next)
  fileSystem.mkdir(next)
  makeFolders(
    fileSystem,
    next,
    files.map(({ name }) => name)
  )
  for (const { path, name } of files) fileSystem.rename(path, child(next, name))
  writeFile(fileSystem, child(next, SUCCESS))
}

const swap = (fileSystem: FileSystem, { target, folder }: Staging, isFile: boolean): void => {
  const next = child(folder, 'next')
  quietly(() => fileSystem.copyPermissions?.(target, next))
  if (fileSystem.stat(target)?.kind === 'file') {
    fileSystem.remove(checksumFileOf(target))
    if (isFile && fileSystem.replace?.(next, target) === true) return
  }
  fileSystem.rename(target, child(folder, 'previous'))
  fileSystem.rename(next, target)
}

/**
 * Ends another save to the same target, which is dead or has lost the race. Under a new name its folder is out of its
 * reach, and readers still find the old target there. That is put back before the folder is marked for removal.
 */
const takeOver = (fileSystem: FileSystem, { target, folder }: Staging, other: string): void => {
  const renamed = newStagingFolder(target)
  quietly(() => fileSystem.rename(other, renamed))
  const taken = exists(fileSystem, renamed) ? renamed : other
  restore(fileSystem, target, taken)
  quietly(() => fileSystem.rename(taken, child(folder, nameOf(taken))))
}

/** Assembles the output in the staging folder, and renames it into place. */
export const renameCommitter = (fileSystem: FileSystem): Committer => ({
  commit: (staging, files) => {
    const { target, folder, overwrite } = staging
    const next = child(folder, 'next')
    assemble(fileSystem, next, files)
    if (!overwrite && exists(fileSystem, target)) throw fileExists(target)
    for (const other of stagingsOf(fileSystem, target)) if (other !== folder) takeOver(fileSystem, staging, other)
    if (!exists(fileSystem, target)) fileSystem.rename(next, target)
    else if (overwrite) swap(fileSystem, staging, isOneFile(files))
    else throw fileExists(target)
    quietly(() => fileSystem.remove(folder))
  },
  abort: ({ target, folder }) => {
    restore(fileSystem, target, folder)
    // If something else has taken the target's name, this folder has the only copy of the old data.
    if (setAsideIn(fileSystem, folder) === undefined) fileSystem.remove(folder)
  }
})
