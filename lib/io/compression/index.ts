import type { FileReader } from '../../algebra/host.js'
import { hexOf } from '../../support/hex.js'
import { once } from '../../support/once.js'
import { readAt } from '../files.js'
import type { ListedFile } from '../listing.js'
import { bzip2 } from './bzip2.js'
import type { Compression, WritableCompression } from './compression.js'
import { decompressingFile } from './file.js'
import { lz4 } from './lz4.js'
import { cannotRead, HEAD_BYTES, refuseOtherFormats, signedAs } from './signatures.js'
import { snappy } from './snappy.js'
import { deflate, gzip } from './zlib.js'
import { zip } from './zip.js'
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

const endsInAny = (path: string, extensions: ReadonlyArray<string> = []): boolean =>
  extensions.some((extension) => path.toLowerCase().endsWith(extension))

/** As in Hadoop, the name of a file says how it is compressed. */
export const compressionOf = (path: string): Compression | undefined =>
  compressions.find(({ extensions }) => endsInAny(path, extensions))

const suggestedBy = (path: string): Compression | undefined =>
  [gzip, deflate, zip].find(({ otherExtensions }) => endsInAny(path, otherExtensions))

/** A file of no bytes is empty, whatever its name. */
export const isCompressed = ({ path, size }: ListedFile): boolean =>
  size > 0 && (compressionOf(path) ?? suggestedBy(path)) !== undefined

/**
 * Reads any file by uncompressed position. In a compressed one going back starts over, so it pays to read forward.
 * Archives, and compressions that are not read, are refused by name.
 */
export const decompressing = (file: ListedFile, reader: FileReader): FileReader['read'] => {
  const { path } = file
  const opened = once(() => {
    if (!isCompressed(file)) return reader.read
    const head = readAt(reader, 0, HEAD_BYTES)
    const suggested = suggestedBy(path)
    const compression =
      compressionOf(path) ?? (suggested?.signature?.test(hexOf(head)) === true ? suggested : undefined)
    if (compression === undefined) return reader.read
    const others = compressions.filter((other) => other !== compression)
    if (suggested === undefined) refuseOtherFormats(path, head, others, false)
    return decompressingFile(compression, file, reader)
  })
  let checked = false
  return (buffer, position) => {
    const read = opened()
    if (checked || position > 0) return read(buffer, position)
    checked = true
    const count = read(buffer, 0)
    const head = buffer.length >= HEAD_BYTES ? buffer.subarray(0, count) : readAt({ read }, 0, HEAD_BYTES)
    const inner = read === reader.read ? undefined : signedAs(head, compressions)
    if (inner !== undefined)
      throw cannotRead(path, `it is compressed twice, with ${inner.name} data inside. Unpack it once`)
    refuseOtherFormats(path, head.subarray(0, HEAD_BYTES), compressions, true)
    return count
  }
}
