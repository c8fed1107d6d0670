/** Ends commits. Each step only removes files that nobody reads, so it can be stopped, repeated or run twice at once. */
import type { FileSystem } from '../../../algebra/host.js'
import { ioFailure } from '../../errors.js'
import { exists, namesIn, writeFile } from '../../files.js'
import { drawnOnce } from '../../names.js'
import { isPartitionFolder } from '../../partition-folders.js'
import { child, parentOf } from '../../path.js'
import { stagingFolder, SUCCESS } from '../staging.js'
import { isJournalName, type Journal, journalPath, journalsAmong, replacedBy } from './journal.js'

const FILES_AT_ONCE = 100

const stagingOf = ({ table, id }: Journal): string => stagingFolder(table, id)

/** Removes what a commit has replaced, and then its journal. */
export const finish = (fileSystem: FileSystem, journal: Journal, replaced: ReadonlyArray<string>): void => {
  const { table } = journal
  const committed = journalPath(journal, 'committed')
  fileSystem.remove(journalPath(journal, 'committing'))
  // Once another save has finished this one, or has overwritten the table, a name may be that of a new file.
  const isOpen = (): boolean => exists(fileSystem, committed)
  const removeAll = fileSystem.objectStoreAt?.(table)?.removeAll
  for (let from = 0; from < replaced.length; from += FILES_AT_ONCE) {
    const paths = replaced.slice(from, from + FILES_AT_ONCE).map((name) => child(table, name))
    if (!isOpen()) return
    if (removeAll !== undefined) removeAll(paths)
    else for (const path of paths) if (isOpen()) fileSystem.remove(path)
  }
  for (const folder of new Set(replaced.map((name) => parentOf(child(table, name))))) fileSystem.removeIfEmpty?.(folder)
  if (!exists(fileSystem, child(table, SUCCESS))) writeFile(fileSystem, child(table, SUCCESS))
  fileSystem.remove(committed)
}

/** Gives whether it found any. The records go first, since one of them is the witness of the commit. */
const removeAdded = (fileSystem: FileSystem, folder: string, id: string): boolean => {
  const isAdded = (name: string): boolean => name.includes(id) && !isJournalName(name)
  const entries = fileSystem.list(folder, (name) => isAdded(name) || isPartitionFolder(name))
  const added = entries
    .map(({ name }) => name)
    .filter(isAdded)
    .sort()
  for (const name of added) fileSystem.remove(child(folder, name))
  const emptied = entries
    .flatMap(({ name, kind }) => (kind === 'folder' && isPartitionFolder(name) ? [child(folder, name)] : []))
    .filter((inner) => removeAdded(fileSystem, inner, id))
  for (const inner of emptied) fileSystem.removeIfEmpty?.(inner)
  return added.length + emptied.length > 0
}

/** Finishes a commit or undoes it, even if its save is still running. */
export const end = (fileSystem: FileSystem, journal: Journal): void => {
  // All that a commit puts into the table comes from this folder, so without it the commit cannot go on.
  fileSystem.remove(stagingOf(journal))
  const replaced = replacedBy(fileSystem, journal)
  if (replaced !== undefined) return finish(fileSystem, journal, replaced)
  const committing = journalPath(journal, 'committing')
  // Without it, the save has finished since the listing that showed its journal.
  if (exists(fileSystem, committing)) removeAdded(fileSystem, journal.table, journal.id)
  for (const path of [journalPath(journal, 'committed'), committing]) fileSystem.remove(path)
}

/** The commits to these tables that have not ended. */
export const journalsIn = (fileSystem: FileSystem, tables: ReadonlyArray<string>): ReadonlyArray<Journal> =>
  tables.flatMap((table) => journalsAmong(table, namesIn(fileSystem, table, isJournalName)))

/** The ids of this thread's saves that could not tidy up. The process lives on, and yet they have stopped. */
export const givenUp = /* @__PURE__ */ new Set<string>()

const hasStopped = (fileSystem: FileSystem, journal: Journal): boolean =>
  drawnOnce(() => givenUp.has(journal.id) || fileSystem.owners?.isDead(journal.owner) === true) ||
  !exists(fileSystem, stagingOf(journal))

/** Ends the commits to these tables that are known to have stopped, and gives the others. */
export const endStoppedCommits = (fileSystem: FileSystem, tables: ReadonlyArray<string>): ReadonlyArray<Journal> =>
  journalsIn(fileSystem, tables).filter((journal) => {
    if (!hasStopped(fileSystem, journal)) return true
    end(fileSystem, journal)
    return false
  })

/** Waits for another save to a table. */
export const pause = (fileSystem: FileSystem, table: string, milliseconds: number): void => {
  const store = fileSystem.objectStoreAt?.(table)
  if (store?.pause !== undefined) store.pause(milliseconds)
  else drawnOnce(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds))
}

const [FIRST_PAUSE, LONGEST_PAUSE, PATIENCE, HOUR] = [5, 100, 20_000, 3_600_000]

/** In an object store, a copy that has begun cannot be stopped. So only a commit that is long silent is ended. */
const takeOver = (fileSystem: FileSystem, journal: Journal): void => {
  const since = fileSystem.stat(journalPath(journal, 'committing'))?.modified ?? 0
  if (fileSystem.objectStoreAt?.(journal.table) === undefined || drawnOnce(Date.now) - since > HOUR)
    return end(fileSystem, journal)
  throw ioFailure(
    journal.table,
    'EBUSY',
    `another save to ${journal.table} is being committed, so this one has changed nothing. Run it again. ` +
      `If the other has died, delete ${stagingOf(journal)} first, or wait an hour.`
  )
}

/** Waits for the commits to these tables. One that takes too long may have died on another machine, and is ended. */
export const awaitCommitsIn = (fileSystem: FileSystem, tables: ReadonlyArray<string>): void => {
  const waited = new Map<string, number>()
  for (let step = FIRST_PAUSE; ; step = Math.min(2 * step, LONGEST_PAUSE)) {
    const running = endStoppedCommits(fileSystem, tables)
    if (running.length === 0) return
    for (const journal of running) {
      const time = waited.get(journal.id) ?? 0
      if (time >= PATIENCE) takeOver(fileSystem, journal)
      waited.set(journal.id, time + step)
    }
    pause(fileSystem, running[0].table, step)
  }
}
