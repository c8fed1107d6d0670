/**
 * The names of a save's parts, and the record by which a reader notices that one is missing. A record is an empty file
 * at the top of the target, for one folder and one save, whose name says it all:
 *
 *     .parts-HASH.parquet_0-2_5@day%3D1     in day=1, part-00000.parquet to part-00002.parquet, and part-00005.parquet
 *
 * DuckDB's `*` matches hidden files, so anything in the file would be read as rows. The hash is of the folder's path below
 * the target. That path itself comes last, where the name has room for it.
 */
import type { FileSystem } from '../../algebra/host.js'
import { byteLengthOf, LONGEST_NAME, shortHash } from '../names.js'
import { escapeCharacter, unescape } from '../partition-folders.js'
import { folderOf, isHidden, nameOf } from '../path.js'
import { stageFiles } from './attempts.js'
import type { StagedFile, Staging } from './staging.js'

/** Hadoop's name for the file of a partition. */
export const partName = (partition: number): string => `part-${String(partition).padStart(5, '0')}`

/** The number of a part, and the rest of its name. */
export const parsePartName = (name: string): readonly [number: number, rest: string] | undefined => {
  const match = /^part-(\d{5,7})(\D.*)?$/s.exec(name)
  return match === null ? undefined : [Number(match[1]), match.at(2) ?? '']
}

const RECORD = /^\.parts-([\da-f]+)((?:-[\da-f]{16})?(?:\.\w+?)*)((?:_\d{1,7}(?:-\d{1,7})?)+)(?:@(.+))?$/s

/** Keeps a name within `LONGEST_NAME`. */
const MOST_RUNS = 12

/** Whether this is the name of a record. */
export const isRecord = (name: string): boolean => name.startsWith('.parts-') && RECORD.test(name)

const runsOf = (numbers: ReadonlyArray<number>): ReadonlyArray<string> => {
  const runs: Array<[first: number, last: number]> = []
  for (const number of numbers.toSorted((a, b) => a - b)) {
    const run = runs.at(-1)
    if (run?.[1] === number - 1) run[1] = number
    else runs.push([number, number])
  }
  return runs.map(([first, last]) => (first === last ? `_${first}` : `_${first}-${last}`))
}

/** No program is to take a record for a partition or for a file of data. */
const withFolder = (record: string, folder: string): string => {
  const longer = `${record}@${folder.replace(/[%./=]/g, escapeCharacter)}`
  return folder !== '' && byteLengthOf(longer) <= LONGEST_NAME ? longer : record
}

const recordsOf = (files: ReadonlyArray<StagedFile>): ReadonlyArray<string> => {
  const groups = new Map<string, { readonly folder: string; readonly numbers: Array<number> }>()
  for (const { name } of files) {
    const [folder, part] = [folderOf(name), parsePartName(nameOf(name))]
    if (part === undefined) continue
    const start = `.parts-${shortHash(folder)}${part[1]}`
    if (groups.get(start)?.numbers.push(part[0]) === undefined) groups.set(start, { folder, numbers: [part[0]] })
  }
  return [...groups].flatMap(([start, { folder, numbers }]) => {
    const runs = runsOf(numbers)
    return runs.flatMap((_, i) =>
      i % MOST_RUNS === 0 ? withFolder(start + runs.slice(i, i + MOST_RUNS).join(''), folder) : []
    )
  })
}

/** Writes the records of these parts, to be committed with them. */
export const stageRecords = (
  fileSystem: FileSystem,
  staging: Staging,
  files: ReadonlyArray<StagedFile>
): ReadonlyArray<StagedFile> =>
  stageFiles(
    fileSystem,
    staging,
    recordsOf(files).map((name) => [name, []])
  )

/** From the names at the top of a table, a way to find the records of a folder by its path below that top. */
export const recordsAmong = (names: ReadonlyArray<string>): ((folder: string) => ReadonlyArray<string>) => {
  const byHash = new Map<string, Array<string>>()
  for (const name of names) {
    const hash = RECORD.exec(name)?.[1]
    if (hash !== undefined && byHash.get(hash)?.push(name) === undefined) byHash.set(hash, [name])
  }
  return (folder) => (byHash.size === 0 ? [] : (byHash.get(shortHash(folder)) ?? []))
}

/** From the names at the top of a table, a way to find the folders that were saved directly within one. */
export const foldersAmong = (names: ReadonlyArray<string>): ((folder: string) => ReadonlyArray<Recorded>) => {
  const byParent = new Map<string, Map<string, Recorded>>()
  for (const record of names) {
    for (let path = unescape(RECORD.exec(record)?.[4] ?? ''); path !== ''; path = folderOf(path)) {
      const siblings = byParent.get(folderOf(path)) ?? new Map<string, Recorded>()
      byParent.set(folderOf(path), siblings.set(path, { name: nameOf(path), record }))
    }
  }
  return (folder) => [...(byParent.get(folder)?.values() ?? [])]
}

/** A part or a folder, and a record that has it. */
export interface Recorded {
  readonly name: string
  readonly record: string
}

const partsIn = (record: string): ReadonlyArray<Recorded> => {
  const [, , rest = '', runs = ''] = RECORD.exec(record) ?? []
  return runs
    .split('_')
    .slice(1)
    .flatMap((run) => {
      const [first, last = first] = run.split('-').map(Number)
      return Array.from({ length: last - first + 1 }, (_, i) => ({ name: partName(first + i) + rest, record }))
    })
}

/** A part that has been compressed or unpacked since is still there. */
const stemOf = (name: string): string => name.split('.', 1)[0]

/**
 * The recorded parts that are not among a folder's names. Nothing, where the records are out of date: the folder has
 * other files and none of ours, as after another program has replaced it.
 */
export const missingParts = (
  records: ReadonlyArray<string>,
  names: ReadonlyArray<string>
): ReadonlyArray<Recorded> | undefined => {
  if (records.length === 0) return []
  const stems = new Set(names.filter((name) => !isHidden(name)).map(stemOf))
  const parts = records.flatMap(partsIn)
  const missing = parts.filter(({ name }) => !stems.has(stemOf(name)))
  return missing.length === parts.length && stems.size > 0 ? undefined : missing
}
