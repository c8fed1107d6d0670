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

/** Whole files in order. A group closes once it has its share of the bytes. */
export const groupFiles = (
  files: ReadonlyArray<ListedFile>,
  minPartitions: number
): ReadonlyArray<ReadonlyArray<ListedFile>> => {
  const share = Math.ceil(totalSize(files) / minPartitions) || Infinity
  const groups: Array<Array<ListedFile>> = []
  let size = share
  for (const file of files) {
    if (size >= share) {
      groups.push([])
      size = 0
    }
    groups[groups.length - 1].push(file)
    size += file.size
  }
  return groups
}
