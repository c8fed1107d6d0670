/** Gzip as a synchronous stream, which `node:zlib` does not offer. */
import * as pako from 'pako'
import { corrupt } from '../open.js'
import type { Compression } from './compression.js'

const GZIP_WINDOW = 15 + 16
const INPUT_BYTES = 64 * 1024

const decompressor: Compression['decompressor'] = (path, compressed) => {
  const stream = new pako.ZStream()
  pako.zlibInflateInit2(stream, GZIP_WINDOW)
  const input = new Uint8Array(INPUT_BYTES)
  stream.input = input
  let position = 0
  let betweenMembers = false
  const refill = (): boolean => {
    stream.next_in = 0
    stream.avail_in = compressed.read(input, position)
    position += stream.avail_in
    return stream.avail_in > 0
  }
  return (buffer) => {
    stream.output = buffer as Uint8Array<ArrayBuffer>
    stream.next_out = 0
    stream.avail_out = buffer.length
    while (stream.avail_out > 0) {
      if (stream.avail_in === 0 && !refill()) {
        if (betweenMembers) break
        throw corrupt(path, position, 'the gzip data stops short. The file is truncated: copy it again.')
      }
      if (betweenMembers && input[stream.next_in] === 0) {
        // Padding, as tape and block devices leave it.
        stream.next_in++
        stream.avail_in--
        continue
      }
      const status = pako.zlibInflate(stream, pako.Z_NO_FLUSH)
      betweenMembers = status === pako.Z_STREAM_END
      if (betweenMembers) pako.zlibInflateReset(stream)
      else if (status !== pako.Z_OK) {
        const cure = 'The file is damaged, or is named .gz but is not compressed.'
        throw corrupt(path, position - stream.avail_in, `this is not valid gzip data (${stream.msg}). ${cure}`)
      }
    }
    return stream.next_out
  }
}

const HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff)
const WINDOW_BYTES = 32 * 1024

/** Writes one gzip member. Each chunk is deflated by a call of its own, primed with the end of the one before. */
const compressor: Compression['compressor'] = (write) => {
  const zlib = process.getBuiltinModule('node:zlib')
  let checksum = 0
  let length = 0
  let dictionary: Uint8Array | undefined
  write(HEADER)
  return {
    write: (chunk) => {
      write(zlib.deflateRawSync(chunk, { dictionary, finishFlush: zlib.constants.Z_SYNC_FLUSH }))
      checksum = zlib.crc32(chunk, checksum)
      length += chunk.length
      dictionary = Uint8Array.from(chunk.subarray(-WINDOW_BYTES))
    },
    close: () => {
      const trailer = Buffer.alloc(8)
      trailer.writeUInt32LE(checksum, 0)
      trailer.writeUInt32LE(length % 2 ** 32, 4)
      write(Buffer.concat([zlib.deflateRawSync(''), trailer]))
    }
  }
}

export const gzip: Compression = { extension: '.gz', decompressor, compressor }
