/** What a file format is. Each has a folder here, and its operators in `operators/files/`. */
import type { FileSystem, FileWriter } from '../algebra/host.js'
import type { Scan, ScanRequest } from '../algebra/scan.js'
import type { StagedFile } from '../io/commit/staging.js'
import type { ListedFile } from '../io/listing.js'
import type { Appending } from './appending.js'
import type { PartitionField } from './partition-fields.js'
import type { FileSplit } from './splits.js'

/** The files that a reader was given, as the driver sees them. */
export interface Input {
  readonly fileSystem: FileSystem
  readonly files: ReadonlyArray<ListedFile>
  readonly minPartitions: number
}

/** Tells the user of something that is allowed, and probably a mistake. */
export type Warn = (message: string) => void

/** How files are split and read. */
export interface InputFormat<Options, Split> {
  /** Runs on the driver, and gives one split for each partition. A split is plain data. */
  readonly splits: (input: Input, options: Options) => ReadonlyArray<Split>
  /** Runs on the driver. Gives a way to finish the split at an index, by work that a file which is ruled out is spared. */
  readonly prepare?: (input: Input, splits: ReadonlyArray<Split>, options: Options) => (index: number) => Split
  /** Runs in a task. Only a format whose operator offers `narrowed` is asked for less than `everything`. */
  readonly read: (
    fileSystem: FileSystem,
    split: Split,
    options: Options,
    warn: Warn,
    request: ScanRequest
  ) => Iterable<unknown>
  /** Runs on the driver. Gives what a request needs of a split, or nothing if none of its rows can pass. */
  readonly narrow?: (fileSystem: FileSystem, split: Split, options: Options, request: ScanRequest) => Split | undefined
  readonly elements?: Scan['elements']
  /** The reader descends into folders such as `year=2024`, and adds their `partitionFields` to its rows. */
  readonly partitionFolders?: boolean
  /** Runs on the driver: the `partitionFields` of a split's file that it has no column for. They can rule it out. */
  readonly constantsOf?: (fileSystem: FileSystem, split: Split, options: Options) => ReadonlyArray<PartitionField>
}

/** Yields after each chunk of work, so that an interpreter can pause or stop a save. Returns plain data. */
export type Writing<Summary = unknown> = Generator<void, Summary, void>

/** What one task wrote toward a single file. */
export interface Piece<Summary> {
  /** Plain data. */
  readonly summary: Summary
  /** In bytes, as stored. */
  readonly size: number
}

/** How tasks write one file between them: each a piece, which the driver puts between a head and a tail. */
export interface Pieces<Options, Summary = unknown> {
  write(
    records: Iterable<unknown>,
    options: Options,
    write: FileWriter['write'],
    warn: Warn
  ): Writing<Summary> | Summary
  frame(
    pieces: ReadonlyArray<Piece<Summary>>,
    options: Options
  ): { readonly head?: Uint8Array; readonly tail?: Uint8Array }
  /** The bytes, not compressed, to put in the place of a piece that does not suit the head. Nothing, if it does. */
  rewrite?(
    fileSystem: FileSystem,
    piece: Piece<Summary> & StagedFile,
    first: Piece<Summary>,
    options: Options
  ): Iterable<Uint8Array> | undefined
}

/** How a format writes rows from which some columns have moved to the names of folders. */
export interface RowWriting<Options> {
  /** An element as the plain object that would be written. */
  readonly toRow: (element: unknown) => unknown
  /** For `write`, which gets those objects without the columns. */
  readonly options: Options
}

/** How files are written. */
export interface OutputFormat<Options> {
  /** Runs in a task, and writes the bytes of one file. A file of no bytes is later given the head of another's. */
  readonly write: (records: Iterable<unknown>, options: Options, write: FileWriter['write'], warn: Warn) => unknown
  /** Runs on the driver before any work, and throws if the options cannot be used. */
  readonly check?: (options: Options) => void
  /** Runs on the driver before the commit, with what `write` returned for each file. Gives warnings. */
  readonly review?: (summaries: ReadonlyArray<unknown>, options: Options) => ReadonlyArray<string>
  /** Ends the name of each part. */
  readonly extension?: string
  /** For `singleFile`. Without it, whole files are joined end to end. */
  readonly pieces?: Pieces<Options>
  /** For the modes that add to a table. Without it, any files fit. */
  readonly appending?: Appending<Options>
  /** For `partitionBy`. */
  readonly rows?: (options: Options, columns: ReadonlyArray<string>, warn?: Warn) => RowWriting<Options>
}

/** A format travels to workers by name, so it is registered with `portableValue`. Its options travel by value. */
export type Format<ReadOptions, WriteOptions, Split = FileSplit> = InputFormat<ReadOptions, Split> &
  OutputFormat<WriteOptions>
