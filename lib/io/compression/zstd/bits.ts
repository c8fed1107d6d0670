/** The position of the highest bit that is set, counted from 0. */
export const highestBit = (n: number): number => 31 - Math.clz32(n)

/** Writes bits from the lowest up, into a buffer that is known to be large enough. */
export class BitWriter {
  readonly bytes: Uint8Array
  length = 0
  private pending = 0
  private count = 0

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity)
  }

  /** At most 24 bits. */
  add(value: number, bits: number): void {
    this.pending |= value << this.count
    for (this.count += bits; this.count >= 8; this.count -= 8) {
      this.bytes[this.length++] = this.pending
      this.pending >>>= 8
    }
  }

  append(bytes: Uint8Array): void {
    this.bytes.set(bytes, this.length)
    this.length += bytes.length
  }

  /** Ends a stream that is read backward: a set bit shows where it starts. */
  endStream(): void {
    this.add(1, 1)
    this.add(0, -this.count & 7)
  }

  get written(): Uint8Array {
    return this.bytes.subarray(0, this.length)
  }
}
