/**
 * The record of a commit that is under way. While it is there and the target has no `_SUCCESS`, the target's content
 * is its old files, wherever each of them is by now:
 *
 *     .out.journal                 the names of the old files and of the new
 *     .out.saving-ID/committing    shows that nobody has deleted this folder
 *     .out.saving-ID/previous-N    old file number N, once it has been moved aside
 */
import { Failure } from '../../../algebra/error.js'
import type { FileStatus, FileSystem } from '../../../algebra/host.js'
import { unlessDenied } from '../../errors.js'
import { exists, FOLDER, readFile } from '../../files.js'
import { child, isInside, nameOf, parentOf, under } from '../../path.js'
import { isStagingOf, SUCCESS } from '../staging.js'

export const COMMITTING = 'committing'

export interface Journal {
  /** The name of the staging folder. */
  readonly staging: string
  /** Without the `_SUCCESS` files, which are deleted and made again, so that no partial folder ever has one. */
  readonly oldFiles: ReadonlyArray<string>
  /** The old `_SUCCESS` files, outermost first. */
  readonly markers: ReadonlyArray<string>
  readonly newFiles: ReadonlyArray<string>
}

export const journalPathOf = (target: string): string => child(parentOf(target), `.${nameOf(target)}.journal`)

/** The name of the target, when this is the name of a journal. */
export const journaledName = (name: string): string | undefined => /^\.(.+)\.journal$/s.exec(name)?.[1]

export const stagingFolderOf = (target: string, { staging }: Journal): string => child(parentOf(target), staging)

export const asideName = (index: number): string => `previous-${index}`

const parse = (target: string, text: string): Journal | undefined => {
  try {
    const journal = JSON.parse(text) as Journal
    const names = [...journal.oldFiles, ...journal.markers, ...journal.newFiles]
    return isStagingOf(target, journal.staging) && names.every(isInside) ? journal : undefined
  } catch {
    return undefined
  }
}

/** A journal that was not written to its end counts as none: its commit had not yet touched the target. */
export const readJournal = (store: FileSystem, target: string): Journal | undefined => {
  const text = readFile(store, journalPathOf(target))
  return text === undefined ? undefined : parse(target, text)
}

/** Files by their paths below a target. A target that is itself a file has the path `''`. */
export type Tree = ReadonlyMap<string, FileStatus>

function* filesBelow(store: FileSystem, target: string, folder: string): Iterable<readonly [string, FileStatus]> {
  for (const { name, ...status } of store.list(under(target, folder))) {
    const path = folder === '' ? name : child(folder, name)
    if (status.kind === 'folder') yield* filesBelow(store, target, path)
    else yield [path, status]
  }
}

/** Nothing where the target does not exist. */
export const treeAt = (store: FileSystem, target: string): Tree | undefined => {
  const status = store.stat(target)
  if (status === undefined) return undefined
  return new Map(status.kind === 'folder' ? filesBelow(store, target, '') : [['', status]])
}

/** Where the files of an unfinished commit are. */
export interface Progress {
  readonly inTarget: Tree
  /** By number. Nothing for an old file that has not been moved aside. */
  readonly aside: ReadonlyArray<FileStatus | undefined>
  /** False once someone has deleted the staging folder, or old files. */
  readonly isOldWhole: boolean
}

/** Nothing where the target is whole: either the commit has not touched it yet, or it has finished. */
export const progressOf = (store: FileSystem, target: string, journal: Journal): Progress | undefined => {
  if (exists(store, child(target, SUCCESS))) return undefined
  // The target is listed first. A file that is not aside after that was still the old one then.
  const inTarget: Tree = treeAt(store, target) ?? new Map()
  const staged: Tree = treeAt(store, stagingFolderOf(target, journal)) ?? new Map()
  const aside = journal.oldFiles.map((_, index) => staged.get(asideName(index)))
  const isOldWhole = journal.oldFiles.every(
    (name, index) => staged.has(COMMITTING) && (aside[index] !== undefined || inTarget.has(name))
  )
  return { inTarget, aside, isOldWhole }
}

const damaged = (target: string): Failure =>
  new Failure({
    _tag: 'FileChanged',
    file: target,
    message:
      `a save to ${target} had not finished, and its files have changed since. If it is still running, try again. ` +
      `If not, save again with { overwrite: true }, or delete ${journalPathOf(target)} to read what is there.`
  })

/** The old files and folders of a target, by their whole paths. Nothing, where the target is whole. */
export const snapshotOf = (store: FileSystem, target: string): ReadonlyMap<string, FileStatus> | undefined => {
  const journal = unlessDenied(() => readJournal(store, target))
  const progress = journal && progressOf(store, target, journal)
  if (journal === undefined || progress === undefined) return undefined
  const { inTarget, aside, isOldWhole } = progress
  const known = new Set([...journal.oldFiles, ...journal.markers, ...journal.newFiles])
  if (!isOldWhole || [...inTarget.keys()].some((name) => !known.has(name))) throw damaged(target)
  const snapshot = new Map<string, FileStatus>()
  journal.oldFiles.forEach((name, index) => {
    const storedAt = child(stagingFolderOf(target, journal), asideName(index))
    const moved = aside[index]
    snapshot.set(under(target, name), moved === undefined ? (inTarget.get(name) as FileStatus) : { ...moved, storedAt })
  })
  for (const name of [...journal.oldFiles, ...journal.markers]) {
    for (let path = under(target, name); path !== target;) snapshot.set((path = parentOf(path)), FOLDER)
  }
  return snapshot
}
