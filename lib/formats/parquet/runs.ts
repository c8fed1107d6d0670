/**
 * Parquet's hybrid of runs and packed bits, which holds levels and dictionary indices. hyparquet's reader of it
 * believes the length of every run, and would be most of the time of a query.
 */
import { viewOf } from '../../io/bytes.js'
import { sourceOf } from '../../io/compression/source.js'
import { check } from './damage.js'
import { varint } from './thrift.js'

interface Run {
  readonly count: number
  readonly isPacked: boolean
  /** The value that is repeated, or the offset of the packed bits. */
  readonly content: number
}

const runsOf = (bytes: Uint8Array, width: number, total: number): ReadonlyArray<Run> => {
  const source = sourceOf(bytes)
  const runs: Array<Run> = []
  for (let missing = total; missing > 0;) {
    const head = varint(source)
    const isPacked = head % 2 === 1
    const count = Math.min(missing, Math.floor(head / 2) * (isPacked ? 8 : 1))
    let content = isPacked ? source.position : 0
    if (isPacked) source.position += Math.ceil((count * width) / 8)
    else for (let bit = 0; bit < width; bit += 8) content |= source.byte() << bit
    check(source.remaining >= 0, 'a run is longer than its page')
    runs.push({ count, isPacked, content })
    missing -= count
  }
  return runs
}

/** Reads eight bytes around each value, where a value and its offset in a byte do not fit in four. */
const unpackWide = (view: DataView, bit: number, width: number): number =>
  Number(BigInt.asUintN(width, view.getBigUint64(Math.floor(bit / 8), true) >> BigInt(bit % 8)))

const WIDEST_IN_FOUR_BYTES = 25

/** Allocates only once the runs are known to hold `total` values. */
export const decodeRuns = (bytes: Uint8Array, width: number, total: number): Int32Array => {
  check(width < 32, 'a bit width is too large')
  const runs = runsOf(bytes, width, total)
  const values = new Int32Array(total)
  const padded = new Uint8Array(bytes.length + 8)
  padded.set(bytes)
  const view = viewOf(padded)
  const mask = 2 ** width - 1
  let at = 0
  for (const { count, isPacked, content } of runs) {
    const end = at + count
    if (!isPacked) values.fill(content, at, end)
    else if (width > WIDEST_IN_FOUR_BYTES)
      for (let i = 0; i < count; i++) values[at + i] = unpackWide(view, 8 * content + i * width, width)
    else
      for (let i = at, bit = 0; i < end; i++, bit += width)
        values[i] = (view.getInt32(content + (bit >>> 3), true) >>> (bit & 7)) & mask
    at = end
  }
  return values
}
