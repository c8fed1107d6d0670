/** A source of uniform numbers in [0, 1). */
export interface Uniform {
  readonly nextDouble: () => number
}

/** `java.util.Random`'s derived draws, over any supply of bits. */
export abstract class BitSource implements Uniform {
  /** Up to 32 bits, as a signed integer. */
  protected abstract next(bits: number): number

  nextDouble(): number {
    return (this.next(26) * 2 ** 27 + this.next(27)) / 2 ** 53
  }

  nextBelow(bound: number): number {
    if ((bound & -bound) === bound) return Math.floor(this.next(31) / (2 ** 31 / bound))
    for (;;) {
      const bits = this.next(31)
      const value = bits % bound
      if (bits - value + bound - 1 < 2 ** 31) return value
    }
  }
}
