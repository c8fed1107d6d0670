import { BitSource } from './bit-source.js'

const MULTIPLIER = 0x5deece66dn

/** `java.util.Random`. */
export class JavaRandom extends BitSource {
  private state: bigint

  constructor(seed: bigint) {
    super()
    this.state = BigInt.asUintN(48, seed ^ MULTIPLIER)
  }

  protected next(bits: number): number {
    this.state = BigInt.asUintN(48, this.state * MULTIPLIER + 11n)
    return Number(this.state >> BigInt(48 - bits)) | 0
  }

  nextInt(): number {
    return this.next(32)
  }

  nextLong(): bigint {
    return BigInt.asIntN(64, (BigInt(this.next(32)) << 32n) + BigInt(this.next(32)))
  }
}
