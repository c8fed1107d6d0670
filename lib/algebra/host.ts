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
}

export interface FolderEntry extends FileStatus {
  readonly name: string
  /** The status is that of what a symbolic link points to. */
  readonly linked?: boolean
}

export interface FileReader {
  /** Reads into the start of `buffer`, and gives the count. That may be short, and is 0 only at the end. */
  readonly read: (buffer: Uint8Array, position: number) => number
  readonly close: () => void
}

export interface FileWriter {
  /** Appends all of the bytes, and keeps no reference to them. */
  readonly write: (bytes: Uint8Array) => void
  /** Returns once the bytes are on disk. Releases the file even when it throws. */
  readonly close: () => void
}

/**
 * What every file format sits on. All methods but `resolve` take what `resolve` gave, perhaps with `/name` appended,
 * and a refusal is thrown as a `Failure` tagged `Io`.
 */
export interface FileSystem {
  /** How many bytes of text to read at a time. It changes no result. */
  readonly bufferBytes?: number
  /**
   * A user's path or URL in absolute form, separated by `/`, with no `/` at the end unless it is a root.
   * Throws `Unsupported` for a scheme that it does not serve. Glob characters mean nothing to it.
   */
  readonly resolve: (path: string) => string
  /** Nothing where nothing exists, or could exist under such a name. */
  readonly stat: (path: string) => FileStatus | undefined
  readonly list: (folder: string) => ReadonlyArray<FolderEntry>
  readonly open: (path: string) => FileReader
  /** Makes a new file, in a folder that exists. */
  readonly create: (path: string) => FileWriter
  /** Moves a file or a folder in one step, to a name that is free. */
  readonly rename: (from: string, to: string) => void
  /** Removes a file or a whole folder, if it is there. */
  readonly remove: (path: string) => void
  /** Makes a folder, and those above it. */
  readonly mkdir: (path: string) => void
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
