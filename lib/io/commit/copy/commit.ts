/**
 * Commits a save where no step can replace more than one file:
 *
 * 1. Write the journal.
 * 2. Delete the old `_SUCCESS`, and move the old files aside.
 * 3. Move the new files into the target.
 * 4. Write `_SUCCESS`, then delete the journal. The first of those that happens is the commit.
 *
 * Until step 4, our readers follow the journal to the old files, and an abort or the next save moves them back.
 */
import { Failure } from '../../../algebra/error.js'
import type { Move, ObjectStore } from '../../../algebra/host.js'
import { ioFailure, quietly } from '../../errors.js'
import { exists, writeFile } from '../../files.js'
import { child, nameOf, under } from '../../path.js'
import {
  type Committer,
  fileExists,
  requireStaging,
  type StagedFile,
  type Staging,
  stagingsOf,
  SUCCESS
} from '../staging.js'
import {
  asideName,
  COMMITTING,
  type Journal,
  journalPathOf,
  progressOf,
  readJournal,
  stagingFolderOf,
  type Tree,
  treeAt
} from './journal.js'

const movesAside = (target: string, journal: Journal): ReadonlyArray<Move> =>
  journal.oldFiles.map((name, index) => [
    under(target, name),
    child(stagingFolderOf(target, journal), asideName(index))
  ])

/** It may stop at any point, and be run again. */
const rollBack = (store: ObjectStore, target: string, journal: Journal): void => {
  const progress = progressOf(store, target, journal)
  if (progress?.isOldWhole === true) {
    // New files enter the target only when all the old ones are aside.
    const areAllAside = !progress.aside.includes(undefined)
    if (areAllAside) store.remove(target)
    const isMissing = (name: string): boolean => areAllAside || !progress.inTarget.has(name)
    const moves = movesAside(target, journal).filter((_, index) => isMissing(journal.oldFiles[index]))
    store.moveAll(moves.map(([from, to]) => [to, from]))
    for (const marker of journal.markers.filter(isMissing).reverse()) writeFile(store, child(target, marker))
  } else if (progress !== undefined) {
    // Neither version can be made whole. The journal stays, so that readers refuse what is left.
    return
  }
  store.remove(journalPathOf(target))
}

/** Undoes the commit of an earlier save that was killed. */
export const recover = (store: ObjectStore, target: string, overwrite: boolean): void => {
  if (!exists(store, journalPathOf(target))) return
  const journal = readJournal(store, target)
  if (journal !== undefined) rollBack(store, target, journal)
  if (journal !== undefined && exists(store, journalPathOf(target))) {
    if (!overwrite) throw fileExists(target)
    store.remove(target)
  }
  store.remove(journalPathOf(target))
}

const journalOf = ({ folder }: Staging, old: Tree = new Map(), files: ReadonlyArray<StagedFile>): Journal => {
  const names = [...old.keys()]
  return {
    staging: nameOf(folder),
    oldFiles: names.filter((name) => nameOf(name) !== SUCCESS),
    markers: names.filter((name) => nameOf(name) === SUCCESS).sort((a, b) => a.length - b.length),
    newFiles: files.map(({ name }) => name)
  }
}

const overtaken = (target: string): Failure =>
  ioFailure(
    target,
    'EBUSY',
    `something else wrote to ${target} while this save was being committed. Run one save to it at a time.`
  )

/** A store has no lock, so a second commit to the same target can only be noticed. */
const requireOwnJournal = (store: ObjectStore, { target, folder }: Staging): void => {
  if (readJournal(store, target)?.staging !== nameOf(folder)) throw overtaken(target)
}

const requireExactly = (store: ObjectStore, target: string, sizes: ReadonlyMap<string, number | undefined>): void => {
  const found: Tree = treeAt(store, target) ?? new Map()
  if (found.size !== sizes.size || [...found].some(([name, { size }]) => sizes.get(name) !== size))
    throw overtaken(target)
}

/** A request can take effect although its answer is lost. */
const unlessDone = (step: () => void, isDone: () => boolean): void => {
  try {
    step()
  } catch (thrown) {
    if (!isDone()) throw thrown
  }
}

const commit = (store: ObjectStore, staging: Staging, files: ReadonlyArray<StagedFile>): void => {
  const { target, folder, overwrite } = staging
  const [journalPath, success] = [journalPathOf(target), child(target, SUCCESS)]
  requireStaging(store, staging)
  const staged = new Map(store.list(folder).map(({ name, size }) => [child(folder, name), size]))
  recover(store, target, overwrite)
  const old = treeAt(store, target)
  if (old !== undefined && !overwrite) throw fileExists(target)

  const journal = journalOf(staging, old, files)
  if (journal.oldFiles.length > 0) writeFile(store, child(folder, COMMITTING))
  writeFile(store, journalPath, JSON.stringify(journal))
  // Other saves to this target are dead or have lost the race.
  quietly(() => stagingsOf(store, target).forEach((other) => other === folder || store.remove(other)))

  for (const marker of journal.markers) store.remove(child(target, marker))
  store.moveAll(movesAside(target, journal))
  if (old !== undefined) {
    requireOwnJournal(store, staging)
    // Only empty folders are left.
    store.remove(target)
  }

  store.moveAll(files.map(({ path, name }) => [path, under(target, name)]))
  requireExactly(store, target, new Map(files.map(({ path, name }) => [name, staged.get(path)])))
  requireOwnJournal(store, staging)

  const removeJournal = (): void => store.remove(journalPath)
  const isOneFile = journal.newFiles.includes('')
  if (isOneFile) unlessDone(removeJournal, () => !exists(store, journalPath))
  else {
    unlessDone(
      () => writeFile(store, success),
      () => exists(store, success)
    )
  }
  quietly(() => {
    if (!isOneFile) removeJournal()
    store.remove(folder)
  })
}

/** Where the old files cannot be moved back, this throws, and leaves them in the staging folder. */
const abort = (store: ObjectStore, { target, folder }: Staging): void => {
  const journal = readJournal(store, target)
  if (journal?.staging === nameOf(folder)) rollBack(store, target, journal)
  store.remove(folder)
}

export const copyCommitter = (store: ObjectStore): Committer => ({
  commit: (staging, files) => commit(store, staging, files),
  abort: (staging) => abort(store, staging)
})
