/** Short cuts over any `FileSystem`. */
import type { FileReader, FileStatus, FileSystem, FileWriter } from '../algebra/host.js'
import { isOnWeb } from './path.js'

/** What Hadoop assumes of a local disk, and we of any file system that does not say. */
export const BLOCK_SIZE = 32 * 1024 * 1024

/** For a folder that has no status of its own, as in an object store. */
export const FOLDER: FileStatus = { kind: 'folder', size: 0, modified: 0, blockSize: BLOCK_SIZE }

/** Whether anything is at a path. */
export const exists = (fileSystem: FileSystem, path: string): boolean => fileSystem.stat(path) !== undefined

/** The names in a folder that are wanted. None, where there is no folder. */
export const namesIn = (
  fileSystem: FileSystem,
  folder: string,
  wanted: (name: string) => boolean = () => true
): ReadonlyArray<string> =>
  fileSystem.stat(folder)?.kind === 'folder'
    ? fileSystem
        .list(folder, wanted)
        .map(({ name }) => name)
        .filter(wanted)
    : []

/** Comes short only at the end of the file. */
export const readAt = (reader: Pick<FileReader, 'read'>, position: number, length: number): Uint8Array => {
  const bytes = new Uint8Array(length)
  return bytes.subarray(0, reader.read(bytes, position))
}

/** Makes a new file in one go. */
export const writeFile = (
  fileSystem: FileSystem,
  path: string,
  content: string | ((write: FileWriter['write']) => void) = ''
): void => {
  const writer = fileSystem.create(path)
  try {
    if (typeof content !== 'string') content(writer.write)
    else if (content !== '') writer.write(new TextEncoder().encode(content))
  } finally {
    writer.close()
  }
}

/** The text of a small file. Nothing, where there is none. */
export const readFile = (fileSystem: FileSystem, path: string): string | undefined => {
  const status = fileSystem.stat(path)
  if (status?.kind !== 'file') return undefined
  const reader = fileSystem.open(status.storedAt ?? path)
  try {
    return new TextDecoder().decode(readAt(reader, 0, status.size))
  } finally {
    reader.close()
  }
}

/** Makes the store of these paths forget its answers, if it keeps any. */
export const askAfresh = (fileSystem: FileSystem, paths: ReadonlyArray<string>): void =>
  paths
    .filter((path) => !isOnWeb(path))
    .map((path) => fileSystem.objectStoreAt?.(path))
    .find(Boolean)
    ?.pause?.(0)
