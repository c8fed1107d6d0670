import * as fs from 'node:fs'
import { resolve, sep } from 'node:path'
import { Failure, messageOf } from '../algebra/error.js'
import type { FileStatus, FileSystem, FolderEntry } from '../algebra/host.js'
import { child } from './path.js'

/** What Hadoop assumes of a local disk. */
const BLOCK_SIZE = 32 * 1024 * 1024

const ABSENT: ReadonlySet<unknown> = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE'])

const codeOf = (thrown: unknown): string | undefined => (thrown as NodeJS.ErrnoException).code

const refusal = (verb: string, file: string, cause: unknown): Failure =>
  new Failure({
    _tag: 'Io',
    file,
    code: codeOf(cause),
    cause,
    message: `cannot ${verb} ${file}: ${messageOf(cause).replace(/^Error: /, '')}.`
  })

const io = <A>(verb: string, file: string, call: () => A): A => {
  try {
    return call()
  } catch (thrown) {
    throw refusal(verb, file, thrown)
  }
}

const toStatus = (stats: fs.Stats): FileStatus => ({
  kind: stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'other',
  size: stats.size,
  modified: stats.mtimeMs,
  blockSize: BLOCK_SIZE
})

const statusOf = (path: string): Omit<FolderEntry, 'name'> | undefined => {
  let own: fs.Stats
  try {
    own = fs.lstatSync(path)
  } catch (thrown) {
    if (ABSENT.has(codeOf(thrown))) return undefined
    throw refusal('look at', path, thrown)
  }
  return own.isSymbolicLink() && fs.existsSync(path)
    ? { ...toStatus(io('look at', path, () => fs.statSync(path))), linked: true }
    : toStatus(own)
}

// `new URL` would take the `?` of a glob for a query, and the `#` of a name for a fragment.
const FILE_URL = /^file:(?:\/\/(?:localhost)?(?=\/)|(?!\/\/))(?:\/(?=[a-z]:\/))?/i

const unescapeUrl = (path: string): string =>
  path.replace(/(?:%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString())

const toLocalPath = (path: string): string => {
  if (FILE_URL.test(path)) return unescapeUrl(path.replace(FILE_URL, ''))
  if (!/^[a-z][a-z\d+.-]+:\/\//i.test(path)) return path
  throw new Failure({
    _tag: 'Unsupported',
    message: `${path} is not on this machine. Run the job on rdd-ts/Spark, which reads and writes through Hadoop.`
  })
}

export const localFileSystem: FileSystem = {
  resolve: (path) => resolve(toLocalPath(path)).replaceAll(sep, '/'),
  stat: statusOf,
  list: (folder) =>
    io('list', folder, () => fs.readdirSync(folder)).flatMap((name) => {
      const status = statusOf(child(folder, name))
      if (status !== undefined) return [{ ...status, name }]
      // Gone since the listing, unless its name is not UTF-8: that must not pass for absence.
      return name.includes('\ufffd') ? [{ name, kind: 'other', size: 0, modified: 0, blockSize: BLOCK_SIZE }] : []
    }),
  open: (path) => {
    const descriptor = io('open', path, () => fs.openSync(path, 'r'))
    return {
      read: (buffer, position) => io('read', path, () => fs.readSync(descriptor, buffer, 0, buffer.length, position)),
      close: () => io('close', path, () => fs.closeSync(descriptor))
    }
  },
  create: (path) => {
    const descriptor = io('create', path, () => fs.openSync(path, 'wx'))
    return {
      write: (bytes) => io('write', path, () => fs.writeFileSync(descriptor, bytes)),
      close: () =>
        io('write', path, () => {
          try {
            fs.fsyncSync(descriptor)
          } finally {
            fs.closeSync(descriptor)
          }
        })
    }
  },
  rename: (from, to) => io('move', from, () => fs.renameSync(from, to)),
  remove: (path) => io('remove', path, () => fs.rmSync(path, { recursive: true, force: true, maxRetries: 3 })),
  mkdir: (path) => void io('make the folder', path, () => fs.mkdirSync(path, { recursive: true }))
}
