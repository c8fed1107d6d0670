/** A small Zstandard encoder. The libraries that can write the format are native addons, or start asynchronously. */
import { viewOf } from '../../bytes.js'
import { BitWriter, highestBit } from './bits.js'
import { MAGIC } from './decode.js'
import { writeLiterals } from './literals.js'
import { writeSequences } from './sequences.js'
import { Xxh64 } from './xxh64.js'

const BLOCK_BYTES = 128 * 1024
/** A shorter match costs more bits than its literals. */
const SHORTEST_MATCH = 6
/** One segment, whose size takes four bytes, and a checksum. */
const FRAME_FLAGS = 0b1010_0100
const [RAW_BLOCK, COMPRESSED_BLOCK] = [0, 2]

/** Takes the first match that it finds. `seen` has the last position of each hash, plus one. */
const compressBlock = (bytes: Uint8Array, start: number, end: number, seen: Int32Array): Uint8Array => {
  const view = viewOf(bytes)
  const shift = 32 - highestBit(seen.length)
  const literals = new Uint8Array(end - start)
  const sequences = new Int32Array((end - start) >> 1)
  let literalCount = 0
  let filled = 0
  let matchedTo = start
  for (let at = start; at < end;) {
    let length = 0
    let earlier = -1
    if (at + SHORTEST_MATCH <= end) {
      const hash = (Math.imul(view.getInt32(at), 0x9e3779b1) + Math.imul(view.getUint16(at + 4), 0x85ebca77)) >>> shift
      earlier = seen[hash] - 1
      seen[hash] = at + 1
      while (earlier >= 0 && at + length < end && bytes[earlier + length] === bytes[at + length]) length++
    }
    if (length < SHORTEST_MATCH) {
      literals[literalCount++] = bytes[at++]
      continue
    }
    sequences[filled++] = at - matchedTo
    sequences[filled++] = at - earlier
    sequences[filled++] = length
    matchedTo = at += length
  }
  const out = new BitWriter(2 * (end - start) + 32)
  writeLiterals(out, literals.subarray(0, literalCount))
  writeSequences(out, sequences.subarray(0, filled))
  return out.written
}

/** One frame, of at most 8 MiB. */
export const encodeFrame = (bytes: Uint8Array): Uint8Array => {
  const out = new BitWriter(bytes.length + 3 * Math.ceil(bytes.length / BLOCK_BYTES) + 16)
  const add32 = (n: number): void => [n & 0xffff, n >>> 16].forEach((half) => out.add(half, 16))
  add32(MAGIC)
  out.add(FRAME_FLAGS, 8)
  add32(bytes.length)
  const seen = new Int32Array(1 << Math.min(highestBit(bytes.length | 16), 17))
  for (let start = 0; start === 0 || start < bytes.length; start += BLOCK_BYTES) {
    const end = Math.min(start + BLOCK_BYTES, bytes.length)
    const compressed = compressBlock(bytes, start, end, seen)
    const isSmaller = compressed.length < end - start
    const block = isSmaller ? compressed : bytes.subarray(start, end)
    out.add(Number(end === bytes.length), 1)
    out.add(isSmaller ? COMPRESSED_BLOCK : RAW_BLOCK, 2)
    out.add(block.length, 21)
    out.append(block)
  }
  add32(new Xxh64().update(bytes).low32())
  return out.written
}
