/** A walk over Thrift's compact protocol. hyparquet allocates the length that a list states, so this goes first. */
import { Truncated, type Source } from '../../io/compression/source.js'

const [BYTE, DOUBLE, BINARY, LIST, STRUCT] = [3, 7, 8, 9, 12]
const DEEPEST = 32

/** An unsigned integer of seven bits to the byte, lowest first. */
export const varint = (source: Source): number => {
  for (let value = 0, weight = 1; weight <= 2 ** 63; weight *= 128) {
    const byte = source.byte()
    value += (byte & 0x7f) * weight
    if (byte < 0x80) return value
  }
  throw new Error('a number has too many digits')
}

const skip = (source: Source, type: number, depth: number): void => {
  if (depth > DEEPEST) throw new Error('metadata is nested too deeply')
  if (type === STRUCT) {
    for (let field = source.byte(); (field & 15) !== 0; field = source.byte()) {
      if (field >> 4 === 0) varint(source)
      // A boolean is all in the field's own byte.
      if ((field & 15) >= BYTE) skip(source, field & 15, depth + 1)
    }
  } else if (type === LIST) {
    const head = source.byte()
    for (let left = head >> 4 === 15 ? varint(source) : head >> 4; left > 0; left--) skip(source, head & 15, depth + 1)
  } else if (type === BINARY || type === DOUBLE) {
    const length = type === DOUBLE ? 8 : varint(source)
    if (length > source.remaining) throw new Truncated()
    source.position += length
  } else if (type <= BYTE) source.byte()
  else if (type < DOUBLE) varint(source)
  else throw new Error('metadata has a value of an unknown type')
}

/** The bytes of the next struct, all of whose lengths are true. */
export const takeStruct = (source: Source): Uint8Array => {
  const start = source.position
  skip(source, STRUCT, 0)
  const end = source.position
  source.position = start
  return source.take(end - start)
}
