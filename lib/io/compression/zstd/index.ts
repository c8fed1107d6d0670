/** Zstandard (RFC 8878). fzstd reads it. Node writes it from 22.15, and `encode.ts` before that and in a browser. */
import { nodeZlib } from '../../node-zlib.js'
import { inPieces, type WritableCompression } from '../compression.js'
import { readFrames } from './decode.js'
import { encodeFrame } from './encode.js'

const FRAME_BYTES = 1 << 20

/** `ZSTD_c_checksumFlag`. */
const WITH_CHECKSUM = { params: { 201: 1 } }

interface NativeZstd {
  readonly zstdCompressSync?: (bytes: Uint8Array, options: object) => Uint8Array
}

const frameOf = (bytes: Uint8Array): Uint8Array =>
  (nodeZlib() as NativeZstd | undefined)?.zstdCompressSync?.(bytes, WITH_CHECKSUM) ?? encodeFrame(bytes)

/** Writes frames of 1 MiB, each with a checksum. */
export const zstd: WritableCompression = {
  name: 'zstd',
  extensions: ['.zst', '.zstd'],
  signature: /^28b52ffd/,
  hadoopCodecs: ['ZStandardCodec'],
  decompress: readFrames,
  compressor: (write) => inPieces(FRAME_BYTES, frameOf)(write),
  compressBlock: (bytes) => (bytes.length <= 8 * FRAME_BYTES ? frameOf(bytes) : undefined)
}
