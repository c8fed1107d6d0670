/** Hadoop's file systems, reached through the JVM. HadoopFiles.scala is the other side. */
import { posix } from 'node:path'
import type { FileSystem, FolderEntry, Move, ObjectStore } from '../../algebra/host.js'
import { ioFailure } from '../../io/errors.js'
import { BLOCK_SIZE } from '../../io/files.js'
import { mounted } from '../../io/mounted.js'
import { parentOf } from '../../io/path.js'
import type { Channel, Message } from './wire.js'

/** `hdfs:/data` has no authority, and means the same as `hdfs:///data`. */
const HADOOP_URL = /^(?!file:)([a-z][a-z\d+.-]+):(?:\/\/([^/]*)|(?=\/))(.*)$/is

/** These rename a folder in one step, and keep blocks on the cluster's hosts. Any other may be an object store. */
export const isOnHdfs = (path: string): boolean => /^(?:hdfs|s?webhdfs|viewfs):/.test(path)

interface HadoopFileSystem extends ObjectStore {
  /** A `viewfs:` path is judged by what is mounted there. */
  readonly isInObjectStore: (path: string) => boolean
}

const LARGEST_TRANSFER = 16 * 1024 * 1024

const verbs = {
  stat: 'look at',
  locate: 'look at',
  list: 'list',
  open: 'open',
  read: 'read',
  create: 'create',
  write: 'write',
  close: 'close',
  rename: 'move',
  move: 'move files to',
  permit: 'copy the permissions of',
  remove: 'remove',
  mkdir: 'make the folder'
}

const cures = new Map([
  ['EACCES', ' Check the credentials that Hadoop is given, and what they allow.'],
  ['ENOTFOUND', ' Check the name of the host.'],
  ['ECONNREFUSED', ' Check the address, and that the file system is running.'],
  ['ENOSYS', " Give Spark this scheme's connector, for instance with conf: { 'spark.jars.packages': … }."]
])

interface Arguments {
  readonly handle?: number
  readonly position?: number
  readonly length?: number
  readonly bytes?: Uint8Array
  readonly moves?: ReadonlyArray<Move>
}

const entryIn = (answer: Message): FolderEntry => {
  const [name, kind] = [answer.string(), answer.string() as FolderEntry['kind']]
  const [size, modified, blockSize, etag] = [answer.number(), answer.number(), answer.number(), answer.string()]
  return { name, kind, size, modified, blockSize: blockSize || BLOCK_SIZE, version: etag || undefined }
}

/** A store may list times in milliseconds, and yet give whole seconds when asked about one file. */
const entriesIn = (answer: Message, isInObjectStore: boolean): ReadonlyArray<FolderEntry> =>
  answer
    .list(() => entryIn(answer))
    .map((entry) => (isInObjectStore ? { ...entry, modified: entry.modified - (entry.modified % 1000) } : entry))

const hadoopFileSystem = (channel: Channel): HadoopFileSystem => {
  const call = (name: keyof typeof verbs, file: string, given: Arguments = {}): Message => {
    const { handle = 0, position = 0, length = 0, bytes = '', moves = [] } = given
    const answer = channel.ask('file', name, file, handle, position, length, bytes, moves)
    if (answer.name === 'ok') return answer
    const [code, reason] = [answer.string(), answer.string()]
    const message = `cannot ${verbs[name]} ${file}: ${reason}.${cures.get(code) ?? ''}`
    throw ioFailure(file, code, message)
  }
  const mounts = new Map<string, string>()
  const located = (path: string): string => {
    if (!path.startsWith('viewfs:')) return path
    if (!mounts.has(path)) mounts.set(path, call('locate', path).string())
    return mounts.get(path) ?? path
  }
  const isInObjectStore = (path: string): boolean => HADOOP_URL.test(located(path)) && !isOnHdfs(located(path))
  return {
    isInObjectStore,
    resolve: (url) =>
      url.replace(
        HADOOP_URL,
        (_, scheme: string, authority: string | undefined, path: string) =>
          `${scheme.toLowerCase()}://${authority ?? ''}${posix.resolve('/', path)}`
      ),
    stat: (path) => entriesIn(call('stat', path), isInObjectStore(path)).at(0),
    list: (folder) => entriesIn(call('list', folder), isInObjectStore(folder)),
    open: (path) => {
      const handle = call('open', path).number()
      return {
        read: (buffer, position) =>
          call('read', path, { handle, position, length: Math.min(buffer.length, LARGEST_TRANSFER) })
            .bytes()
            .copy(buffer),
        close: () => void call('close', path, { handle })
      }
    },
    create: (path) => {
      const handle = call('create', path).number()
      return {
        write: (bytes) => {
          for (let at = 0; at < bytes.length; at += LARGEST_TRANSFER) {
            call('write', path, { handle, bytes: bytes.subarray(at, at + LARGEST_TRANSFER) })
          }
        },
        close: () => void call('close', path, { handle })
      }
    },
    rename: (from, to) => void call('rename', from, { moves: [[from, to]] }),
    moveAll: (moves) => {
      if (moves.length > 0) call('move', parentOf(moves[0][1]), { moves })
    },
    copyPermissions: (from, to) => void call('permit', from, { moves: [[from, to]] }),
    remove: (path) => void call('remove', path),
    mkdir: (path) => void call('mkdir', path)
  }
}

/** Plain paths and `file:` URLs are this machine's, as on every interpreter. All other schemes are Hadoop's. */
export const everyFileSystem = (channel: Channel, recordDelimiter: string | undefined): FileSystem => {
  const hadoop = hadoopFileSystem(channel)
  return { ...mounted(hadoop, (path) => HADOOP_URL.test(path), hadoop.isInObjectStore), recordDelimiter }
}
