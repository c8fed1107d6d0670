import type { Uniform } from './bit-source.js'

const POOL_WORDS = 624

/** The WELL19937c generator of Panneton, L'Ecuyer and Matsumoto, seeded as Commons Math does for Spark. */
class Well implements Uniform {
  private readonly pool = new Int32Array(POOL_WORDS)
  private head = 0

  constructor(seed: bigint) {
    this.pool[0] = Number(BigInt.asIntN(32, seed >> 32n))
    this.pool[1] = Number(BigInt.asIntN(32, seed))
    for (let i = 2; i < POOL_WORDS; i++) {
      const earlier = this.pool[i - 2]
      this.pool[i] = Math.imul(1812433253, earlier ^ (earlier >> 30)) + i
    }
  }

  private word(offset: number): number {
    return this.pool[(this.head + offset) % POOL_WORDS]
  }

  private next26(): number {
    const shifted = (word: number, bits: number): number => word ^ (bits > 0 ? word >>> bits : word << -bits)
    const tail = (this.word(POOL_WORDS - 1) & 0x80000000) | (this.word(POOL_WORDS - 2) & 0x7fffffff)
    const near = shifted(this.word(0), -25) ^ shifted(this.word(70), 27)
    const far = (this.word(179) >>> 9) ^ shifted(this.word(449), 1)
    let out = tail ^ shifted(near, -9) ^ shifted(far, -21) ^ shifted(near ^ far, 21)
    this.pool[this.head] = near ^ far
    this.head = (this.head + POOL_WORDS - 1) % POOL_WORDS
    this.pool[this.head] = out
    out ^= (out << 7) & 0xe46e1700
    out ^= (out << 15) & 0x9b868000
    return out >>> 6
  }

  nextDouble(): number {
    return (this.next26() * 2 ** 26 + this.next26()) / 2 ** 52
  }
}

/** From here on Spark uses a rejection method. We add up smaller draws, which has the same distribution. */
const LARGE_MEAN = 40

/** Draws Poisson counts. They are Spark's for a mean below 40. */
export const poisson = (mean: number, seed: bigint): (() => number) => {
  const random = new Well(seed)
  const pieces = Math.floor(mean / LARGE_MEAN) + 1
  const threshold = Math.exp(-mean / pieces)
  return () => {
    let count = 0
    for (let piece = 0; piece < pieces; piece++) {
      for (let product = random.nextDouble(); product >= threshold; product *= random.nextDouble()) count++
    }
    return count
  }
}
