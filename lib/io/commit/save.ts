/**
 * Atomic saves. Tasks write attempts into a staging folder, and the driver commits those whose results it got:
 *
 *     rename.ts    replaces a whole target, where a rename is one step
 *     copy/        does so in an object store. New files take the names of old ones, which it first moves aside
 *     in-place/    adds and removes files of a table, on any file system. New files have new names, and no old one moves
 *
 * `overwrite-view.ts` hides from readers what the first two have not finished, and `table-view.ts` the third.
 */
import { invalidArgument, type RddError } from '../../algebra/error.js'
import type { FileSystem } from '../../algebra/host.js'
import { quietly } from '../errors.js'
import { exists } from '../files.js'
import { tablesAround } from '../partition-folders.js'
import { isRoot, isWithin } from '../path.js'
import { copyCommitter } from './copy/commit.js'
import { awaitCommitsIn, endStoppedCommits, givenUp } from './in-place/recovery.js'
import { overwriteView } from './overwrite-view.js'
import { stageRecords } from './part-records.js'
import { ownerMarkIn, removeAbandoned, renameCommitter, restoreMissing } from './rename.js'
import {
  type Committer,
  fileExists,
  idOf,
  newStagingFolder,
  requireStaging,
  type StagedFile,
  type Staging,
  stagingsOf
} from './staging.js'

const committerOf = (fileSystem: FileSystem, { target }: Staging): Committer => {
  const store = fileSystem.objectStoreAt?.(target)
  return store === undefined ? renameCommitter(fileSystem) : copyCommitter(store)
}

const protectedFolderIn = (fileSystem: FileSystem, target: string): string | undefined => {
  if (isRoot(target)) return 'the root of its file system'
  if (fileSystem.protectedFolderIn !== undefined) return fileSystem.protectedFolderIn(target)
  return isWithin(target, fileSystem.resolve('.')) ? 'the working directory' : undefined
}

const refuseProtectedFolder = (fileSystem: FileSystem, target: string, verb = 'replace all of'): void => {
  const folder = protectedFolderIn(fileSystem, target)
  if (folder === undefined) return
  throw invalidArgument(`a save would ${verb} ${target}, which is or holds ${folder}. Name a folder inside it.`)
}

/** How a save differs from one that replaces its target or is refused. */
interface Kind {
  /** It keeps its target, and changes only some of the files in it. */
  readonly isInPlace?: boolean
  /** It could be told to, which is the likely cure for a target that exists. */
  readonly canAppend?: boolean
}

/** Refuses a target that may not be replaced, undoes what dead saves left, and makes the staging folder. */
export const beginSave = (
  fileSystem: FileSystem,
  path: string,
  overwrite: boolean,
  { isInPlace = false, canAppend }: Kind = {}
): Staging => {
  const named = fileSystem.resolve(path)
  const target = fileSystem.realPath?.(named) ?? named
  const folder = newStagingFolder(target)
  const renames = fileSystem.objectStoreAt?.(target) === undefined
  // In an object store, the staging folder of an overwrite may hold the old files.
  const hasOwner = renames || isInPlace
  if (renames) restoreMissing(fileSystem, target)
  if (hasOwner) removeAbandoned(fileSystem, target)
  endStoppedCommits(fileSystem, tablesAround(target))
  if (!overwrite && exists(renames ? fileSystem : overwriteView(fileSystem), target)) throw fileExists(named, canAppend)
  refuseProtectedFolder(fileSystem, target, isInPlace ? 'make a table of' : undefined)
  fileSystem.mkdir(hasOwner ? ownerMarkIn(fileSystem, folder) : folder)
  // What replaces private data is private while it is written, too.
  if (renames && exists(fileSystem, target)) quietly(() => fileSystem.copyPermissions?.(target, folder))
  return { target, folder, overwrite }
}

/** Makes these files the target. */
export const commitSave = (fileSystem: FileSystem, staging: Staging, files: ReadonlyArray<StagedFile>): void => {
  // The program may have changed its directory since the save began.
  refuseProtectedFolder(fileSystem, staging.target)
  awaitCommitsIn(fileSystem, tablesAround(staging.target))
  requireStaging(fileSystem, staging)
  committerOf(fileSystem, staging).commit(staging, [...files, ...stageRecords(fileSystem, staging, files)])
}

/** Removes what a save has written. It never throws, so the save's own error is the one reported. */
export const abortSave = (fileSystem: FileSystem, staging: Staging): void => {
  givenUp.add(idOf(staging))
  quietly(() => committerOf(fileSystem, staging).abort(staging))
}

/** On a full disk, points to the staging folders that could not be reclaimed because their saves may be running. */
export const namingLeftovers = (fileSystem: FileSystem, { target }: Staging, error: RddError): RddError => {
  if (error._tag !== 'Io' || (error.code !== 'ENOSPC' && error.code !== 'EDQUOT')) return error
  const leftovers = quietly(() => stagingsOf(fileSystem, target)) ?? []
  if (leftovers.length === 0) return error
  const advice = `Other saves to this target hold space in ${leftovers.join(', ')}. Delete that if they no longer run.`
  return { ...error, message: `${error.message} ${advice}` }
}
