/**
 * The journal of a commit that adds files to a table, and perhaps removes others. It is the same on every file system,
 * and is at the top of the table, where a reader's listing finds it:
 *
 *     .committing-ID-OWNER    empty. Files with the ID in their names are not yet part of the table
 *     .committed-ID-OWNER     now they are, and the files that this one lists no longer are
 *
 * Either is also the table's lock.
 */
import type { FileSystem } from '../../../algebra/host.js'
import { corrupt } from '../../errors.js'
import { exists, readFile } from '../../files.js'
import { child, isInside } from '../../path.js'

/** A commit that is under way, or was stopped. */
export interface Journal {
  readonly table: string
  /** That of its staging folder. */
  readonly id: string
  /** Its process, as `Owners` names it. */
  readonly owner: string
}

const NAME = /^\.commit(?:ting|ted)-([\da-f]{16})-(.*)$/s

/** Whether this is the name of a file of a journal. */
export const isJournalName = (name: string): boolean => NAME.test(name)

/** The file that shows the state of a commit. */
export const journalPath = ({ table, id, owner }: Journal, state: 'committing' | 'committed'): string =>
  child(table, `.${state}-${id}-${owner}`)

/** From the names at the top of a table. */
export const journalsAmong = (table: string, names: ReadonlyArray<string>): ReadonlyArray<Journal> => {
  const all = names.flatMap((name) => {
    const match = NAME.exec(name)
    return match === null ? [] : [{ table, id: match[1], owner: match[2] }]
  })
  return [...new Map(all.map((journal) => [journal.id, journal])).values()]
}

/** What the file `.committed-…` holds, as paths below the table. */
export interface Outcome {
  readonly replaced: ReadonlyArray<string>
  /** The added file that an undoing removes first. In an object store, a commit can arrive after it was given up. */
  readonly witness?: string
}

const parse = (text: string): Outcome | undefined => {
  try {
    const outcome = JSON.parse(text) as Outcome
    return [...outcome.replaced, outcome.witness ?? 'none'].every((name) => isInside(name) && name !== '')
      ? outcome
      : undefined
  } catch {
    return undefined
  }
}

/** The paths below the table of the files that a commit has replaced. Nothing, unless it has committed. */
export const replacedBy = (fileSystem: FileSystem, journal: Journal): ReadonlyArray<string> | undefined => {
  const path = journalPath(journal, 'committed')
  const text = readFile(fileSystem, path)
  if (text === undefined) return undefined
  const outcome = parse(text)
  if (outcome === undefined) {
    throw corrupt(path, 0, 'this journal of a save is damaged. Delete it, and the files that the save was to replace.')
  }
  const { replaced, witness } = outcome
  return witness === undefined || exists(fileSystem, child(journal.table, witness)) ? replaced : undefined
}
