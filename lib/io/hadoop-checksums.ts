/**
 * On a local disk Hadoop writes `.NAME.crc` beside each file: "crc", a zero, the size of a chunk, and the CRC-32 of
 * each chunk. Text files and SequenceFiles have no checksums of their own, so this is what shows a changed byte.
 */
import type { FileReader } from '../algebra/host.js'
import { readAt } from './files.js'
import { viewOf } from '../support/bytes.js'
import { corrupt } from './errors.js'
import { crc32 } from './crc32.js'
import type { ListedFile } from './listing.js'
import { nameOf } from './path.js'

const MAGIC = 0x63726300
const HEADER_BYTES = 8
const LARGEST_CHUNK = 1 << 24

/** A reader of `data` that checks what it reads against `sums`. */
export const verifying = (file: ListedFile, data: FileReader, sumsFile: ListedFile, sums: FileReader): FileReader => {
  const mismatch = (offset: number): never => {
    const cure = 'It is truncated or damaged; if it was changed on purpose, delete the checksum file.'
    throw corrupt(file.path, offset, `the file does not match its checksums in ${nameOf(sumsFile.path)}. ${cure}`)
  }
  const header = viewOf(readAt(sums, 0, HEADER_BYTES))
  const chunk = header.byteLength === HEADER_BYTES && header.getUint32(0) === MAGIC ? header.getUint32(4) : 0
  if (chunk === 0 || chunk > LARGEST_CHUNK) mismatch(0)
  const chunks = (sumsFile.size - HEADER_BYTES) / 4
  if (chunks !== Math.ceil(file.size / chunk)) mismatch(Math.min(file.size, Math.floor(chunks) * chunk))
  const read: FileReader['read'] = (buffer, position) => {
    const first = Math.floor(position / chunk)
    const count = Math.ceil((position + buffer.length) / chunk) - first
    const bytes = readAt(data, first * chunk, count * chunk)
    const expected = viewOf(readAt(sums, HEADER_BYTES + 4 * first, 4 * count))
    for (let i = 0; i * chunk < bytes.length; i++) {
      if (crc32(bytes.subarray(i * chunk, (i + 1) * chunk)) !== expected.getUint32(4 * i)) mismatch((first + i) * chunk)
    }
    const wanted = bytes.subarray(position - first * chunk).subarray(0, buffer.length)
    buffer.set(wanted)
    return wanted.length
  }
  return { read, close: data.close }
}
