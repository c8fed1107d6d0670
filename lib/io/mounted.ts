import type { FileSystem, ObjectStore } from '../algebra/host.js'
import { localFileSystem } from './local-file-system.js'

/** This machine's disks, with the paths that `serves` picks in `store`. Of those, some cannot be committed by renaming. */
export const mounted = (
  store: ObjectStore,
  serves: (path: string) => boolean,
  isInObjectStore: (path: string) => boolean
): FileSystem => {
  const at = (path: string): FileSystem => (serves(path) ? store : localFileSystem)
  return {
    ...localFileSystem,
    resolve: (path) => at(path).resolve(path),
    stat: (path) => at(path).stat(path),
    list: (...args) => at(args[0]).list(...args),
    open: (path, listed) => at(path).open(path, listed),
    create: (path) => at(path).create(path),
    rename: (from, to) => at(from).rename(from, to),
    replace: (from, to) => at(from).replace?.(from, to) ?? false,
    remove: (path) => at(path).remove(path),
    removeIfEmpty: (folder) => at(folder).removeIfEmpty?.(folder),
    mkdir: (path) => at(path).mkdir(path),
    realPath: (path) => at(path).realPath?.(path) ?? path,
    protectedFolderIn: (path) => at(path).protectedFolderIn?.(path),
    copyPermissions: (from, to) => at(from).copyPermissions?.(from, to),
    objectStoreAt: (path) => (isInObjectStore(path) ? store : undefined)
  }
}
