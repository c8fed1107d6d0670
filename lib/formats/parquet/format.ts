import { reading } from '../../io/open.js'
import { portableValue } from '../../support/portable.js'
import { Batches } from '../../support/runs.js'
import type { Format, Pieces } from '../format.js'
import { limitsOf } from '../limits.js'
import { DEFAULT_MAX_RECORD_BYTES } from '../options.js'
import type { Decoding } from '../rows.js'
import { parquetAppending } from './appending.js'
import type { RowGroup } from './footer.js'
import { batchSizeOf, ValueCounts } from './limits.js'
import type { ParquetFileOptions } from './options.js'
import { rowWriting } from './partitioned.js'
import { extentsOf, type FileScan, readByColumn, readByRow } from './read.js'
import { narrowSplit, type ParquetSplit, parquetSplits, planOf } from './splits.js'
import { head, rowLayout, tail, writeGroups, type WriteOptions, type Written } from './write.js'

const pieces: Pieces<WriteOptions, Written> = {
  write: writeGroups,
  frame: (all, options) => ({ head: head(), tail: tail(all, options) })
}

/** Parquet files. */
export const parquetFormat = portableValue<Format<ParquetFileOptions & Decoding, WriteOptions, ParquetSplit>>(
  'formats/parquet',
  {
    partitionFolders: true,
    splits: (input, options) => parquetSplits(input, options.schema, limitsOf(options)),
    constantsOf: (_, split, { schema }) => planOf(split, schema).constants,
    narrow: (_, split, { schema }, { condition }) => (condition ? narrowSplit(split, schema, condition) : split),
    read: (fileSystem, split, options, warn, request) => {
      const { schema, maxRecordBytes: limit = DEFAULT_MAX_RECORD_BYTES } = options
      const batches = <A>(read: (scan: FileScan, group: RowGroup) => Iterable<A>): Iterable<A> =>
        reading(fileSystem, split.file, function* (reader) {
          const [{ path }, { row }] = [split.file, planOf(split, schema)]
          const counts = new ValueCounts(path, limitsOf(options).valuesPerRecord, row)
          const file = { path, reader, limit, batchSize: batchSizeOf(row), counts, warn }
          const scan: FileScan = { file, row, schema, request }
          reader.expect?.(split.groups.flatMap((group) => extentsOf(scan, group, read === readByColumn)))
          for (const group of split.groups) yield* read(scan, group)
        })
      return new Batches(batches(readByRow), batches(readByColumn))
    },
    check: (options) => void rowLayout(options),
    extension: '.parquet',
    pieces,
    rows: rowWriting,
    appending: parquetAppending,
    *write(records, options, write, warn) {
      let size = 0
      write(head())
      const summary = yield* writeGroups(
        records,
        options,
        (bytes) => {
          size += bytes.length
          write(bytes)
        },
        warn
      )
      write(tail([{ summary, size }], options))
    }
  }
)
