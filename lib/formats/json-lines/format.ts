import { portableValue } from '../../support/portable.js'
import { rowEncoder } from '../elements.js'
import type { Format } from '../format.js'
import { jsonReaders } from '../json/compiled.js'
import { toJson } from '../json/stringify.js'
import { elementsOf, type Rows } from '../rows.js'
import { splitsByFile } from '../splits.js'
import { compiledRows } from '../text/compiled.js'
import { byLine } from '../text/framing.js'
import { type RowReading, withinHeap } from '../text/options.js'
import { type ByteBlock, lineBlocks, textOf } from '../text/records.js'
import { readingText, type TextFile } from '../text/text-file.js'
import { writeLines } from '../text/write.js'
import { jsonLinesAppending } from './appending.js'
import { constantsOf } from './folders.js'
import type { SaveAsJsonLinesFileOptions } from './options.js'
import { linesIn } from './read.js'

/** Files with a JSON value on each line. */
export const jsonLinesFormat = portableValue<Format<RowReading, SaveAsJsonLinesFileOptions<never>>>(
  'formats/jsonLines',
  {
    partitionFolders: true,
    splits: (input) => splitsByFile(input).flat(),
    constantsOf,
    read: (fileSystem, split, options, warn, request) => {
      const { file } = split
      const { decode, readerFor } = jsonReaders('jsonLinesFile', file, options, warn, request)
      const general =
        (text: TextFile) =>
        (block: ByteBlock): Rows<unknown> =>
          linesIn(file.path, decode, textOf(text, block))
      const plain = readingText(fileSystem, file, withinHeap(options), function* (text) {
        for (const block of lineBlocks(text, split)) yield general(text)(block)
      })
      const compiled = readingText(fileSystem, file, withinHeap(options), (text) =>
        compiledRows(text, lineBlocks(text, split), byLine, readerFor(text), general(text))
      )
      return elementsOf('jsonLinesFile', options, request, plain, compiled)
    },
    write: (records, { codec }, write, warn) => {
      const encode = rowEncoder(codec, warn)
      return writeLines(records, codec === undefined ? toJson : (record) => toJson(encode(record)), write)
    },
    appending: jsonLinesAppending,
    rows: (options, _columns, warn) => ({
      toRow: rowEncoder(options.codec, warn),
      options: { ...options, codec: undefined }
    })
  }
)
