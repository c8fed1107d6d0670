/** The files that a save writes into its staging folder. Each attempt has a name of its own. */
import { Failure } from '../../algebra/error.js'
import type { Content, FileSystem, FileWriter } from '../../algebra/host.js'
import { quietly } from '../errors.js'
import { writeFile } from '../files.js'
import { uniqueId } from '../names.js'
import { child } from '../path.js'
import { requireStaging, type StagedFile, type Staging } from './staging.js'

/** Writes one attempt at the file that will be called `name`. It pauses wherever `fill` does. */
export function* writingPart<Pause>(
  fileSystem: FileSystem,
  staging: Staging,
  name: string,
  fill: (write: FileWriter['write']) => Iterable<Pause>
): Generator<Pause, StagedFile> {
  const path = child(staging.folder, uniqueId())
  requireStaging(fileSystem, staging)
  const writer = fileSystem.create(path)
  let isComplete = false
  try {
    yield* fill(writer.write)
    isComplete = true
  } finally {
    if (!isComplete) for (const undo of [writer.close, () => fileSystem.remove(path)]) quietly(undo)
  }
  writer.close()
  return { path, name }
}

const COPY_BYTES = 1 << 20

const moveBytes = (fileSystem: FileSystem, piece: Content, write: FileWriter['write']): void => {
  if (!('path' in piece)) return write(piece)
  const { path, size } = piece
  const buffer = new Uint8Array(Math.min(size, COPY_BYTES))
  const reader = fileSystem.open(path)
  try {
    for (let position = 0; position < size;) {
      const count = reader.read(buffer, position)
      if (count === 0)
        throw new Failure({ _tag: 'Io', file: path, message: `${path} is shorter than its task wrote it.` })
      write(buffer.subarray(0, count))
      position += count
    }
  } finally {
    reader.close()
  }
  // So the save needs room for its output and one piece, and not for two outputs.
  fileSystem.remove(path)
}

/**
 * Writes files on the driver, each of its pieces end to end. A piece that is a file is used up. A store gets them in
 * one call, since the driver's step is run again for each call.
 */
export const stageFiles = (
  fileSystem: FileSystem,
  staging: Staging,
  files: ReadonlyArray<readonly [name: string, pieces: ReadonlyArray<Content>]>
): ReadonlyArray<StagedFile> => {
  if (files.length === 0) return []
  requireStaging(fileSystem, staging)
  const id = uniqueId()
  const staged = files.map(([name], index) => ({ path: child(staging.folder, `${id}-${index}`), name }))
  const contents = files.map(([, pieces], index) => [staged[index].path, pieces] as const)
  const createAll = fileSystem.objectStoreAt?.(staging.target)?.createAll
  if (createAll !== undefined) createAll(contents)
  else {
    for (const [path, pieces] of contents)
      writeFile(fileSystem, path, (write) => pieces.forEach((piece) => moveBytes(fileSystem, piece, write)))
  }
  return staged
}
