import type { FileReader } from '../../algebra/host.js'
import type { ListedFile } from '../listing.js'
import type { Compression } from './compression.js'
import { gzip } from './gzip.js'

const compressions = { gzip } as const satisfies Record<string, Compression>

export type CompressionName = keyof typeof compressions

const SKIP_BYTES = 64 * 1024

export const compressionNamed = (name: CompressionName): Compression => compressions[name]

/** As in Hadoop, the name of a file says how it is compressed. */
export const compressionOf = (path: string): Compression | undefined =>
  Object.values(compressions).find(({ extension }) => path.toLowerCase().endsWith(extension))

export const isCompressed = ({ path, size }: ListedFile): boolean => size > 0 && compressionOf(path) !== undefined

/** Reads any file by uncompressed position. In a compressed one going back starts over, so it pays to read forward. */
export const decompressing = (file: ListedFile, reader: FileReader): FileReader['read'] => {
  const compression = isCompressed(file) ? compressionOf(file.path) : undefined
  if (compression === undefined) return reader.read
  let fill = compression.decompressor(file.path, reader)
  let reached = 0
  return (buffer, position) => {
    if (position < reached) [fill, reached] = [compression.decompressor(file.path, reader), 0]
    while (reached < position) {
      const skipped = fill(new Uint8Array(Math.min(SKIP_BYTES, position - reached)))
      if (skipped === 0) return 0
      reached += skipped
    }
    const count = fill(buffer)
    reached += count
    return count
  }
}
