/**
 * On a local disk Hadoop writes `.NAME.crc` beside each file: "crc", a zero, the size of a chunk, and the CRC-32 of
 * each chunk. A SequenceFile has no checksums of its own, so this is what shows a changed or missing record.
 */
import type { FileReader, FileSystem } from '../algebra/host.js'
import { crc32 } from './crc32.js'
import type { ListedFile } from './listing.js'
import { corrupt, reading } from './open.js'
import { child, nameOf, parentOf } from './path.js'

const MAGIC = 0x63726300
const HEADER_BYTES = 8
const LARGEST_CHUNK = 1 << 24

const readAt = (reader: FileReader, position: number, length: number): Buffer => {
  const bytes = Buffer.allocUnsafeSlow(length)
  return bytes.subarray(0, reader.read(bytes, position))
}

const verifying = (file: ListedFile, data: FileReader, sumsFile: ListedFile, sums: FileReader): FileReader => {
  const mismatch = (offset: number): never => {
    const cure = 'It is truncated or damaged; if it was changed on purpose, delete the checksum file.'
    throw corrupt(file.path, offset, `the file does not match its checksums in ${nameOf(sumsFile.path)}. ${cure}`)
  }
  const header = readAt(sums, 0, HEADER_BYTES)
  const chunk = header.length === HEADER_BYTES && header.readUInt32BE(0) === MAGIC ? header.readUInt32BE(4) : 0
  if (chunk === 0 || chunk > LARGEST_CHUNK) mismatch(0)
  const chunks = (sumsFile.size - HEADER_BYTES) / 4
  if (chunks !== Math.ceil(file.size / chunk)) mismatch(Math.min(file.size, Math.floor(chunks) * chunk))
  const read: FileReader['read'] = (buffer, position) => {
    const first = Math.floor(position / chunk)
    const count = Math.ceil((position + buffer.length) / chunk) - first
    const bytes = readAt(data, first * chunk, count * chunk)
    const expected = readAt(sums, HEADER_BYTES + 4 * first, 4 * count)
    for (let i = 0; i * chunk < bytes.length; i++) {
      if (crc32(bytes.subarray(i * chunk, (i + 1) * chunk)) !== expected.readUInt32BE(4 * i)) {
        mismatch((first + i) * chunk)
      }
    }
    return bytes.subarray(position - first * chunk).copy(buffer)
  }
  return { read, close: data.close }
}

/** Like `reading`, and checks what is read against the checksum file, if there is one. */
export const readingChecked = <A>(
  fileSystem: FileSystem,
  file: ListedFile,
  stream: (reader: FileReader) => Iterable<A>
): Iterable<A> =>
  reading(fileSystem, file, (data) => {
    const path = child(parentOf(file.path), `.${nameOf(file.path)}.crc`)
    const status = fileSystem.stat(path)
    if (status?.kind !== 'file') return stream(data)
    const sumsFile = { ...status, path }
    return reading(fileSystem, sumsFile, (sums) => stream(verifying(file, data, sumsFile, sums)))
  })
