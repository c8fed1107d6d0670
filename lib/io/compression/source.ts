import type { FileReader } from '../../algebra/host.js'

const CHUNK_BYTES = 64 * 1024

/** The compressed data ends before its format says that it does. */
export class Truncated extends Error {}

/** Compressed bytes, read forward. It allocates only for bytes that are really there. */
export class Source {
  position = 0
  private origin = 0

  constructor(
    readonly size: number,
    private readonly read: FileReader['read'],
    private window: Uint8Array = new Uint8Array(0)
  ) {}

  get remaining(): number {
    return this.size - this.position
  }

  /** The bytes are never overwritten. */
  take(count: number): Uint8Array {
    const start = this.skip(count)
    return this.window.subarray(start, start + count)
  }

  /** The next bytes, as many as are worth a read. */
  takeSome(): Uint8Array {
    return this.take(Math.max(1, Math.min(CHUNK_BYTES, this.remaining)))
  }

  byte(): number {
    const at = this.skip(1)
    return this.window[at]
  }

  littleEndian(count: number): number {
    return this.take(count).reduceRight((number, byte) => number * 256 + byte, 0)
  }

  bigEndian(count: number): number {
    return this.take(count).reduce((number, byte) => number * 256 + byte, 0)
  }

  private skip(count: number): number {
    if (count > this.remaining) throw new Truncated()
    if (this.position < this.origin || this.position + count > this.origin + this.window.length) {
      this.origin = this.position
      this.window = new Uint8Array(Math.min(Math.max(count, CHUNK_BYTES), this.remaining))
      this.read(this.window, this.origin)
    }
    return (this.position += count) - count - this.origin
  }
}

/** A source over bytes that are all in memory. */
export const sourceOf = (bytes: Uint8Array): Source => new Source(bytes.length, () => 0, bytes)
