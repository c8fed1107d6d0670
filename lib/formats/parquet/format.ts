import { reading } from '../../io/open.js'
import { portableValue } from '../../support/portable.js'
import { Batches } from '../../support/runs.js'
import type { Format, Pieces } from '../format.js'
import { DEFAULT_MAX_RECORD_BYTES } from '../options.js'
import type { Decoding } from '../rows.js'
import { compileBuilder } from './compiled.js'
import type { ParquetFileOptions } from './options.js'
import { type ParquetSplit, planOf, readGroup } from './read.js'
import { parquetSplits } from './splits.js'
import { head, type RowGroup, rowLayout, rowWriting, tail, writeGroups, type WriteOptions } from './write.js'

const pieces: Pieces<WriteOptions, ReadonlyArray<RowGroup>> = {
  write: writeGroups,
  frame: (all, options) => ({ head: head(), tail: tail(all, options) })
}

/** Parquet files. */
export const parquetFormat = portableValue<Format<ParquetFileOptions & Decoding, WriteOptions, ParquetSplit>>(
  'formats/parquet',
  {
    partitionFolders: true,
    splits: (input, { codec }) => parquetSplits(input, codec),
    read: (fileSystem, { file, schema, groups }, options) => {
      const { codec, maxRecordBytes: limit = DEFAULT_MAX_RECORD_BYTES } = options
      const batches = (isCompiled: boolean): Iterable<ReadonlyArray<unknown>> =>
        reading(fileSystem, file, function* (reader) {
          const plan = planOf(file, schema, codec)
          const build = isCompiled ? compileBuilder(options.schema, plan.row) : undefined
          for (const group of groups) yield* readGroup({ path: file.path, reader, limit }, group, plan, codec, build)
        })
      return new Batches(batches(false), batches(true))
    },
    check: (options) => void rowLayout(options),
    extension: '.parquet',
    pieces,
    rows: rowWriting,
    *write(records, options, write) {
      write(head())
      write(tail([{ summary: yield* writeGroups(records, options, write), size: 0 }], options))
    }
  }
)
