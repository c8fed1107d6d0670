import * as fs from 'node:fs'
import { basename, dirname, isAbsolute, resolve, sep } from 'node:path'
import { Failure, messageOf } from '../algebra/error.js'
import type { FileStatus, FileSystem, FolderEntry } from '../algebra/host.js'
import { quietly } from './errors.js'
import { BLOCK_SIZE } from './files.js'
import { processOwners } from './owners.js'
import { child, isRemote, withoutFileScheme, withoutSecrets } from './path.js'
import { protectedFolderIn } from './protected-folders.js'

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

const toLocalPath = (path: string): string => {
  if (!isRemote(path)) return withoutFileScheme(path)
  const orSpark = /^s3/i.test(path) ? ' or rdd-ts/Spark' : ''
  const cure = /^(?:s3a?|https?):/i.test(path)
    ? `, and a synchronous run cannot wait for it. Run the job with Lazy.runAsync, or on rdd-ts/Parallel${orSpark}.`
    : '. Run the job on rdd-ts/Spark, which reads and writes through Hadoop.'
  throw new Failure({ _tag: 'Unsupported', message: `${withoutSecrets(path)} is not on this machine${cure}` })
}

/** Linux allows as many. */
const MOST_LINKS = 40

// Not `realpath`: the link may point to a target that has yet to be made.
const followLinks = (path: string, followed = 0): string => {
  if (statusOf(path) === undefined || !fs.lstatSync(path).isSymbolicLink()) return path
  if (followed === MOST_LINKS) throw Object.assign(new Error('its symbolic links form a cycle'), { code: 'ELOOP' })
  const text = fs.readlinkSync(path)
  const linked = isAbsolute(text) ? text : child(fs.realpathSync.native(dirname(path)), text)
  // Only the system knows where `..` leads after another link.
  const folder = fs.existsSync(dirname(linked)) ? fs.realpathSync.native(dirname(linked)) : dirname(linked)
  return followLinks(resolve(folder, basename(linked)).replaceAll(sep, '/'), followed + 1)
}

const copyPermissions = (from: string, to: string): void => {
  const [old, made] = [fs.statSync(from), fs.statSync(to)]
  const bits = old.mode & 0o7777
  // A save has to write into its own folders. Whoever may read a file may enter the folder that replaces it.
  const forFolder = 0o700 | (old.isDirectory() ? bits : bits | ((bits & 0o444) >> 2))
  const forFile = old.isDirectory() ? bits & 0o666 : bits
  // Only a member of a group may give it a file.
  quietly(() => fs.chownSync(to, process.getuid?.() === 0 ? old.uid : made.uid, old.gid))
  fs.chmodSync(to, made.isDirectory() ? forFolder : forFile)
}

/** This machine's disks. A file is synced before it counts as written. */
export const localFileSystem: FileSystem = {
  resolve: (path) => resolve(toLocalPath(path)).replaceAll(sep, '/'),
  stat: statusOf,
  list: (folder, wanted) =>
    io('list', folder, () => fs.readdirSync(folder)).flatMap((name) => {
      if (wanted?.(name) === false) return []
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
    let isEmpty = true
    return {
      write: (bytes) => {
        isEmpty = false
        io('write', path, () => fs.writeFileSync(descriptor, bytes))
      },
      close: () =>
        io('write', path, () => {
          try {
            if (!isEmpty) fs.fsyncSync(descriptor)
          } finally {
            fs.closeSync(descriptor)
          }
        })
    }
  },
  rename: (from, to) => io('move', from, () => fs.renameSync(from, to)),
  remove: (path) => io('remove', path, () => fs.rmSync(path, { recursive: true, force: true, maxRetries: 3 })),
  // It fails if the folder has entries, or is gone already.
  removeIfEmpty: (folder) => quietly(() => fs.rmdirSync(folder)),
  mkdir: (path) => void io('make the folder', path, () => fs.mkdirSync(path, { recursive: true })),
  replace: (from, to) => io('move', from, () => (fs.renameSync(from, to), true)),
  realPath: (path) => io('look at', path, () => followLinks(path)),
  protectedFolderIn: (path) => io('look at', path, () => protectedFolderIn(path)),
  copyPermissions: (from, to) => io('set the permissions of', to, () => copyPermissions(from, to)),
  owners: processOwners
}
