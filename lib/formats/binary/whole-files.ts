import { readAt } from '../../io/files.js'
import type { ListedFile } from '../../io/listing.js'
import { reading } from '../../io/open.js'
import { portableValue } from '../../support/portable.js'
import { tooLarge } from '../errors.js'
import type { InputFormat } from '../format.js'
import { DEFAULT_MAX_RECORD_BYTES, type ReadOptions } from '../options.js'
import { groupFiles } from '../splits.js'

/** A pair of path and bytes for each file. */
export const wholeFileFormat = portableValue<InputFormat<ReadOptions, ReadonlyArray<ListedFile>>>('formats/wholeFile', {
  splits: groupFiles,
  *read(fileSystem, files, { maxRecordBytes = DEFAULT_MAX_RECORD_BYTES }) {
    for (const file of files) {
      const { path, size } = file
      const cure = 'Raise maxRecordBytes, or leave the file out.'
      if (size > maxRecordBytes)
        throw tooLarge(path, 0, `${path} has ${size} bytes, and a record can have ${maxRecordBytes}. ${cure}`)
      const [bytes] = [...reading(fileSystem, file, (reader) => [readAt(reader, 0, size)])]
      yield [path, bytes]
    }
  }
})
