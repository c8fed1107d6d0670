/**
 * Commits an append, or the replacement of some folders, on any file system:
 *
 * 1. Write the journal, which locks the table.
 * 2. Move the new files in, under names that have the save's id.
 * 3. Move the list of replaced files in. That is the commit.
 * 4. Remove those files, and the journal.
 *
 * No old file is touched before step 4, so undoing a commit takes no space and copies nothing.
 */
import { Failure, messageOf } from '../../../algebra/error.js'
import type { FileSystem } from '../../../algebra/host.js'
import { hasCode, ioFailure, quietly } from '../../errors.js'
import { exists, writeFile } from '../../files.js'
import { randomBytes } from '../../names.js'
import { tablesAround } from '../../partition-folders.js'
import { child, folderOf, nameOf, under } from '../../path.js'
import { recover } from '../copy/commit.js'
import { restoreMissing } from '../rename.js'
import { idOf, makeFolders, requireStaging, type StagedFile, type Staging } from '../staging.js'
import { type Change, changeOf } from './change.js'
import { type Journal, journalPath, type Outcome, replacedBy } from './journal.js'
import { awaitCommitsIn, end, finish, givenUp, journalsIn, pause } from './recovery.js'

/** Is called once the table is locked. Throws if the files do not fit it, and gives the folders that they replace. */
export type Admission = () => ReadonlyArray<string>

/** Each save writes its journal and then looks for another's, so of two at once at least one steps back. */
const lock = (fileSystem: FileSystem, journal: Journal): void => {
  const path = journalPath(journal, 'committing')
  for (let round = 1; ; round++) {
    awaitCommitsIn(fileSystem, tablesAround(journal.table))
    if (fileSystem.objectStoreAt?.(journal.table) === undefined) fileSystem.mkdir(journal.table)
    writeFile(fileSystem, path)
    if (journalsIn(fileSystem, tablesAround(journal.table)).every(({ id }) => id === journal.id)) return
    fileSystem.remove(path)
    pause(fileSystem, journal.table, (randomBytes(1)[0] / 16) * round)
  }
}

/** Puts back what a killed overwrite of a folder has set aside. */
const recoverOverwrite = (fileSystem: FileSystem, folder: string): void => {
  const store = fileSystem.objectStoreAt?.(folder)
  if (store === undefined) restoreMissing(fileSystem, folder)
  else recover(store, folder, false)
}

const moveIn = (fileSystem: FileSystem, { target }: Staging, files: ReadonlyArray<StagedFile>): void => {
  const moves = files.map(({ path, name }) => [path, child(target, name)] as const)
  const store = fileSystem.objectStoreAt?.(target)
  if (store !== undefined) return store.moveAll(moves)
  makeFolders(
    fileSystem,
    target,
    files.map(({ name }) => name)
  )
  for (const [from, to] of moves) fileSystem.rename(from, to)
}

const overtaken = (target: string): Failure =>
  ioFailure(target, 'EBUSY', `another save to ${target} overtook this one, which has changed nothing. Run it again.`)

const undo = (fileSystem: FileSystem, journal: Journal, added: ReadonlyArray<StagedFile>): void => {
  const { table } = journal
  // By name too, since a save that has overtaken this one may have removed the journal.
  for (const { name } of added.toReversed()) fileSystem.remove(child(table, name))
  end(fileSystem, journal)
  for (const { name } of added) {
    for (let at = folderOf(name); at !== ''; at = folderOf(at)) fileSystem.removeIfEmpty?.(child(table, at))
  }
}

/** A request can take effect although its answer is lost, and another save may have finished the commit since. */
const hasCommitted = (fileSystem: FileSystem, journal: Journal, { witness }: Outcome): boolean =>
  replacedBy(fileSystem, journal) !== undefined ||
  (witness !== undefined &&
    !exists(fileSystem, journalPath(journal, 'committing')) &&
    exists(fileSystem, child(journal.table, witness)))

/** Steps 1 to 3. Gives the files to remove. */
const publish = (
  fileSystem: FileSystem,
  staging: Staging,
  journal: Journal,
  plan: () => Change
): ReadonlyArray<string> => {
  const { target, folder } = staging
  const holdsLock = (): boolean => exists(fileSystem, journalPath(journal, 'committing'))
  let change: Change | undefined
  let offered: Outcome | undefined
  try {
    lock(fileSystem, journal)
    change = plan()
    const [path, outcome] = [
      child(folder, 'outcome'),
      { replaced: change.replaced, witness: change.added.at(-1)?.name }
    ]
    writeFile(fileSystem, path, JSON.stringify(outcome))
    moveIn(fileSystem, staging, change.added)
    if (!holdsLock()) throw overtaken(target)
    offered = outcome
    moveIn(fileSystem, staging, [{ path, name: nameOf(journalPath(journal, 'committed')) }])
    return outcome.replaced
  } catch (thrown) {
    if (offered !== undefined && hasCommitted(fileSystem, journal, offered)) return offered.replaced
    const isOvertaken = !exists(fileSystem, folder) || (change !== undefined && !holdsLock())
    quietly(() => undo(fileSystem, journal, change?.added ?? []))
    throw isOvertaken ? overtaken(target) : thrown
  }
}

/** Adds files to the target, which is made if need be. It throws only if the table's rows are as they were. Gives warnings. */
export const commitInPlace = (
  fileSystem: FileSystem,
  staging: Staging,
  files: ReadonlyArray<StagedFile>,
  admit: Admission
): ReadonlyArray<string> => {
  const { target, folder } = staging
  const journal = { table: target, id: idOf(staging), owner: fileSystem.owners?.current() ?? '' }
  requireStaging(fileSystem, staging)
  // A save may also have been made to a partition by itself.
  const partitions = [...new Set(files.map(({ name }) => under(target, folderOf(name))))].filter(
    (one) => one !== target
  )
  for (const one of [target, ...partitions]) recoverOverwrite(fileSystem, one)
  awaitCommitsIn(fileSystem, partitions)
  const isNew = !exists(fileSystem, target)
  let replaced: ReadonlyArray<string> | undefined
  try {
    replaced = publish(fileSystem, staging, journal, () => changeOf(fileSystem, staging, files, new Set(admit())))
    finish(fileSystem, journal, replaced)
    return []
  } catch (thrown) {
    if (replaced === undefined && isNew) quietly(() => fileSystem.removeIfEmpty?.(target))
    // Work that is only put off until its answers have come is run again.
    if (replaced === undefined || hasCode(thrown, 'EAGAIN')) throw thrown
    givenUp.add(journal.id)
    return [
      `the save to ${target} is committed, but could not tidy up: ${messageOf(thrown)} ` +
        'Until the next save to it, other programs may read the replaced rows too.'
    ]
  } finally {
    if (replaced !== undefined) quietly(() => fileSystem.remove(folder))
  }
}
