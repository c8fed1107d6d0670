/** The one file that holds a context's blocks once they outgrow memory. The driver opens it, and workers use it. */
import { closeSync, readSync, writeSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { openNameless, spillFailure } from '../../io/scratch.js'

export interface BlockFile {
  readonly folder: string
  /** Threads share descriptors. An error in its place matters only to a job that needs the disk. */
  readonly descriptor: number | { readonly error: unknown; readonly code: string | undefined }
  /** Shared, so that each writer can claim a range of its own. */
  readonly size: BigInt64Array
}

export const openBlockFile = (folder: string = tmpdir()): BlockFile => {
  const size = new BigInt64Array(new SharedArrayBuffer(8))
  try {
    return { folder, size, descriptor: openNameless(folder) }
  } catch (error) {
    // Structured cloning would drop the code.
    return { folder, size, descriptor: { error, code: (error as NodeJS.ErrnoException).code } }
  }
}

/** No task may be running: the system gives the descriptor's number to the next file that is opened. */
export const closeBlockFile = ({ descriptor }: BlockFile): void => {
  if (typeof descriptor === 'number') closeSync(descriptor)
}

/** Gives the position of the bytes. */
export const append = ({ folder, descriptor, size }: BlockFile, bytes: Uint8Array): number => {
  if (typeof descriptor !== 'number') {
    throw spillFailure(folder, Object.assign(descriptor.error as Error, { code: descriptor.code }))
  }
  const position = Number(Atomics.add(size, 0, BigInt(bytes.length)))
  try {
    for (let done = 0; done < bytes.length;) {
      done += writeSync(descriptor, bytes, done, bytes.length - done, position + done)
    }
  } catch (cause) {
    throw spillFailure(folder, cause)
  }
  return position
}

/** `undefined` if the bytes are not all there, or cannot be read. */
export const readAt = ({ descriptor }: BlockFile, position: number, length: number): Uint8Array | undefined => {
  const bytes = Buffer.allocUnsafeSlow(length)
  try {
    return readSync(descriptor as number, bytes, 0, length, position) === length ? bytes : undefined
  } catch {
    return undefined
  }
}
