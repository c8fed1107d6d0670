import type { ListedFile } from '../../io/listing.js'
import { detached } from '../../support/detach.js'
import { linesOf } from '../../support/lines.js'
import { portableValue } from '../../support/portable.js'
import { Batches } from '../../support/runs.js'
import type { Format, InputFormat } from '../format.js'
import { groupFiles, splitsByFile } from '../splits.js'
import type { SaveAsTextFileOptions, TextFileOptions } from './options.js'
import { lineBlocks, type TextBlock, wholeText } from './records.js'
import { showElement, showWith } from './show.js'
import { withText } from './text-file.js'
import { writeLines } from './write.js'

function* batches(blocks: Iterable<TextBlock>): Generator<ReadonlyArray<string>, void> {
  for (const { text } of blocks) yield linesOf(text).map(detached)
}

/** A record for each line. */
export const textFormat = portableValue<Format<TextFileOptions, SaveAsTextFileOptions<never>>>('formats/text', {
  splits: (input) => splitsByFile(input).flat(),
  read: (fileSystem, split, options) => new Batches(batches(lineBlocks(fileSystem, split, options))),
  write: (records, { show }, write) =>
    writeLines(records as Iterable<never>, show === undefined ? showElement : showWith(show), write)
})

/** A pair of path and text for each file. */
export const wholeTextFormat = portableValue<InputFormat<TextFileOptions, ReadonlyArray<ListedFile>>>(
  'formats/wholeText',
  {
    splits: groupFiles,
    *read(fileSystem, files, options) {
      for (const file of files) yield [file.path, withText(fileSystem, file, options, (text) => wholeText(text, file))]
    }
  }
)
