import { reading } from '../../io/open.js'
import { portableValue } from '../../support/portable.js'
import { Batches } from '../../support/runs.js'
import { appendingByHeader } from '../binary/appending.js'
import { SplitReader } from '../binary/split-reader.js'
import { syncedSplits } from '../binary/sync.js'
import type { Format } from '../format.js'
import { chosenCompression } from '../options.js'
import type { Decoding } from '../rows.js'
import { decodeFailure } from '../validation.js'
import { readHeader } from './layout.js'
import type { ObjectFileOptions, SaveAsObjectFileOptions } from './options.js'
import { readObjects } from './read.js'
import { writeObjects } from './write.js'

type Options = ObjectFileOptions & Pick<Decoding, 'codec'>

function* decodedBlocks(
  source: SplitReader,
  { codec, classes = {} }: Options
): Generator<ReadonlyArray<unknown>, void> {
  for (const { records, preceding } of readObjects(source, classes)) {
    yield records.map((record, i) => {
      const result = codec.decode(record)
      if (result._tag === 'Right') return result.right
      throw decodeFailure(`record ${preceding + i + 1} of ${source.split.file.path}`, result.left)
    })
  }
}

/** Object files, which keep any records with their types. */
export const objectFormat = portableValue<Format<Options, SaveAsObjectFileOptions>>('formats/object', {
  splits: syncedSplits,
  read: (fileSystem, split, options) =>
    new Batches(
      reading(fileSystem, split.file, (reader) =>
        decodedBlocks(new SplitReader(split, reader, options.maxRecordBytes), options)
      )
    ),
  appending: /* @__PURE__ */ appendingByHeader(readHeader),
  write: (records, options, write) =>
    writeObjects(records, { classes: options.classes ?? {}, compression: chosenCompression(options) }, write)
})
