/** The outside world. Operators describe effects through it, and so stay pure; an interpreter supplies it. */
export interface Host {
  readonly cores: number
  readonly fileSystem: FileSystem
  readonly processes: ProcessHost
}

export interface FileStatus {
  /** `other` is a pipe, a device or a broken link. */
  readonly kind: 'file' | 'folder' | 'other'
  readonly size: number
  /** Milliseconds since the epoch. */
  readonly modified: number
  /** No split is larger. */
  readonly blockSize: number
  /** Changes with the content, as an ETag does. Where there is one, it is compared in place of `modified`. */
  readonly version?: string
  /** Where the bytes are, if a commit that did not finish has set them aside. */
  readonly storedAt?: string
}

export interface FolderEntry extends FileStatus {
  readonly name: string
  /** The status is that of what a symbolic link points to. */
  readonly linked?: boolean
}

export interface FileReader {
  /** Reads into the start of `buffer`, and gives the count. That may be short, and is 0 only at the end. */
  readonly read: (buffer: Uint8Array, position: number) => number
  /** A hint that these bytes will be read soon, in about this order. */
  readonly expect?: (ranges: ReadonlyArray<{ readonly start: number; readonly end: number }>) => void
  readonly close: () => void
}

export interface FileWriter {
  /** Appends all of the bytes, and keeps no reference to them. */
  readonly write: (bytes: Uint8Array) => void
  /** Returns once the bytes are on disk. Releases the file even when it throws. */
  readonly close: () => void
}

/** Tells the staging folder of a process that has died from that of a save which is still running. */
export interface Owners {
  /** A file name that stands for this process. */
  readonly current: () => string
  /** False where that cannot be known, as for a process on another machine. */
  readonly isDead: (owner: string) => boolean
}

/**
 * What every file format sits on. All methods but `resolve` take what `resolve` gave, perhaps with `/name` appended,
 * and a refusal is thrown as a `Failure` tagged `Io`.
 */
export interface FileSystem {
  /** How many bytes of text to read at a time. It changes no result. */
  readonly bufferBytes?: number
  /** The default of `recordDelimiter` in `textFile`, as Hadoop can be configured with one. */
  readonly recordDelimiter?: string
  /**
   * A user's path or URL in absolute form, separated by `/`, with no `/` at the end unless it is a root.
   * Throws `Unsupported` for a scheme that it does not serve. Glob characters mean nothing to it.
   */
  readonly resolve: (path: string) => string
  /** Nothing where nothing exists, or could exist under such a name. */
  readonly stat: (path: string) => FileStatus | undefined
  /** Names that are not `wanted` may be left out, which saves looking at them. */
  readonly list: (folder: string, wanted?: (name: string) => boolean) => ReadonlyArray<FolderEntry>
  readonly open: (path: string, listed?: Omit<FileStatus, 'kind'>) => FileReader
  /** Makes a new file, in a folder that exists. */
  readonly create: (path: string) => FileWriter
  /** Moves a file or a folder in one step, to a name that is free. */
  readonly rename: (from: string, to: string) => void
  /** Removes a file or a whole folder, if it is there. */
  readonly remove: (path: string) => void
  /** Removes a folder only if it is empty, in one step. */
  readonly removeIfEmpty?: (folder: string) => void
  /** Makes a folder, and those above it. */
  readonly mkdir: (path: string) => void
  /** The store that holds a path, where `rename` is not one step. */
  readonly objectStoreAt?: (path: string) => ObjectStore | undefined
  /** Moves a file over another file in one step. Gives false, and does nothing, where it cannot. */
  readonly replace?: (from: string, to: string) => boolean
  /** Follows a path that is itself a symbolic link. */
  readonly realPath?: (path: string) => string
  /** Names a folder at or below a path that no save may replace, such as `the home folder`. */
  readonly protectedFolderIn?: (path: string) => string | undefined
  /** Gives `to` the access rights of `from`. */
  readonly copyPermissions?: (from: string, to: string) => void
  readonly owners?: Owners
}

export type Move = readonly [from: string, to: string]

/** Bytes, or a file that holds them. */
export type Content = Uint8Array | { readonly path: string; readonly size: number }

/** Storage where a file is written whole or not at all, but a move is a copy and then a deletion, file by file. */
export interface ObjectStore extends FileSystem {
  /**
   * Moves files to names that are free, whose folders need not exist, several at a time. When it throws, some may be
   * in both places.
   */
  readonly moveAll: (moves: ReadonlyArray<Move>) => void
  /** Removes files, several at a time. */
  readonly removeAll?: (paths: ReadonlyArray<string>) => void
  /** Makes new files, each of its pieces end to end, several at a time. */
  readonly createAll?: (files: ReadonlyArray<readonly [path: string, pieces: ReadonlyArray<Content>]>) => void
  /**
   * Lets time pass, after which `stat` and `list` ask afresh. It is for a store that remembers its answers, or whose
   * thread may not sleep.
   */
  readonly pause?: (milliseconds: number) => void
  /** Whether each read throws `FileChanged` by itself, unless the file is as it was listed. */
  readonly checksVersions?: boolean
}

export interface Command {
  /** The program, then its arguments. No shell sees them. */
  readonly words: ReadonlyArray<string>
  /** Laid over the inherited environment. */
  readonly env: Readonly<Record<string, string>>
}

export interface ProcessHost {
  /** Feeds text to a new process while it gives the lines that the process prints. Stopping early ends the process. */
  readonly pipe: (command: Command, input: Iterable<string>) => Iterable<ReadonlyArray<string>>
}
