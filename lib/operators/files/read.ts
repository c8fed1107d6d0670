/** What every reader shares: its options, their checks, and the way from paths to splits. */
import { expecting, partitionCountProblem, type Problem } from '../../algebra/arguments.js'
import * as build from '../../algebra/build.js'
import type { FileSplit, Paths, TextSettings } from '../../algebra/host/files.js'
import type { DriverContext, RDD, TaskContext } from '../../algebra/node.js'
import { type Known, optionsProblem } from '../../algebra/options.js'
import { minPartitionsIn, type SplitRule, splitsByFile } from './splits.js'

const MEBIBYTE = 1024 * 1024

export const DEFAULT_MAX_RECORD_BYTES = 256 * MEBIBYTE

/** A record and the chunk around it have to fit in one string. */
const HIGHEST_MAX_RECORD_BYTES = 500 * MEBIBYTE

export interface ReadOptions {
  /** Spark's hint for the number of partitions. The default is 2, or 1 where `defaultParallelism` is 1. */
  readonly minPartitions?: number
  /** A longer line or record is refused. The default is 256 MiB, and the most is 500 MiB. */
  readonly maxRecordBytes?: number
}

export interface TextFileOptions extends ReadOptions {
  /** The encoding of files that have no byte-order mark, such as `'gbk'` or `'windows-1252'`. The default is UTF-8. */
  readonly encoding?: string
}

export const readOptions: Known<ReadOptions> = { minPartitions: 'value', maxRecordBytes: 'value' }

export const textFileOptions: Known<TextFileOptions> = { ...readOptions, encoding: 'value' }

export const pathProblem = (path: unknown): Problem =>
  expecting(
    typeof path === 'string' ? path !== '' : path instanceof URL,
    'the path',
    'a string that is not empty, or a URL',
    path
  )

export const readProblem = <Options extends ReadOptions>(
  paths: Paths,
  options: Options,
  known: Known<Options>
): Problem => {
  const limitProblem = (limit = DEFAULT_MAX_RECORD_BYTES): Problem =>
    expecting(
      Number.isInteger(limit) && limit >= 1 && limit <= HIGHEST_MAX_RECORD_BYTES,
      'maxRecordBytes',
      `a whole number from 1 to ${HIGHEST_MAX_RECORD_BYTES}`,
      limit
    )
  return (
    [paths].flat().map(pathProblem).find(Boolean) ??
    optionsProblem(options, known) ??
    partitionCountProblem(options.minPartitions, 'minPartitions') ??
    limitProblem(options.maxRecordBytes)
  )
}

export const textSettings = ({ encoding, maxRecordBytes }: TextFileOptions): TextSettings => ({
  encoding,
  maxRecordBytes: maxRecordBytes ?? DEFAULT_MAX_RECORD_BYTES
})

/** Runs on the driver. */
export const listSplits = (
  context: DriverContext,
  paths: Paths,
  { minPartitions }: ReadOptions,
  rule: SplitRule
): ReadonlyArray<ReadonlyArray<FileSplit>> =>
  splitsByFile(context.host.files.list(paths), minPartitionsIn(context, minPartitions), rule)

export interface Reader<Split, A> {
  readonly list: (context: DriverContext) => ReadonlyArray<Split>
  /** Has to be portable. */
  readonly read: (split: Split, context: TaskContext) => Iterable<A>
}

/** A source labelled with its path. The reader is made only if there is no problem with the arguments. */
export const fileSource = <Split, A>(
  name: string,
  paths: Paths,
  problem: Problem,
  reader: () => Reader<Split, A>
): RDD<A> => {
  const operator = build.operator(name, String(paths))
  if (problem !== undefined) return build.invalid(operator, problem)
  const { list, read } = reader()
  return build.source(operator, list, read)
}
