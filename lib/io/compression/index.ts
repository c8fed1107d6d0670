import type { FileReader } from '../../algebra/host.js'
import { readAt } from '../bytes.js'
import type { ListedFile } from '../listing.js'
import { bzip2 } from './bzip2.js'
import type { Compression, WritableCompression } from './compression.js'
import { decompressingFile } from './file.js'
import { lz4 } from './lz4.js'
import { HEAD_BYTES, refuseOtherFormats } from './signatures.js'
import { snappy } from './snappy.js'
import { deflate, gzip } from './zlib.js'
import { zstd } from './zstd/index.js'

/** The compressions that saves can write. */
export type CompressionName = 'gzip' | 'zstd' | 'deflate' | 'snappy'

/** By the value of the option `compression`. */
export const writableCompressions: Readonly<Record<CompressionName, WritableCompression>> = {
  gzip,
  zstd,
  deflate,
  snappy
}

/** All that are read. */
export const compressions: ReadonlyArray<Compression> = [gzip, zstd, deflate, snappy, bzip2, lz4]

/** As in Hadoop, the name of a file says how it is compressed. */
export const compressionOf = (path: string): Compression | undefined =>
  compressions.find(({ extensions }) => extensions.some((extension) => path.toLowerCase().endsWith(extension)))

/** A file of no bytes is empty, whatever its name. */
export const isCompressed = ({ path, size }: ListedFile): boolean => size > 0 && compressionOf(path) !== undefined

/**
 * Reads any file by uncompressed position. In a compressed one going back starts over, so it pays to read forward.
 * Archives, and compressions that are not read, are refused by name.
 */
export const decompressing = (file: ListedFile, reader: FileReader): FileReader['read'] => {
  const compression = isCompressed(file) ? compressionOf(file.path) : undefined
  const read = compression === undefined ? reader.read : decompressingFile(compression, file, reader)
  let checked = false
  return (buffer, position) => {
    if (checked || position > 0) return read(buffer, position)
    checked = true
    const others = compressions.filter((other) => other !== compression)
    if (compression !== undefined) refuseOtherFormats(file.path, readAt(reader, 0, HEAD_BYTES), others, false)
    const count = read(buffer, 0)
    const head = buffer.length >= HEAD_BYTES ? buffer.subarray(0, count) : readAt({ read }, 0, HEAD_BYTES)
    refuseOtherFormats(file.path, head.subarray(0, HEAD_BYTES), compressions, true)
    return count
  }
}
