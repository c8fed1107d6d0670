/** Hadoop's file systems, reached through the JVM. HadoopFiles.scala is the other side. */
import { posix } from 'node:path'
import { Failure } from '../../algebra/error.js'
import type { FileSystem, FolderEntry } from '../../algebra/host.js'
import { localFileSystem } from '../../io/local-file-system.js'
import type { Channel, Message } from './wire.js'

const HADOOP_URL = /^(?!file:)([a-z][a-z\d+.-]+):\/\/([^/]*)(.*)$/is

const LARGEST_TRANSFER = 16 * 1024 * 1024
/** For a file system that reports no block size. It is what Hadoop assumes of a local disk. */
const BLOCK_SIZE = 32 * 1024 * 1024

const verbs = {
  stat: 'look at',
  list: 'list',
  open: 'open',
  read: 'read',
  create: 'create',
  write: 'write',
  close: 'close',
  rename: 'move',
  remove: 'remove',
  mkdir: 'make the folder'
}

const cures = new Map([
  ['ECONNREFUSED', ' Check the address, and that the file system is running.'],
  ['ENOSYS', " Give Spark this scheme's connector, for instance with conf: { 'spark.jars.packages': … }."]
])

interface Arguments {
  readonly handle?: number
  readonly position?: number
  readonly length?: number
  readonly bytes?: Uint8Array | string
}

const entriesIn = (answer: Message): ReadonlyArray<FolderEntry> =>
  answer.list(() => ({
    name: answer.string(),
    kind: answer.string() as FolderEntry['kind'],
    size: answer.number(),
    modified: answer.number(),
    blockSize: answer.number() || BLOCK_SIZE
  }))

const hadoopFileSystem = (channel: Channel): FileSystem => {
  const call = (name: keyof typeof verbs, file: string, given: Arguments = {}): Message => {
    const { handle = 0, position = 0, length = 0, bytes = '' } = given
    const answer = channel.ask('file', name, file, handle, position, length, bytes)
    if (answer.name === 'ok') return answer
    const [code, reason] = [answer.string(), answer.string()]
    const message = `cannot ${verbs[name]} ${file}: ${reason}.${cures.get(code) ?? ''}`
    throw new Failure({ _tag: 'Io', file, code, message })
  }
  return {
    resolve: (url) =>
      url.replace(
        HADOOP_URL,
        (_, scheme: string, authority: string, path: string) =>
          `${scheme.toLowerCase()}://${authority}${posix.resolve('/', path)}`
      ),
    stat: (path) => entriesIn(call('stat', path)).at(0),
    list: (folder) => entriesIn(call('list', folder)),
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
    rename: (from, to) => void call('rename', from, { bytes: to }),
    remove: (path) => void call('remove', path),
    mkdir: (path) => void call('mkdir', path)
  }
}

/** Plain paths and `file:` URLs are this machine's, as on every interpreter. All other schemes are Hadoop's. */
export const everyFileSystem = (channel: Channel): FileSystem => {
  const hadoop = hadoopFileSystem(channel)
  const at = (path: string): FileSystem => (HADOOP_URL.test(path) ? hadoop : localFileSystem)
  return {
    resolve: (path) => at(path).resolve(path),
    stat: (path) => at(path).stat(path),
    list: (folder) => at(folder).list(folder),
    open: (path) => at(path).open(path),
    create: (path) => at(path).create(path),
    rename: (from, to) => at(from).rename(from, to),
    remove: (path) => at(path).remove(path),
    mkdir: (path) => at(path).mkdir(path)
  }
}
