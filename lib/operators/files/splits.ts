/** How files become partitions: Hadoop's rules, which are Spark's. */
import type { FileSplit, ListedFile } from '../../algebra/host/files.js'
import { isGzip } from '../../algebra/host/text.js'
import type { DriverContext } from '../../algebra/node.js'

/** A file's last split may be this much larger than the others. */
const SLACK = 1.1

export interface SplitRule {
  /** No split is cut smaller. */
  readonly leastBytes: number
  readonly canSplit: (path: string) => boolean
}

export const textRule: SplitRule = { leastBytes: 1, canSplit: (path) => !isGzip(path) }

export const minPartitionsIn = (context: DriverContext, minPartitions: number | undefined): number =>
  minPartitions ?? Math.min(context.parallelism, 2)

const totalSize = (files: ReadonlyArray<ListedFile>): number => files.reduce((sum, { size }) => sum + size, 0)

const cut = (file: ListedFile, size: number): ReadonlyArray<FileSplit> => {
  const splits: Array<FileSplit> = []
  let start = 0
  for (; (file.size - start) / size > SLACK; start += size) splits.push({ file, start, end: start + size })
  return start < file.size ? [...splits, { file, start, end: file.size }] : splits
}

/** The splits of each file. An empty file has none. */
export const splitsByFile = (
  files: ReadonlyArray<ListedFile>,
  minPartitions: number,
  { leastBytes, canSplit }: SplitRule
): ReadonlyArray<ReadonlyArray<FileSplit>> => {
  const goal = Math.floor(totalSize(files) / minPartitions)
  return files.map((file) =>
    cut(file, canSplit(file.path) ? Math.max(leastBytes, Math.min(goal, file.blockSize)) : Infinity)
  )
}

/** A group of whole files closes once it has its share of the bytes. The last has the rest, and all empty files. */
export const groupFiles = (
  files: ReadonlyArray<ListedFile>,
  minPartitions: number
): ReadonlyArray<ReadonlyArray<ListedFile>> => {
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
