/** How files become partitions: Hadoop's rules, which are Spark's. */
import { isCompressed } from '../io/compression/index.js'
import type { ListedFile } from '../io/listing.js'
import type { Input } from './format.js'

/** The bytes of a file from `start` up to `end`. Each format says which records those stand for. */
export interface FileSplit {
  readonly file: ListedFile
  readonly start: number
  readonly end: number
}

/** A file's last split may be this much larger than the others. */
const SLACK = 1.1

const totalSize = (files: ReadonlyArray<ListedFile>): number => files.reduce((sum, { size }) => sum + size, 0)

const cut = (file: ListedFile, size: number): ReadonlyArray<FileSplit> => {
  const splits: Array<FileSplit> = []
  let start = 0
  for (; (file.size - start) / size > SLACK; start += size) splits.push({ file, start, end: start + size })
  return start < file.size ? [...splits, { file, start, end: file.size }] : splits
}

/** The splits of each file, none cut smaller than `leastBytes`. An empty file has none. */
export const splitsByFile = (
  { files, minPartitions }: Input,
  leastBytes = 1
): ReadonlyArray<ReadonlyArray<FileSplit>> => {
  const goal = Math.floor(totalSize(files) / minPartitions)
  return files.map((file) =>
    cut(file, isCompressed(file) ? Infinity : Math.max(leastBytes, Math.min(goal, file.blockSize)))
  )
}

/** A group of whole files closes once it has its share of the bytes. The last has the rest, and all empty files. */
export const groupFiles = ({ files, minPartitions }: Input): ReadonlyArray<ReadonlyArray<ListedFile>> => {
  const share = Math.ceil(totalSize(files) / minPartitions)
  const groups: Array<ReadonlyArray<ListedFile>> = []
  let open: Array<ListedFile> = []
  let size = 0
  for (const file of files.filter((file) => file.size > 0)) {
    open.push(file)
    size += file.size
    if (size < share) continue
    groups.push(open)
    open = []
    size = 0
  }
  const grouped = new Set(groups.flat())
  const rest = files.filter((file) => !grouped.has(file))
  return rest.length === 0 ? groups : [...groups, rest]
}

/** Whether a file still has the name that a save of text, CSV or JSON Lines gives. */
export const isSavedPart = ({ path }: Pick<ListedFile, 'path'>): boolean =>
  /\/part-\d{5,}(?:-[\da-f]{16})?(?:\.(?!csv$)\w+)?$/i.test(path)
