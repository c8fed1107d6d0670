import type { BinaryHost } from '../algebra/host/binary.js'
import { Cursor } from './binary/cursor.js'
import { readingChecked } from './binary/hadoop-checksums.js'
import { readObjects } from './binary/object-reader.js'
import { writeObjects } from './binary/object-writer.js'
import { readPairs } from './binary/sequence-reader.js'
import { writePairs } from './binary/sequence-writer.js'
import type { FileSystem } from './file-system.js'
import { reading } from './files/open.js'
import { writePart } from './files/staging.js'

/** SequenceFiles and object files on a file system. */
export const binaryHost = (fileSystem: FileSystem): BinaryHost => ({
  readPairs: (split, types, maxRecordBytes) =>
    readingChecked(fileSystem, split.file, (reader) => readPairs(new Cursor(split, reader, maxRecordBytes), types)),
  writePairs: (staging, partition, pairs, format) =>
    writePart(fileSystem, staging, partition, '', (write) => writePairs(pairs, format, write)),
  readObjects: (split, classes, maxRecordBytes) =>
    reading(fileSystem, split.file, (reader) => readObjects(new Cursor(split, reader, maxRecordBytes), classes)),
  writeObjects: (staging, partition, records, format) =>
    writePart(fileSystem, staging, partition, '', (write) => writeObjects(records, format, write))
})
