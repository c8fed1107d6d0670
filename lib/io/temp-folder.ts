/** Temporary files that other threads and processes open by name, and that so cannot be unlinked at once. */
import { mkdtempSync, readdirSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { spillFailure } from './block-file.js'
import { quietly } from './errors.js'
import { localFileSystem } from './local-file-system.js'
import { processOwners } from './owners.js'

const OWNED = /^rdd-ts-([\w-]+)\.\w{6}$/

const removeLeftovers = (tempDir: string): void => {
  for (const name of readdirSync(tempDir)) {
    const owner = OWNED.exec(name)?.[1]
    // It may be another user's.
    if (owner !== undefined && processOwners.isDead(owner)) quietly(() => localFileSystem.remove(join(tempDir, name)))
  }
}

/** A new folder that only this user can open. Those that dead processes left beside it are removed. */
export const makeTempFolder = (tempDir: string = tmpdir()): string => {
  try {
    removeLeftovers(tempDir)
    return localFileSystem.resolve(mkdtempSync(join(tempDir, `rdd-ts-${processOwners.current()}.`)))
  } catch (cause) {
    throw spillFailure(tempDir, cause)
  }
}
