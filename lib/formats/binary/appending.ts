import { reading } from '../../io/open.js'
import type { Appending } from '../appending.js'
import { SplitReader } from './split-reader.js'

/** For a format whose `readHeader` throws unless a file is of the kind that these options write. */
export const appendingByHeader = <Options>(
  readHeader: (source: SplitReader, options: Options) => unknown
): Appending<Options> => ({
  misfit: ({ fileSystem, files }, _, options) => {
    for (const file of files) {
      const split = { file, start: 0, end: file.size }
      const [_header] = reading(fileSystem, file, (reader) => [readHeader(new SplitReader(split, reader), options)])
      break
    }
    return undefined
  }
})
