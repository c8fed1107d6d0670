/** What a file format is. Each has a folder here, and its operators in `operators/files/`. */
import type { FileSystem, FileWriter } from '../algebra/host.js'
import type { ListedFile } from '../io/listing.js'
import type { FileSplit } from './splits.js'

/** The files that a reader was given, as the driver sees them. */
export interface Input {
  readonly fileSystem: FileSystem
  readonly files: ReadonlyArray<ListedFile>
  readonly minPartitions: number
}

export interface InputFormat<Options, Split> {
  /** Runs on the driver, and gives one split for each partition. A split is plain data. */
  readonly splits: (input: Input, options: Options) => ReadonlyArray<Split>
  /** Runs in a task. */
  readonly read: (fileSystem: FileSystem, split: Split, options: Options) => Iterable<unknown>
}

export interface OutputFormat<Options> {
  /** Runs in a task, and writes the bytes of one file. */
  readonly write: (records: Iterable<unknown>, options: Options, write: FileWriter['write']) => void
}

/** A format travels to workers by name, so it is registered with `portableValue`. Its options travel by value. */
export type Format<ReadOptions, WriteOptions, Split = FileSplit> = InputFormat<ReadOptions, Split> &
  OutputFormat<WriteOptions>
