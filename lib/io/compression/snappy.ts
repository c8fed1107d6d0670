import { snappyCompressor, snappyUncompressor } from 'hysnappy'
import { once } from '../../support/once.js'
import { inPieces, type WritableCompression } from './compression.js'
import { encodeBlock, readBlocks } from './hadoop-blocks.js'

/** Three bytes copy at most 64. */
const HIGHEST_RATIO = 22

/** Compressed, it still fits the 256 KiB buffer of Hadoop's reader. */
const BLOCK_BYTES = 128 * 1024

const statedLength = (block: Uint8Array): number => {
  const last = block.subarray(0, 5).findIndex((byte) => byte < 0x80)
  return last < 0 ? Infinity : block.subarray(0, last + 1).reduceRight((length, byte) => length * 128 + (byte & 127), 0)
}

let uncompress: ReturnType<typeof snappyUncompressor> | undefined

/** One block of snappy with no framing, as Parquet stores it. */
export const decompressRawSnappy = (block: Uint8Array, most: number): Uint8Array => {
  const length = statedLength(block)
  if (length > Math.min(most, HIGHEST_RATIO * block.length)) throw new Error('a block states a wrong length')
  if (length === 0) return new Uint8Array(0)
  // A WebAssembly instance that has failed is not used again.
  const instance = uncompress ?? snappyUncompressor()
  uncompress = undefined
  const bytes = instance(block, length)
  uncompress = instance
  return bytes
}

const compressor = once(() => snappyCompressor())

/** Makes one block with no framing. */
export const compressRawSnappy = (bytes: Uint8Array): Uint8Array =>
  bytes.length === 0 ? Uint8Array.of(0) : compressor()(bytes)

/** Snappy in Hadoop's framing. */
export const snappy: WritableCompression = {
  name: 'snappy',
  extensions: ['.snappy'],
  hadoopCodecs: ['SnappyCodec'],
  decompress: (source) => readBlocks(source, decompressRawSnappy),
  compressor: (write) => inPieces(BLOCK_BYTES, (bytes) => encodeBlock(bytes, compressRawSnappy))(write)
}
