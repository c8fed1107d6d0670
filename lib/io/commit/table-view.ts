/** What readers see of a folder, given the journals and the records of parts that are in it or in its table. */
import type { FileSystem, FolderEntry } from '../../algebra/host.js'
import { unlessDenied } from '../errors.js'
import { askAfresh } from '../files.js'
import { isManagedTableName } from '../managed-tables.js'
import { isPartitionFolder, tablesAround } from '../partition-folders.js'
import { below, child, nameOf, parentOf } from '../path.js'
import { isJournalName, journalsAmong, replacedBy } from './in-place/journal.js'
import { overwriteView } from './overwrite-view.js'
import { foldersAmong, isRecord, missingParts, recordsAmong } from './part-records.js'
import { SUCCESS } from './staging.js'

/** Stands for a part or a partition folder that is gone, so that only a path or a glob that would have matched it notices. */
export interface Missing extends FolderEntry {
  readonly recordedIn: string
}

/** A file system for one listing. */
export interface TableView extends FileSystem {
  /** The names in a folder that say something about its table. */
  readonly marksIn: (folder: string) => ReadonlyArray<string>
  /** Whether no save has committed to a folder since it was listed. */
  readonly isCurrent: () => boolean
}

/** What the top of a table says. */
interface Top {
  readonly marks: ReadonlyArray<string>
  /** Takes a path below the top. */
  readonly shows: (path: string) => boolean
  readonly recordsOf: ReturnType<typeof recordsAmong>
  readonly foldersIn: ReturnType<typeof foldersAmong>
}

const isMark = (name: string): boolean =>
  name === SUCCESS || isRecord(name) || isJournalName(name) || isManagedTableName(name)

const marksAmong = (entries: ReadonlyArray<FolderEntry>): ReadonlyArray<string> =>
  entries
    .map(({ name }) => name)
    .filter(isMark)
    .sort()

const marksIfAllowed = (view: FileSystem, folder: string): ReadonlyArray<string> =>
  marksAmong(unlessDenied(() => view.list(folder, isMark)) ?? [])

/** That of nearly every partition folder. */
const UNMARKED: Top = { marks: [], shows: () => true, recordsOf: () => [], foldersIn: () => [] }

const topOf = (view: FileSystem, table: string, marks: ReadonlyArray<string>): Top => {
  if (marks.length === 0) return UNMARKED
  const journals = journalsAmong(table, marks)
  const outcomes = journals.map((journal) => replacedBy(view, journal))
  const pending = journals.filter((_, index) => outcomes[index] === undefined)
  const replaced = new Set(outcomes.flat())
  const shows = (path: string): boolean => !replaced.has(path) && !pending.some(({ id }) => path.includes(id))
  const shown = marks.filter(shows)
  return { marks, shows, recordsOf: recordsAmong(shown), foldersIn: foldersAmong(shown) }
}

/** Every commit changes the marks of its table, or the files themselves, which is noticed when they are opened. */
export const tableView = (whole: FileSystem): TableView => {
  const view = overwriteView(whole)
  const tops = new Map<string, Top>()
  /** The folders that a listing has shown to be no links. */
  const plain = new Set<string>()

  const topAt = (folder: string, entries?: ReadonlyArray<FolderEntry>): Top => {
    const top = tops.get(folder) ?? topOf(view, folder, entries ? marksAmong(entries) : marksIfAllowed(view, folder))
    tops.set(folder, top)
    return top
  }

  const list = (folder: string): ReadonlyArray<FolderEntry | Missing> => {
    const tables = tablesAround(folder)
    // A journal has to be looked for before the files that it may hide.
    for (const table of tables.slice(1)) topAt(table)
    const all = view.list(folder)
    topAt(folder, all)
    for (const { kind, linked, name } of all) if (kind === 'folder' && linked !== true) plain.add(child(folder, name))
    const entries = all.filter(({ name }) =>
      tables.every((table) => topAt(table).shows(below(table, child(folder, name))))
    )
    const recordsIn = (table: string): ReadonlyArray<string> => topAt(table).recordsOf(below(table, folder))
    // A save to the partition itself knows better than the table's.
    const table = tables.find((one) => recordsIn(one).length > 0 || topAt(one).marks.includes(SUCCESS))
    if (table === undefined) return entries
    const names = entries.map(({ name }) => name)
    const present = new Set(names)
    const folders = topAt(table).foldersIn(below(table, folder))
    const missing = [
      ...(missingParts(recordsIn(table), names) ?? []),
      ...folders.filter(({ name }) => !present.has(name))
    ]
    const status = { kind: 'other', size: 0, modified: 0, blockSize: 0 } as const
    return [...entries, ...missing.map(({ name, record }) => ({ ...status, name, recordedIn: child(table, record) }))]
  }

  /** For the last part of a glob, which may be a plain name. */
  const stat: FileSystem['stat'] = (path) => {
    const isHiddenBy = (table: string): boolean => tops.get(table)?.shows(below(table, path)) === false
    return tablesAround(parentOf(path)).some(isHiddenBy) ? undefined : view.stat(path)
  }

  const isCurrent = (): boolean => {
    const watched = [...tops].filter(([folder, { marks }]) => marks.length > 0 || !isPartitionFolder(nameOf(folder)))
    askAfresh(
      whole,
      watched.map(([folder]) => folder)
    )
    const now = overwriteView(whole)
    return watched.every(([folder, { marks }]) => marksIfAllowed(now, folder).join('/') === marks.join('/'))
  }

  const realPath = (path: string): string => (plain.has(path) ? path : (view.realPath?.(path) ?? path))

  return { ...view, stat, list, realPath, marksIn: (folder) => topAt(folder).marks, isCurrent }
}
