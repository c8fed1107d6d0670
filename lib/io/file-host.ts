import type { FileHost, ListedFile, TextSettings } from '../algebra/host/files.js'
import type { FileSystem } from './file-system.js'
import { listFiles } from './files/listing.js'
import { reading } from './files/open.js'
import { abortSave, beginSave, commitSave } from './files/staging.js'
import { csvBlocks, csvHead, csvSplits } from './text/csv.js'
import { byLine } from './text/framing.js'
import { lineRange, textBlocks, wholeText } from './text/records.js'
import { CHUNK_BYTES, openText, type TextFile } from './text/text-file.js'
import { writeText } from './text/write-text.js'

/** The text formats on a file system. `chunkBytes` is how much is read at a time, and changes no result. */
export const fileHost = (fileSystem: FileSystem, chunkBytes = CHUNK_BYTES): FileHost => {
  const stream = <A>(file: ListedFile, settings: TextSettings, use: (text: TextFile) => Iterable<A>): Iterable<A> =>
    reading(fileSystem, file, (reader) => use(openText(file, reader, settings, chunkBytes)))
  const once = <A>(file: ListedFile, settings: TextSettings, use: (text: TextFile) => A): A =>
    [...stream(file, settings, (text) => [use(text)])][0]
  return {
    list: (paths) => listFiles(fileSystem, paths),
    lineBlocks: (split, settings) =>
      stream(split.file, settings, (text) => textBlocks(text, byLine, ...lineRange(text, split))),
    wholeText: (file, settings) => once(file, settings, (text) => wholeText(text, file)),
    csvHead: (file, dialect, skipLines) => stream(file, dialect, (text) => csvHead(text, dialect, skipLines)),
    csvSplits: (splits, dialect, origin) =>
      once(splits[0].file, dialect, (text) => csvSplits(text, splits, dialect, origin)),
    csvBlocks: (split, dialect) => stream(split.file, dialect, (text) => csvBlocks(text, split, dialect)),
    beginSave: (path, overwrite) => beginSave(fileSystem, path, overwrite),
    writeText: (staging, partition, text, gzip) => writeText(fileSystem, staging, partition, text, gzip),
    commitSave: (staging, parts) => commitSave(fileSystem, staging, parts),
    abortSave: (staging) => abortSave(fileSystem, staging)
  }
}
