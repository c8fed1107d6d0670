/** Which files a commit adds to a table, and which it removes. */
import type { FileSystem } from '../../../algebra/host.js'
import { exists, namesIn } from '../../files.js'
import { child, folderOf, nameOf, under } from '../../path.js'
import { missingParts, parsePartName, partName, recordsAmong, stageRecords } from '../part-records.js'
import { idOf, type StagedFile, type Staging } from '../staging.js'
import { isJournalName } from './journal.js'

export interface Change {
  /** The parts, and then their records. */
  readonly added: ReadonlyArray<StagedFile>
  /** Paths below the table. */
  readonly replaced: ReadonlyArray<string>
}

/** Names the new files, and lists those in the `emptied` folders. The table has to be locked. */
export const changeOf = (
  fileSystem: FileSystem,
  staging: Staging,
  files: ReadonlyArray<StagedFile>,
  emptied: ReadonlySet<string>
): Change => {
  const { target } = staging
  const recordsOf = recordsAmong(namesIn(fileSystem, target))
  const [nextNumbers, replaced] = [new Map<string, number>(), new Set<string>()]
  const inFolder = (folder: string, name: string): string => (folder === '' ? name : child(folder, name))
  for (const folder of new Set([...files.map(({ name }) => folderOf(name)), ...emptied])) {
    const isThere = exists(fileSystem, under(target, folder))
    const entries = isThere ? fileSystem.list(under(target, folder)) : []
    const names = entries.filter(({ kind, name }) => kind !== 'folder' && !isJournalName(name)).map(({ name }) => name)
    const records = recordsOf(folder)
    // Those of a folder that was dropped or replaced would seem to be in force again.
    if (!isThere || missingParts(records, names) === undefined) {
      for (const record of records) fileSystem.remove(child(target, record))
    } else if (emptied.has(folder)) for (const record of records) replaced.add(record)
    if (emptied.has(folder)) for (const name of names) replaced.add(inFolder(folder, name))
    // Parts are read in the order of their names.
    else
      nextNumbers.set(
        folder,
        names.reduce((next, name) => Math.max(next, (parsePartName(name)?.[0] ?? -1) + 1), 0)
      )
  }
  const parts = files.map(({ path, name }) => {
    const folder = folderOf(name)
    const number = nextNumbers.get(folder) ?? 0
    nextNumbers.set(folder, number + 1)
    const extension = parsePartName(nameOf(name))?.[1] ?? ''
    return { path, name: inFolder(folder, `${partName(number)}-${idOf(staging)}${extension}`) }
  })
  return { added: [...parts, ...stageRecords(fileSystem, staging, parts)], replaced: [...replaced] }
}
