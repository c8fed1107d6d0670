/**
 * Atomic saves. A save works in a hidden folder beside its target:
 *
 *     .out.saving-ID/part-00000-ID   what each attempt wrote
 *     .out.saving-ID/next/           the committed attempts and _SUCCESS, which one rename turns into the target
 *     .out.saving-ID/previous        what the target held, from just before that rename
 */
import { Failure, invalidArgument } from '../algebra/error.js'
import type { FileSystem, FileWriter } from '../algebra/host.js'
import { child, isRoot, nameOf, parentOf } from './path.js'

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

/** Leaves room for the rest within the 255 bytes of a name. */
const LONGEST_NAME = 200

const crypto = (): typeof import('node:crypto') => process.getBuiltinModule('node:crypto')

const uniqueId = (): string => crypto().randomBytes(8).toString('hex')

const prefixOf = (target: string): string => {
  const name = nameOf(target)
  return `.${Buffer.byteLength(name) > LONGEST_NAME ? crypto().hash('sha256', name) : name}.saving-`
}

const stagingsOf = (fileSystem: FileSystem, target: string): ReadonlyArray<string> => {
  const [parent, prefix] = [parentOf(target), prefixOf(target)]
  if (fileSystem.stat(parent)?.kind !== 'folder') return []
  return fileSystem
    .list(parent)
    .filter(({ name }) => name.startsWith(prefix) && /^[\da-f]{16}$/.test(name.slice(prefix.length)))
    .map(({ name }) => child(parent, name))
}

const exists = (fileSystem: FileSystem, path: string): boolean => fileSystem.stat(path) !== undefined

const isMidSwap = (fileSystem: FileSystem, folder: string): boolean =>
  exists(fileSystem, child(folder, 'previous')) && exists(fileSystem, child(folder, 'next'))

/** No file system swaps two folders in one step. Where a save died between the two, this is the missing target. */
export const displacedCopyOf = (fileSystem: FileSystem, target: string): string | undefined => {
  const folder = stagingsOf(fileSystem, target).find((staging) => isMidSwap(fileSystem, staging))
  return folder === undefined ? undefined : child(folder, 'previous')
}

const restore = (fileSystem: FileSystem, target: string): void => {
  const displaced = exists(fileSystem, target) ? undefined : displacedCopyOf(fileSystem, target)
  if (displaced !== undefined) fileSystem.rename(displaced, target)
}

const refuseExisting = (fileSystem: FileSystem, { target, overwrite }: Staging): void => {
  if (overwrite || !exists(fileSystem, target)) return
  throw new Failure({
    _tag: 'FileExists',
    file: target,
    message: `${target} already exists. Choose another path, or set { overwrite: true } to replace it.`
  })
}

const requireStaging = (fileSystem: FileSystem, { target, folder }: Staging): void => {
  if (exists(fileSystem, folder)) return
  throw new Failure({
    _tag: 'Io',
    file: folder,
    code: 'ENOENT',
    message:
      `the working folder ${folder} is not there. Either another save to ${target} finished first, ` +
      'or this machine does not share that file system with the driver.'
  })
}

const quietly = (cleanUp: () => void): void => {
  try {
    cleanUp()
  } catch {
    // What stays behind is hidden, and the next save to this target removes it.
  }
}

export const beginSave = (fileSystem: FileSystem, path: string, overwrite: boolean): Staging => {
  const target = fileSystem.resolve(path)
  const staging = { target, overwrite, folder: child(parentOf(target), prefixOf(target) + uniqueId()) }
  restore(fileSystem, target)
  refuseExisting(fileSystem, staging)
  if (isRoot(target) || child(fileSystem.resolve('.'), '').startsWith(child(target, ''))) {
    throw invalidArgument(`a save would replace all of ${target}, where this program runs. Name a folder inside it.`)
  }
  fileSystem.mkdir(child(staging.folder, 'next'))
  return staging
}

/** Writes one attempt at a partition. `fill` gets the function that appends bytes. */
export const writePart = (
  fileSystem: FileSystem,
  staging: Staging,
  partition: number,
  extension: string,
  fill: (write: FileWriter['write']) => void
): StagedPart => {
  const name = `part-${String(partition).padStart(5, '0')}${extension}`
  const path = child(staging.folder, `${name}-${uniqueId()}`)
  requireStaging(fileSystem, staging)
  const writer = fileSystem.create(path)
  try {
    fill(writer.write)
  } catch (thrown) {
    quietly(writer.close)
    quietly(() => fileSystem.remove(path))
    throw thrown
  }
  writer.close()
  return { path, name }
}

export const commitSave = (fileSystem: FileSystem, staging: Staging, parts: ReadonlyArray<StagedPart>): void => {
  const { target, folder } = staging
  const next = child(folder, 'next')
  requireStaging(fileSystem, staging)
  for (const { path, name } of parts) fileSystem.rename(path, child(next, name))
  fileSystem.create(child(next, '_SUCCESS')).close()
  refuseExisting(fileSystem, staging)
  // Other saves to this target are dead or have lost the race. Moved whole, they can never commit half of themselves.
  const others = stagingsOf(fileSystem, target).filter((other) => other !== folder)
  for (const other of others) quietly(() => fileSystem.rename(other, child(folder, nameOf(other))))
  if (staging.overwrite && exists(fileSystem, target)) fileSystem.rename(target, child(folder, 'previous'))
  fileSystem.rename(next, target)
  quietly(() => fileSystem.remove(folder))
}

export const abortSave = (fileSystem: FileSystem, { target, folder }: Staging): void =>
  quietly(() => {
    if (isMidSwap(fileSystem, folder)) restore(fileSystem, target)
    fileSystem.remove(folder)
  })
