import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Failure, messageOf } from '../algebra/error.js'
import { type Classes, decodeBlock, encodePage } from '../serialization/index.js'
import type { Page } from '../serialization/page.js'

/** Room on disk for pages that do not fit in memory. It touches the disk only once it is used. */
export interface Scratch {
  /** Writes a page, and gives the way to read it back. */
  readonly spill: (page: Page) => () => Page
  /** Frees the disk. Pages that are spilled later start a new file. */
  readonly close: () => void
}

const OWNER_ONLY = 0o600

let files = 0

/** A new file that only this user can open. Its name need not be secret, since an existing file is never opened. */
export const createTemporary = (folder: string): { readonly path: string; readonly descriptor: number } => {
  const path = join(folder, `rdd-ts-${process.pid}-${Math.random().toString(36).slice(2)}-${files++}.spill`)
  return { path, descriptor: openSync(path, 'wx+', OWNER_ONLY) }
}

/**
 * The file is unlinked as soon as it is open, so that the system frees it however the process ends: a synchronous run
 * could not react to Ctrl-C.
 */
export const openUnlinked = (folder: string): number => {
  const { path, descriptor } = createTemporary(folder)
  unlinkSync(path)
  return descriptor
}

/** The error for a spill that the system refused. */
export const spillFailure = (folder: string, cause: unknown): Failure => {
  const message = `cannot spill to ${folder}: ${messageOf(cause)}. Set tempDir to a folder with room, or raise memoryLimit.`
  return new Failure({ _tag: 'Io', message, file: folder, code: (cause as NodeJS.ErrnoException).code, cause })
}

/** Makes no file until the first spill. */
export const openScratch = (tempDir: string | undefined, classes: Classes): Scratch => {
  let descriptor: number | undefined
  let size = 0

  const onDisk = (work: (file: number) => void): void => {
    const folder = tempDir ?? tmpdir()
    try {
      work((descriptor ??= openUnlinked(folder)))
    } catch (cause) {
      throw spillFailure(folder, cause)
    }
  }

  const loader = (position: number, length: number) => (): Page => {
    const bytes = Buffer.allocUnsafeSlow(length)
    onDisk((file) => {
      if (readSync(file, bytes, 0, length, position) < length) throw new Error('the file has been cut short')
    })
    return decodeBlock(bytes, classes)
  }

  return {
    spill: (page) => {
      const bytes = encodePage(page, classes)
      onDisk((file) => {
        for (let done = 0; done < bytes.length;) done += writeSync(file, bytes, done, bytes.length - done, size + done)
      })
      size += bytes.length
      return loader(size - bytes.length, bytes.length)
    },
    close: () => {
      if (descriptor !== undefined) closeSync(descriptor)
      descriptor = undefined
      size = 0
    }
  }
}
