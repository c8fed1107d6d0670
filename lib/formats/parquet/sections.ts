import { ByteReader } from '../../serialization/bytes.js'
import { type CompressionCodec, decompressPage } from './compression.js'
import { check } from './damage.js'
import type { PageHeader } from './page-header.js'
import type { LeafColumn } from './plan.js'
import { fromBitPacked } from './runs.js'

/** The bytes of a data page's repetition levels, its definition levels and its values. */
export const sectionsOf = (
  header: PageHeader,
  body: Uint8Array,
  column: LeafColumn,
  codec: CompressionCodec
): ReadonlyArray<Uint8Array> => {
  const { size, levelBytes, levelEncodings, isCompressed } = header
  const reader = new ByteReader(levelBytes === undefined ? decompressPage(codec, body, size) : body)
  const levels = [column.repetition, column.definition].map((highest, i) => {
    if (levelBytes !== undefined || highest === 0) return reader.take(levelBytes?.[i] ?? 0)
    if (levelEncodings?.[i] === 'BIT_PACKED') return fromBitPacked(reader, 32 - Math.clz32(highest), header.count)
    check(levelEncodings?.[i] === 'RLE', 'its levels cannot be read')
    return reader.take(reader.littleEndian(4))
  })
  const [before, rest] = [reader.position, reader.take(reader.remaining)]
  return [...levels, levelBytes !== undefined && isCompressed ? decompressPage(codec, rest, size - before) : rest]
}
