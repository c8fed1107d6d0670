/** The commit of a save where a rename is one step: on a local disk, on HDFS and in memory. */
import { invalidData } from '../algebra/error.js'
import type { Committer, FileSystem, StagedFile, Staging } from '../algebra/host.js'
import { checksumFileOf, child, nameOf, parentOf } from './path.js'
import { exists, fileExists, quietly, requireStaging, setAsideIn, stagingsIn, stagingsOf } from './staging.js'

const OWNER = 'owner-'

/** Puts back a target that a save left missing when it stopped between its two renames. */
const restore = (fileSystem: FileSystem, target: string, folder: string): void => {
  const previous = exists(fileSystem, target) ? undefined : setAsideIn(fileSystem, folder)
  if (previous !== undefined) fileSystem.rename(previous, target)
}

const isAbandoned = (fileSystem: FileSystem, folder: string): boolean =>
  fileSystem
    .list(folder)
    .some(({ name }) => name.startsWith(OWNER) && fileSystem.owners?.isDead(name.slice(OWNER.length)) === true)

/** Undoes what dead saves left beside a target, before a new save needs their space. */
export const recover = (fileSystem: FileSystem, target: string): void => {
  for (const folder of stagingsOf(fileSystem, target)) restore(fileSystem, target, folder)
  for (const folder of stagingsIn(fileSystem, parentOf(target))) {
    quietly(() => {
      if (isAbandoned(fileSystem, folder) && setAsideIn(fileSystem, folder) === undefined) fileSystem.remove(folder)
    })
  }
}

/** The folder whose name says which process owns a staging folder. */
export const ownerMarkIn = ({ owners }: FileSystem, folder: string): string =>
  owners === undefined ? folder : child(folder, OWNER + owners.current())

const isOneFile = (files: ReadonlyArray<StagedFile>): boolean => files.at(0)?.name === ''

const assemble = (fileSystem: FileSystem, next: string, files: ReadonlyArray<StagedFile>): void => {
  if (isOneFile(files)) return fileSystem.rename(files[0].path, next)
  for (const folder of new Set([next, ...files.map(({ name }) => parentOf(child(next, name)))])) {
    // Where case is ignored, as on macOS, the parts of `k=a` would replace those of `k=A`.
    if (exists(fileSystem, folder)) {
      throw invalidData(`this file system cannot tell the folder ${nameOf(folder)} from another one of the same save.`)
    }
    fileSystem.mkdir(folder)
  }
  for (const { path, name } of files) fileSystem.rename(path, child(next, name))
  fileSystem.create(child(next, '_SUCCESS')).close()
}

const swap = (fileSystem: FileSystem, { target, folder }: Staging, isFile: boolean): void => {
  const next = child(folder, 'next')
  quietly(() => fileSystem.copyPermissions?.(target, next))
  if (fileSystem.stat(target)?.kind === 'file') {
    fileSystem.remove(checksumFileOf(target))
    if (isFile && fileSystem.replace?.(next, target) === true) return
  }
  fileSystem.rename(target, child(folder, 'previous'))
  fileSystem.rename(next, target)
}

/** Assembles the output in the staging folder, and renames it into place. */
export const renameCommitter = (fileSystem: FileSystem): Committer => ({
  commit: (staging, files) => {
    const { target, folder, overwrite } = staging
    const next = child(folder, 'next')
    requireStaging(fileSystem, staging)
    assemble(fileSystem, next, files)
    if (!overwrite && exists(fileSystem, target)) throw fileExists(target)
    // Other saves to this target are dead or have lost the race. Moved whole, they can never commit half of themselves.
    const others = stagingsOf(fileSystem, target).filter((other) => other !== folder)
    for (const other of others) quietly(() => fileSystem.rename(other, child(folder, nameOf(other))))
    if (overwrite && exists(fileSystem, target)) swap(fileSystem, staging, isOneFile(files))
    else fileSystem.rename(next, target)
    quietly(() => fileSystem.remove(folder))
  },
  abort: ({ target, folder }) => {
    restore(fileSystem, target, folder)
    fileSystem.remove(folder)
  }
})
