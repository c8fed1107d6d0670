/** Hadoop's integers of variable length: one byte from -112 up, else a byte for sign and size and then the digits. */
import type { ByteWriter } from '../../serialization/bytes.js'

const signed = (byte: number): number => (byte << 24) >> 24

/** How many bytes the integer takes in all. */
export const vintSize = (firstByte: number): number => {
  const first = signed(firstByte)
  return first >= -112 ? 1 : first >= -120 ? -111 - first : -119 - first
}

/** The caller has made sure of `vintSize` bytes. */
export const vintAt = (bytes: Uint8Array, at: number): number => {
  const first = signed(bytes[at])
  if (first >= -112) return first
  let magnitude = 0
  for (let i = 1; i < vintSize(first); i++) magnitude = magnitude * 256 + bytes[at + i]
  return first >= -120 ? magnitude : -1 - magnitude
}

const digitsOf = (length: number): number => (length < 128 ? 0 : (39 - Math.clz32(length)) >> 3)

/** Writes a length. More `digits` than it needs spell the same number. */
export const writeVint = (writer: ByteWriter, length: number, digits = digitsOf(length)): void => {
  writer.byte(digits === 0 ? length : -112 - digits)
  for (let i = digits - 1; i >= 0; i--) writer.byte(length >>> (8 * i))
}
