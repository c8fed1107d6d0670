import { portableValue } from '../../support/portable.js'
import type { Format } from '../format.js'
import { type Decoding, elementsOf } from '../rows.js'
import { splitsByFile } from '../splits.js'
import type { TextFileOptions } from '../text/options.js'
import { writeLines } from '../text/write.js'
import type { SaveAsJsonLinesFileOptions } from './options.js'
import { jsonRows } from './read.js'
import { toJson } from './stringify.js'

export const jsonLinesFormat = portableValue<Format<TextFileOptions & Decoding, SaveAsJsonLinesFileOptions<never>>>(
  'formats/jsonLines',
  {
    splits: (input) => splitsByFile(input).flat(),
    read: (fileSystem, split, options) =>
      elementsOf(
        'jsonLinesFile',
        options.onBadRow,
        jsonRows(fileSystem, split, options),
        jsonRows(fileSystem, split, options)
      ),
    write: (records, { codec }, write) =>
      writeLines(records as Iterable<never>, codec === undefined ? toJson : (a) => toJson(codec.encode(a)), write)
  }
)
