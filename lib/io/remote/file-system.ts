/** This machine's disks, S3 and the web as one `FileSystem`. */
import { Failure } from '../../algebra/error.js'
import type { FileReader, FileStatus, FileSystem, FolderEntry, ObjectStore } from '../../algebra/host.js'
import { cutter } from '../cutter.js'
import { changed } from '../errors.js'
import { mounted } from '../mounted.js'
import { isOnWeb, parentOf } from '../path.js'
import { type Change, isServed, partSize, type Version } from './calls.js'

/** How one piece of synchronous work reaches the service. */
export interface Link {
  readonly stat: (path: string) => FileStatus | undefined
  readonly list: (folder: string) => ReadonlyArray<FolderEntry>
  /** `isListed` is false for a file of a commit's own, such as its journal. */
  readonly open: (file: Version, isListed: boolean) => FileReader
  readonly change: (call: Change) => void
  readonly pause?: (milliseconds: number) => void
}

const readOnly = (path: string): never => {
  throw new Failure({ _tag: 'Unsupported', message: `${path} can only be read. Save to a local path, or to s3://.` })
}

const storeOver = (link: () => Link, resolve: FileSystem['resolve']): ObjectStore => {
  const change = (call: Change): void => (isOnWeb(call[1]) ? readOnly(call[1]) : link().change(call))
  const moveAll: ObjectStore['moveAll'] = (moves) => {
    if (moves.length > 0) change(['move', parentOf(moves[0][1]), moves])
  }
  return {
    resolve,
    stat: (path) => link().stat(path),
    list: (folder) => link().list(folder),
    open: (path, listed) => {
      const status = listed ?? link().stat(path)
      if (status === undefined) throw changed(path)
      return link().open({ path, size: status.size, version: status.version }, listed !== undefined)
    },
    checksVersions: true,
    create: (path) =>
      cutter(
        partSize,
        (bytes) => change(['write', path, bytes]),
        (bytes) => change(['close', path, bytes])
      ),
    createAll: (files) => change(['createAll', files[0][0], files]),
    pause: (milliseconds) => link().pause?.(milliseconds),
    rename: (from, to) => moveAll([[from, to]]),
    moveAll,
    remove: (path) => change(['remove', path]),
    removeAll: (paths) => change(['removeAll', paths[0], paths]),
    mkdir: (path) => change(['mkdir', path]),
    realPath: (path) => (isOnWeb(path) ? readOnly(path) : path)
  }
}

/** `link` gives that of the work that is running. */
export const withRemoteFiles = (link: () => Link, resolve: FileSystem['resolve']): FileSystem =>
  mounted(storeOver(link, resolve), isServed, isServed)
