import type { FileSystem } from '../../algebra/host.js'
import { portableValue } from '../../support/portable.js'
import type { Format } from '../format.js'
import { type Decoding, elementsOf } from '../rows.js'
import { type FileSplit, splitsByFile } from '../splits.js'
import { csvSplits } from './blocks.js'
import { type CsvLayout, findLayout } from './layout.js'
import type { CsvFileOptions, SaveAsCsvFileOptions } from './options.js'
import { rowsOf } from './rows.js'
import { writeCsv } from './write.js'

type Options = CsvFileOptions & Decoding

interface CsvSplit extends FileSplit {
  /** Nothing, for a file that is blank. */
  readonly layout: CsvLayout | undefined
}

const withLayout = (
  fileSystem: FileSystem,
  splits: ReadonlyArray<FileSplit>,
  options: Options
): ReadonlyArray<CsvSplit> => {
  const layout = splits.length === 0 ? undefined : findLayout(fileSystem, splits[0].file, options.codec, options)
  const aligned = layout === undefined ? splits : csvSplits(fileSystem, splits, layout.dialect, layout.origin)
  return aligned.map((split) => ({ ...split, layout }))
}

export const csvFormat = portableValue<Format<Options, SaveAsCsvFileOptions<never>, CsvSplit>>('formats/csv', {
  splits: (input, options) => splitsByFile(input).flatMap((splits) => withLayout(input.fileSystem, splits, options)),
  read: (fileSystem, { layout, ...split }, options) =>
    layout === undefined
      ? []
      : elementsOf('csvFile', options.onBadRow, rowsOf(fileSystem, split, layout, options.codec, options)),
  write: (records, options, write) => writeCsv(records as Iterable<never>, options, write)
})
