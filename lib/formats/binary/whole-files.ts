import { Failure } from '../../algebra/error.js'
import { readAt } from '../../io/files.js'
import type { ListedFile } from '../../io/listing.js'
import { reading } from '../../io/open.js'
import { portableValue } from '../../support/portable.js'
import type { InputFormat } from '../format.js'
import { DEFAULT_MAX_RECORD_BYTES, type ReadOptions } from '../options.js'
import { groupFiles } from '../splits.js'

const tooLarge = ({ path, size }: ListedFile, limit: number): Failure =>
  new Failure({
    _tag: 'RecordTooLarge',
    file: path,
    offset: 0,
    message: `${path} has ${size} bytes, and a record can have ${limit}. Raise maxRecordBytes, or leave the file out.`
  })

/** A pair of path and bytes for each file. */
export const wholeFileFormat = portableValue<InputFormat<ReadOptions, ReadonlyArray<ListedFile>>>('formats/wholeFile', {
  splits: groupFiles,
  *read(fileSystem, files, { maxRecordBytes = DEFAULT_MAX_RECORD_BYTES }) {
    for (const file of files) {
      if (file.size > maxRecordBytes) throw tooLarge(file, maxRecordBytes)
      const [bytes] = [...reading(fileSystem, file, (reader) => [readAt(reader, 0, file.size)])]
      yield [file.path, bytes]
    }
  }
})
