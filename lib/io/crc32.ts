import { once } from '../support/once.js'
import { nodeZlib } from './node-zlib.js'

const table = once(() =>
  Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0)
    return remainder
  })
)

/** What a browser uses. */
export const portableCrc32 = (bytes: Uint8Array, before = 0): number => {
  const remainders = table()
  return ~bytes.reduce((crc, byte) => remainders[(crc ^ byte) & 0xff] ^ (crc >>> 8), ~before) >>> 0
}

/** `before` is the checksum of the bytes that came first. */
export const crc32 = (bytes: Uint8Array, before = 0): number =>
  bytes.length === 0 ? before : (nodeZlib()?.crc32 ?? portableCrc32)(bytes, before)
