import { JavaRandom } from '../../lib/random/java-random.js'

/** Seeded choices. A seed gives the same jobs on every machine. */
export class Dice {
  private readonly random: JavaRandom

  constructor(seed: number) {
    this.random = new JavaRandom(BigInt(seed))
  }

  /** Both ends are included. */
  between(low: number, high: number): number {
    return low + Math.floor(this.random.nextDouble() * (high - low + 1))
  }

  chance(probability: number): boolean {
    return this.random.nextDouble() < probability
  }

  pick<A>(choices: ReadonlyArray<A>): A {
    return choices[this.between(0, choices.length - 1)]
  }

  several<A>(low: number, high: number, draw: () => A): ReadonlyArray<A> {
    return Array.from({ length: this.between(low, high) }, draw)
  }

  long(): bigint {
    return this.random.nextLong()
  }

  /** Mostly few, so that partitioners meet their equals. Now and then ten times more, where defaults change. */
  partitions(): number {
    return this.chance(0.85) ? this.between(1, 4) : this.pick([5, 7, 9, 10, 11, 20])
  }

  seed(): number {
    return this.pick([this.between(-5, 100), this.between(-(2 ** 50), 2 ** 50)])
  }
}
