import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'

const cacheFolder = join(__dirname, '..', '..', '.cache')

/**
 * A folder in the project's cache, made on first use. `make` works in a scratch folder and returns the one to keep.
 * That appears in one rename, so a second process at the same work never sees half of it.
 */
export const cached = (name: string, make: (scratch: string) => string): string => {
  const target = join(cacheFolder, name)
  if (existsSync(target)) return target
  mkdirSync(cacheFolder, { recursive: true })
  const scratch = mkdtempSync(`${target}.unfinished-`)
  try {
    renameSync(make(scratch), target)
  } catch (thrown) {
    if (!existsSync(target)) throw thrown
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
  return target
}
