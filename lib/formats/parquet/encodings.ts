/** The values of a page, by hyparquet, once the page is known to be long enough for as many as it states. */
import type { DecodedArray, Encoding, ParquetType, SchemaElement } from 'hyparquet'
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from 'hyparquet/src/delta.js'
import { byteStreamSplit } from 'hyparquet/src/encoding.js'
import { readPlain } from 'hyparquet/src/plain.js'
import { viewOf } from '../../io/bytes.js'
import { sourceOf } from '../../io/compression/source.js'
import type { Values } from './conversion.js'
import { check } from './damage.js'
import { decodeRuns } from './runs.js'
import { varint } from './thrift.js'

/** The least that a value takes. */
const PLAIN_BYTES = { BOOLEAN: 1 / 8, INT32: 4, INT64: 8, INT96: 12, FLOAT: 4, DOUBLE: 8, BYTE_ARRAY: 4 }

const checkDeltaCount = (bytes: Uint8Array, count: number): void => {
  const source = sourceOf(bytes)
  const [perBlock, miniblocks, stated] = [varint(source), varint(source), varint(source)]
  check(
    stated === count && miniblocks <= perBlock && count <= 1 + perBlock * bytes.length,
    'a count of values is wrong'
  )
}

/** The `count` values of a page, as they are stored. */
export const decodeValues = (bytes: Uint8Array, encoding: Encoding, element: SchemaElement, count: number): Values => {
  if (count === 0) return []
  const { type_length: length = 0 } = element
  const type = element.type as ParquetType
  const reader = { view: viewOf(bytes), offset: 0 }
  const filled = <A>(values: A, decode: (from: typeof reader, count: number, into: A) => void): A => (
    decode(reader, count, values),
    values
  )
  if (encoding.startsWith('DELTA')) checkDeltaCount(bytes, count)
  const decode = (): DecodedArray => {
    if (encoding === 'PLAIN' || encoding === 'BYTE_STREAM_SPLIT') {
      const least = type === 'FIXED_LEN_BYTE_ARRAY' ? Math.max(length, 1) : PLAIN_BYTES[type]
      check(count * least <= bytes.length, 'it is too short for its values')
      return encoding === 'PLAIN'
        ? readPlain(reader, type, count, length)
        : byteStreamSplit(reader, count, type, length)
    }
    if (encoding === 'RLE' && type === 'BOOLEAN') return decodeRuns(bytes.subarray(4), 1, count)
    if (encoding === 'DELTA_BINARY_PACKED' && type.startsWith('INT')) {
      return filled(type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count), deltaBinaryUnpack)
    }
    if (encoding === 'DELTA_LENGTH_BYTE_ARRAY') return filled(new Array<Uint8Array>(count), deltaLengthByteArray)
    if (encoding === 'DELTA_BYTE_ARRAY') return filled(new Array<Uint8Array>(count), deltaByteArray)
    throw new Error(`the encoding ${encoding} is not read for ${type}`)
  }
  const values = decode()
  check(reader.offset <= bytes.length, 'a value runs past its end')
  return values
}
