/**
 * The names of a save's parts, and the record by which a reader notices that one is missing. A record is an empty file
 * at the top of the target, for one folder and one save, whose name says it all:
 *
 *     .parts-FOLDER.parquet_0-2_5     part-00000.parquet to part-00002.parquet, and part-00005.parquet
 *
 * DuckDB's `*` matches hidden files, so anything in the file would be read as rows. FOLDER is a hash of the path below
 * the target.
 */
import type { FileSystem } from '../../algebra/host.js'
import { shortHash } from '../names.js'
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

const RECORD = /^\.parts-([\da-f]+)((?:-[\da-f]{16})?(?:\.\w+?)*)((?:_\d{1,7}(?:-\d{1,7})?)+)$/

/** Keeps a name within 255 bytes. */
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

const recordsOf = (files: ReadonlyArray<StagedFile>): ReadonlyArray<string> => {
  const numbers = new Map<string, Array<number>>()
  for (const { name } of files) {
    const part = parsePartName(nameOf(name))
    if (part === undefined) continue
    const start = `.parts-${shortHash(folderOf(name))}${part[1]}`
    if (numbers.get(start)?.push(part[0]) === undefined) numbers.set(start, [part[0]])
  }
  return [...numbers].flatMap(([start, all]) => {
    const runs = runsOf(all)
    return runs.flatMap((_, i) => (i % MOST_RUNS === 0 ? [start + runs.slice(i, i + MOST_RUNS).join('')] : []))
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

/** A part, and the record that has it. */
export interface RecordedPart {
  readonly name: string
  readonly record: string
}

const partsIn = (record: string): ReadonlyArray<RecordedPart> => {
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
): ReadonlyArray<RecordedPart> | undefined => {
  if (records.length === 0) return []
  const stems = new Set(names.filter((name) => !isHidden(name)).map(stemOf))
  const parts = records.flatMap(partsIn)
  const missing = parts.filter(({ name }) => !stems.has(stemOf(name)))
  return missing.length === parts.length && stems.size > 0 ? undefined : missing
}
