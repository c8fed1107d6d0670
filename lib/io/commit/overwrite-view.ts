/** Shows every target as its last finished overwrite left it, wherever an unfinished one has set its files aside. */
import type { FileStatus, FileSystem, FolderEntry } from '../../algebra/host.js'
import { hasCode, unlessDenied } from '../errors.js'
import { child, isRoot, nameOf, parentOf } from '../path.js'
import { journaledName, journalPathOf, snapshotOf } from './copy/journal.js'
import { isStagingOf, labelIn, setAsideIn, stagingsIn } from './staging.js'

type Snapshot = ReturnType<typeof snapshotOf>

/** For one listing, since it remembers what it has seen. */
export const overwriteView = (fileSystem: FileSystem): FileSystem => {
  const isInStore = (path: string): boolean => fileSystem.objectStoreAt?.(path) !== undefined
  /** The names with a dot of each folder that has been listed. They save a call for each journal and checksum file. */
  const dotted = new Map<string, ReadonlyMap<string, FolderEntry>>()
  const snapshots = new Map<string, Snapshot>()
  const stagings = new Map<string, ReadonlyArray<string>>()

  /** A target in an object store can be there in part, so a journal at or above a path is looked for first. */
  const snapshotAround = (path: string): Snapshot => {
    if (isRoot(path) || !isInStore(path)) return undefined
    if (!snapshots.has(path)) {
      const mayHaveJournal = dotted.get(parentOf(path))?.has(nameOf(journalPathOf(path))) ?? true
      snapshots.set(path, snapshotAround(parentOf(path)) ?? (mayHaveJournal ? snapshotOf(fileSystem, path) : undefined))
    }
    return snapshots.get(path)
  }

  const stagingsBeside = (path: string): ReadonlyArray<string> => {
    const folder = parentOf(path)
    if (!stagings.has(folder)) stagings.set(folder, unlessDenied(() => stagingsIn(fileSystem, folder)) ?? [])
    return stagings.get(folder) ?? []
  }

  /** Elsewhere it is whole or absent, so only an absent path is looked for in the staging folders. */
  const setAside = (path: string): FileStatus | undefined => {
    const parent = isRoot(path) || isInStore(path) ? undefined : stat(parentOf(path))
    if (parent?.kind !== 'folder') return undefined
    const storedAt =
      parent.storedAt === undefined
        ? stagingsBeside(path)
            .filter((folder) => isStagingOf(path, nameOf(folder)))
            .map((folder) => setAsideIn(fileSystem, folder))
            .find(Boolean)
        : child(parent.storedAt, nameOf(path))
    const status = storedAt === undefined ? undefined : fileSystem.stat(storedAt)
    // The overwrite may have finished since the path was absent.
    return status === undefined ? fileSystem.stat(path) : { ...status, storedAt }
  }

  const stat = (path: string): FileStatus | undefined => {
    const snapshot = snapshotAround(path)
    if (snapshot !== undefined) return snapshot.get(path)
    if (!/^\..*\.crc$/s.test(nameOf(path))) return fileSystem.stat(path) ?? setAside(path)
    const known = dotted.get(parentOf(path))
    return known === undefined ? fileSystem.stat(path) : known.get(nameOf(path))
  }

  const stored: FileSystem['list'] = (folder, wanted) => {
    try {
      return fileSystem.list(folder, wanted)
    } catch (thrown) {
      const storedAt = hasCode(thrown, 'ENOENT') ? setAside(folder)?.storedAt : undefined
      if (storedAt === undefined) throw thrown
      return fileSystem.list(storedAt, wanted).map((entry) => ({ ...entry, storedAt: child(storedAt, entry.name) }))
    }
  }

  const list: FileSystem['list'] = (folder, wanted) => {
    const snapshot = snapshotAround(folder)
    if (snapshot !== undefined)
      return [...snapshot].flatMap(([path, status]) =>
        parentOf(path) === folder ? { ...status, name: nameOf(path) } : []
      )
    const entries = stored(folder, wanted)
    if (wanted !== undefined) return entries
    const hidden = entries.filter(({ name }) => name.startsWith('.'))
    dotted.set(folder, new Map(hidden.map((entry) => [entry.name, entry])))
    const targetOf = isInStore(folder) ? journaledName : labelIn
    const targets = new Set(hidden.flatMap(({ name }) => targetOf(name) ?? []))
    const asCommitted = [...targets].flatMap((name) => {
      const status = stat(child(folder, name))
      return status === undefined ? [] : { ...status, name }
    })
    return [...entries.filter(({ name }) => !targets.has(name)), ...asCommitted]
  }

  return { ...fileSystem, stat, list }
}
