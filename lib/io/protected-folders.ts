/** The folders of this machine that no save may replace, under whatever name a path reaches them. */
import { existsSync, realpathSync, statSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname } from 'node:path'
import { quietly } from './errors.js'

/** Links, bind mounts and disks that ignore case give one folder many paths. Some network disks have no inodes. */
const identityOf = (path: string): string => {
  const { dev, ino } = statSync(path, { bigint: true })
  return ino === 0n ? realpathSync.native(path) : `${dev}:${ino}`
}

const isAtOrAbove = (identity: string, path: string): boolean =>
  quietly(() => identityOf(path)) === identity || (dirname(path) !== path && isAtOrAbove(identity, dirname(path)))

const protectedFolders: Readonly<Record<string, () => string>> = {
  'the working directory': () => process.cwd(),
  'the home folder': homedir
}

/** What a message calls the protected folder that is at this path or below it. */
export const protectedFolderIn = (path: string): string | undefined => {
  if (!existsSync(path)) return undefined
  const identity = identityOf(path)
  return Object.keys(protectedFolders).find((name) => {
    // A process can outlive its working directory, have no home, or be kept out of a folder above either.
    const folder = quietly(protectedFolders[name])
    if (folder === undefined) return false
    return isAtOrAbove(identity, folder) || isAtOrAbove(identity, quietly(() => realpathSync.native(folder)) ?? folder)
  })
}
