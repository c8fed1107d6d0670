import { finish, mix } from '../keys/murmur.js'
import { BitSource } from './bit-source.js'

const ARRAY_SEED = 0x3c074a61

const swapBytes = (word: number): number =>
  (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24)

/** Spark's `XORShiftRandom`, with its 64 bits of state in two words. */
export class XorShift extends BitSource {
  private high: number
  private low: number

  constructor(seed: bigint) {
    super()
    const first = swapBytes(Number(BigInt.asIntN(32, seed >> 32n)))
    const second = swapBytes(Number(BigInt.asIntN(32, seed)))
    const hashed = (start: number): number => finish(mix(mix(start, first), second), 8)
    this.low = hashed(ARRAY_SEED)
    this.high = hashed(this.low)
  }

  protected next(bits: number): number {
    let high = this.high ^ ((this.high << 21) | (this.low >>> 11))
    let low = this.low ^ (this.low << 21)
    low ^= high >>> 3
    high ^= (high << 4) | (low >>> 28)
    low ^= low << 4
    this.high = high
    this.low = low
    return low & (-1 >>> (32 - bits))
  }
}
