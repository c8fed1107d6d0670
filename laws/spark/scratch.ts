import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** Lends `use` a supply of empty folders, and removes them afterwards. */
export const withFolders = async <A>(use: (newFolder: () => string) => A | Promise<A>): Promise<A> => {
  const root = mkdtempSync(join(tmpdir(), 'rdd-ts-jobs-'))
  try {
    return await use(() => mkdtempSync(join(root, 'folder-')))
  } finally {
    rmSync(root, { recursive: true, force: true })
  }
}
