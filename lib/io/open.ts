import { isFailure } from '../algebra/error.js'
import type { FileReader, FileSystem } from '../algebra/host.js'
import { changed } from './errors.js'
import { verifying } from './hadoop-checksums.js'
import type { ListedFile } from './listing.js'

const requireUnchanged = (fileSystem: FileSystem, file: ListedFile): void => {
  if (fileSystem.objectStoreAt?.(file.path)?.checksVersions === true) return
  const now = fileSystem.stat(file.storedAt ?? file.path)
  const versioned = now?.version !== undefined && file.version !== undefined
  const same = now?.size === file.size && (versioned ? now.version === file.version : now.modified === file.modified)
  if (!same) throw changed(file.path)
}

/** A read fills its buffer unless it reaches the listed size. */
const openListed = (fileSystem: FileSystem, file: ListedFile): FileReader => {
  const reader = fileSystem.open(file.storedAt ?? file.path, file)
  return {
    read: (buffer, position) => {
      const wanted = Math.max(0, Math.min(buffer.length, file.size - position))
      for (let got = 0; got < wanted;) {
        const count = reader.read(buffer.subarray(got, wanted), position + got)
        if (count === 0) throw changed(file.path)
        got += count
      }
      return wanted
    },
    expect: reader.expect,
    close: reader.close
  }
}

/**
 * Streams from a file, and closes it however the stream ends. The stream fails if the file changed on the way, or does
 * not match Hadoop's checksums.
 */
export function* reading<A>(
  fileSystem: FileSystem,
  file: ListedFile,
  stream: (reader: FileReader) => Iterable<A>
): Generator<A, void> {
  let reader: FileReader | undefined
  try {
    const opened = (reader = openListed(fileSystem, file))
    // Only now, since another file could take the name between a look and the opening.
    requireUnchanged(fileSystem, file)
    const { checksums } = file
    yield* checksums === undefined
      ? stream(opened)
      : reading(fileSystem, checksums, (sums) => stream(verifying(file, opened, checksums, sums)))
    requireUnchanged(fileSystem, file)
  } catch (thrown) {
    // A file that was replaced on the way is neither damaged nor missing.
    if (isFailure(thrown) && thrown.error._tag !== 'FileChanged') requireUnchanged(fileSystem, file)
    throw thrown
  } finally {
    reader?.close()
  }
}
