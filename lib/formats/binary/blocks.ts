import { messageOf } from '../../algebra/error.js'
import type { Cursor } from './cursor.js'

const zlib = (): typeof import('node:zlib') => process.getBuiltinModule('node:zlib')

export type BlockCompression = 'zlib' | 'gzip'

/** zlib allocates its output by the chunk, and a record can be tiny. */
const chunkFor = (bytes: number): number => Math.min(Math.max(bytes, 256), 1 << 18)

export const compress = (compression: BlockCompression, bytes: Uint8Array): Uint8Array =>
  zlib()[compression === 'zlib' ? 'deflateSync' : 'gzipSync'](bytes, { chunkSize: chunkFor(bytes.length) })

interface Inflated {
  readonly buffer: Buffer
  readonly engine: { readonly bytesWritten: number }
}

/** Stops as soon as the output is over `limit`. */
export const decompress = (cursor: Cursor, compression: BlockCompression, bytes: Buffer, limit: number): Buffer => {
  const options = { info: true, maxOutputLength: Math.max(limit, 1), chunkSize: chunkFor(4 * bytes.length) }
  let inflated: Inflated
  try {
    inflated = zlib()[compression === 'zlib' ? 'inflateSync' : 'gunzipSync'](bytes, options) as unknown as Inflated
  } catch (thrown) {
    if ((thrown as { readonly code?: string }).code === 'ERR_BUFFER_TOO_LARGE') return cursor.tooLarge()
    return cursor.fail(`compressed data does not unpack (${messageOf(thrown)})`)
  }
  // zlib ignores what follows its stream, and that could be whole records behind a wrong length.
  if (inflated.engine.bytesWritten !== bytes.length) cursor.fail('compressed data is shorter than its length says')
  return inflated.buffer.length > limit ? cursor.tooLarge() : inflated.buffer
}

/** The most that `size` bytes can take once compressed. */
export const compressedBound = (size: number): number => size + (size >>> 10) + 1024
