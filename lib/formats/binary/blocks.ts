import { decompressBlock } from '../../io/compression/blocks.js'
import type { Compression } from '../../io/compression/compression.js'
import { problemOf } from '../../io/compression/file.js'
import type { SplitReader } from './split-reader.js'

/** Stops as soon as the output is over `limit`. */
export const decompress = (source: SplitReader, compression: Compression, bytes: Buffer, limit: number): Buffer => {
  let block: Uint8Array | undefined
  try {
    block = decompressBlock(compression, bytes, limit)
  } catch (thrown) {
    return source.fail(`compressed data does not unpack (${problemOf(thrown)})`)
  }
  return block === undefined ? source.tooLarge() : Buffer.from(block.buffer, block.byteOffset, block.length)
}

/** The most that `size` bytes can take once compressed. Snappy adds the most. */
export const compressedBound = (size: number): number => size + Math.ceil(size / 6) + 1024
