/** A file system in memory, for tests and browsers. It also holds URLs such as `s3a://bucket/key`. */
import type { FileStatus, FileSystem, Host } from '../algebra/host.js'
import { expecting, type Problem } from '../support/arguments.js'
import { concatBytes } from '../support/bytes.js'
import { isRecord } from './commit/part-records.js'
import { ioFailure } from './errors.js'
import { BLOCK_SIZE, FOLDER } from './files.js'
import { child, isRemote, isRoot, nameOf, parentOf, withoutFileScheme } from './path.js'

declare const opaque: unique symbol

/** Files in memory. Make it with `FileSystem.memory`. */
export interface MemoryFileSystem {
  readonly [opaque]: true
}

/** The option of the interpreters that run on the calling thread. */
export interface FileSystemOptions {
  /** Reads and saves files in a `FileSystem.memory`, and leaves the disk alone. */
  readonly fileSystem?: MemoryFileSystem
}

/** Relative paths start here. */
const WORKING_DIRECTORY = '/memory'

interface File {
  bytes: Uint8Array
  readonly modified: number
}

type Folder = Map<string, File | Folder>

const ORIGIN = /^[a-z][a-z\d+.-]+:(?:\/\/[^/]*)?/i

const originOf = (path: string): string => (isRemote(path) ? (ORIGIN.exec(path)?.[0] ?? '') : '')

const resolve = (given: string): string => {
  const path = withoutFileScheme(given)
  const origin = originOf(path)
  const absolute = origin !== '' || path.startsWith('/') ? path.slice(origin.length) : child(WORKING_DIRECTORY, path)
  const names: Array<string> = []
  for (const name of absolute.split('/')) {
    if (name === '..') names.pop()
    else if (name !== '' && name !== '.') names.push(name)
  }
  return `${origin}/${names.join('/')}`
}

const reasons = { ENOENT: 'it does not exist', EEXIST: 'it exists', ENOTDIR: 'it is not a folder' } as const

const refuse = (verb: string, file: string, code: keyof typeof reasons): never => {
  throw ioFailure(file, code, `cannot ${verb} ${file}: ${reasons[code]}.`)
}

const statusOf = (entry: File | Folder): FileStatus =>
  entry instanceof Map
    ? FOLDER
    : { kind: 'file', size: entry.bytes.length, modified: entry.modified, blockSize: BLOCK_SIZE }

const overRoots = (roots: Map<string, Folder>): FileSystem => {
  // A counter stands in for the time, so that a file saved again always counts as changed.
  let clock = 0
  const find = (path: string): File | Folder | undefined => {
    if (isRoot(path)) return roots.get(path) ?? roots.set(path, new Map()).get(path)
    const parent = find(parentOf(path))
    return parent instanceof Map ? parent.get(nameOf(path)) : undefined
  }
  const folderAt = (verb: string, path: string): Folder => {
    const entry = find(path)
    return entry instanceof Map ? entry : refuse(verb, path, entry === undefined ? 'ENOENT' : 'ENOTDIR')
  }
  const add = (verb: string, path: string, entry: File | Folder): void => {
    if (find(path) !== undefined) refuse(verb, path, 'EEXIST')
    folderAt('write into', parentOf(path)).set(nameOf(path), entry)
  }
  const remove = (path: string): void => {
    if (find(path) !== undefined) folderAt('remove from', parentOf(path)).delete(nameOf(path))
  }
  const mkdir = (path: string): void => {
    if (find(path) instanceof Map) return
    mkdir(parentOf(path))
    add('make the folder', path, new Map())
  }
  return {
    resolve,
    stat: (path) => {
      const entry = find(path)
      return entry === undefined ? undefined : statusOf(entry)
    },
    list: (folder) => Array.from(folderAt('list', folder), ([name, entry]) => ({ ...statusOf(entry), name })),
    open: (path) => {
      const entry = find(path)
      const { bytes } = entry === undefined || entry instanceof Map ? refuse('open', path, 'ENOENT') : entry
      return {
        read: (buffer, position) => {
          const piece = bytes.subarray(position, position + buffer.length)
          buffer.set(piece)
          return piece.length
        },
        close: () => undefined
      }
    },
    create: (path) => {
      const file: File = { bytes: new Uint8Array(0), modified: ++clock }
      const chunks: Array<Uint8Array> = []
      add('create', path, file)
      return {
        write: (bytes) => void chunks.push(new Uint8Array(bytes)),
        close: () => void (file.bytes = concatBytes(chunks))
      }
    },
    rename: (from, to) => {
      add('move to', to, find(from) ?? refuse('move', from, 'ENOENT'))
      remove(from)
    },
    remove,
    removeIfEmpty: (folder) => {
      const entry = find(folder)
      if (entry instanceof Map && entry.size === 0) remove(folder)
    },
    mkdir
  }
}

// Registered symbols, so that another copy of the library accepts the value.
const files = Symbol.for('rdd-ts/FileSystem')

interface Inside {
  readonly [files]: { readonly fileSystem: FileSystem; readonly roots: Map<string, Folder> }
}

const inside = (memory: MemoryFileSystem): Inside[typeof files] => (memory as unknown as Inside)[files]

/** A new file system with copies of these files. */
export const memoryFileSystem = (initial: Iterable<readonly [string, Uint8Array]>): MemoryFileSystem => {
  const roots = new Map<string, Folder>()
  const fileSystem = overRoots(roots)
  fileSystem.mkdir(WORKING_DIRECTORY)
  for (const [name, bytes] of initial) {
    const path = resolve(name)
    fileSystem.mkdir(parentOf(path))
    const writer = fileSystem.create(path)
    writer.write(bytes)
    writer.close()
  }
  return Object.freeze({ [files]: { fileSystem, roots } }) as unknown as MemoryFileSystem
}

const filesUnder = (path: string, entry: File | Folder): ReadonlyArray<readonly [string, Uint8Array]> =>
  entry instanceof Map
    ? [...entry].flatMap(([name, inner]) => (isRecord(name) ? [] : filesUnder(child(path, name), inner)))
    : [
        [
          path.startsWith(`${WORKING_DIRECTORY}/`) ? path.slice(WORKING_DIRECTORY.length + 1) : path,
          entry.bytes.slice()
        ]
      ]

/** A copy of every file but the records of parts, in the order of their paths. */
export const contentsOf = (memory: MemoryFileSystem): ReadonlyMap<string, Uint8Array> =>
  new Map(
    [...inside(memory).roots].flatMap(([root, all]) => filesUnder(root, all)).sort(([a], [b]) => (a < b ? -1 : 1))
  )

const isMemory = (value: unknown): value is MemoryFileSystem =>
  typeof value === 'object' && value !== null && files in value

/** Checks the option `fileSystem`. */
export const fileSystemProblem = ({ fileSystem }: FileSystemOptions): Problem =>
  expecting(fileSystem === undefined || isMemory(fileSystem), 'fileSystem', 'made by FileSystem.memory', fileSystem)

/** The host, with the file system that the options name, if they name one. */
export const hostWith = (host: Host, { fileSystem }: FileSystemOptions): Host =>
  isMemory(fileSystem)
    ? {
        cores: host.cores,
        fileSystem: inside(fileSystem).fileSystem,
        get processes() {
          return host.processes
        }
      }
    : host
