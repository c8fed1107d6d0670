import type { Described } from '../error.js'

/** A row of a CSV or JSON Lines file that does not parse, or that its codec rejects. */
export interface BadRow extends Described<'BadRow'> {
  readonly file: string
  /** Where the row starts, from 1. */
  readonly line: number
  /** The path to the rejected value, such as `address.zip`. Empty when the fault is the whole row's. */
  readonly field: string
  /** The row as the file has it. */
  readonly text: string
}

type AboutFile<Tag extends string> = Described<Tag> & { readonly file: string }

export type FileError =
  /** A path or a glob matches nothing. */
  | AboutFile<'FileNotFound'>
  /** The target of a save exists, and `overwrite` is not set. */
  | AboutFile<'FileExists'>
  /** A file changed between its listing and its reading. */
  | AboutFile<'FileChanged'>
  /** A file is truncated, damaged, or of another format. */
  | (AboutFile<'CorruptFile'> & { readonly offset: number })
  /** The bytes at `offset` are not text in the file's encoding. */
  | (AboutFile<'BadEncoding'> & { readonly offset: number; readonly line: number })
  /** The line or record at `offset` is longer than `maxRecordBytes`. */
  | (AboutFile<'RecordTooLarge'> & { readonly offset: number })
  /** The header of a CSV file does not suit the codec. */
  | AboutFile<'BadHeader'>
  | BadRow

/** A path, or a URL as text or as an object. */
export type Path = string | URL

/** A file, a folder, a glob or a comma list of those. Or several. */
export type Paths = Path | ReadonlyArray<Path>

/** A file as the driver saw it. Its path is absolute. */
export interface ListedFile {
  readonly path: string
  readonly size: number
  readonly modified: number
  readonly blockSize: number
}

/** The bytes of a file from `start` up to `end`. Each format says which records those stand for. */
export interface FileSplit {
  readonly file: ListedFile
  readonly start: number
  readonly end: number
}

export interface TextSettings {
  readonly encoding: string | undefined
  readonly maxRecordBytes: number
}

/** Some whole lines or rows. Finding a line number can cost a pass over the file, so it is done on demand. */
export interface TextBlock {
  readonly text: string
  readonly firstLine: () => number
}

export interface CsvDialect extends TextSettings {
  readonly delimiter: string
  /** Spaces around a cell, outside any quotes, are dropped. */
  readonly trim: boolean
  /** A quoted cell may hold line breaks. */
  readonly multiline: boolean
}

/** A row as the file has it. */
export interface RowSource {
  readonly line: number
  readonly text: string
  /** What is wrong with its quotes. Such a row has no cells. */
  readonly problem?: string
}

export interface CsvBlock {
  readonly rows: ReadonlyArray<ReadonlyArray<string>>
  readonly sourceOf: (index: number) => RowSource
}

/** A row near the top of a file, with its place in the uncompressed bytes. */
export interface CsvHeadRow extends RowSource {
  readonly cells: ReadonlyArray<string>
  readonly start: number
  readonly end: number
}

/** A save under way. Nothing of it shows at `target` before it is committed. */
export interface Staging {
  readonly target: string
  readonly folder: string
  readonly overwrite: boolean
}

/** What one attempt at a partition wrote, and the name that it gets if the driver commits it. */
export interface StagedPart {
  readonly path: string
  readonly name: string
}

export interface FileHost {
  /** The files that the paths stand for, in order. */
  readonly list: (paths: Paths) => ReadonlyArray<ListedFile>
  /** The lines that start after `start` and no later than `end`, and in a first split the first line. */
  readonly lineBlocks: (split: FileSplit, settings: TextSettings) => Iterable<TextBlock>
  readonly wholeText: (file: ListedFile, settings: TextSettings) => string

  /** A file's rows one at a time, for as long as they are asked for. */
  readonly csvHead: (file: ListedFile, dialect: CsvDialect, skipLines: number) => Iterable<CsvHeadRow>
  /**
   * Moves the splits of one file to where rows start, from the row at `origin` on. Whether a line break is
   * within quotes shows only from the top, so this is a pass over the file's bytes.
   */
  readonly csvSplits: (
    splits: ReadonlyArray<FileSplit>,
    dialect: CsvDialect,
    origin: number
  ) => ReadonlyArray<FileSplit>
  /** The rows of a split that `csvSplits` gave. */
  readonly csvBlocks: (split: FileSplit, dialect: CsvDialect) => Iterable<CsvBlock>

  readonly beginSave: (path: string, overwrite: boolean) => Staging
  /** Runs in a task. Every call writes a file of its own. */
  readonly writeText: (staging: Staging, partition: number, text: Iterable<string>, gzip: boolean) => StagedPart
  readonly commitSave: (staging: Staging, parts: ReadonlyArray<StagedPart>) => void
  /** Never throws: it runs when there is a failure to report already. */
  readonly abortSave: (staging: Staging) => void
}
