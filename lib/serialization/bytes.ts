import { Failure } from '../algebra/error.js'

/** The bytes are not a page. */
export class MalformedPage extends Failure {
  constructor(readonly problem: string) {
    super({ _tag: 'InvalidData', message: `encoded records are damaged: ${problem}.` })
  }
}

export function check(holds: boolean, problem: string): asserts holds {
  if (!holds) throw new MalformedPage(problem)
}

/** A buffer that grows. `bytes` and `view` are replaced when it does, so read them after `claim`. */
export class Writer {
  bytes = new Uint8Array(1 << 16)
  view = new DataView(this.bytes.buffer)
  length = 0

  /** Appends room for `size` bytes, and gives its offset. */
  claim(size: number): number {
    const start = this.length
    this.length += size
    if (this.length > this.bytes.length) {
      const larger = new Uint8Array(this.length + Math.min(this.length, 1 << 28))
      larger.set(this.bytes.subarray(0, start))
      this.bytes = larger
      this.view = new DataView(larger.buffer)
    }
    return start
  }

  byte(value: number): void {
    const at = this.claim(1)
    this.bytes[at] = value
  }

  uint32(value: number): void {
    const at = this.claim(4)
    this.view.setUint32(at, value, true)
  }

  append(bytes: Uint8Array): void {
    const at = this.claim(bytes.length)
    this.bytes.set(bytes, at)
  }
}

/** A cursor that never leaves its bytes. */
export class Reader {
  readonly bytes: Uint8Array
  readonly view: DataView
  position = 0

  constructor({ buffer, byteOffset, byteLength }: Uint8Array) {
    this.bytes = new Uint8Array(buffer, byteOffset, byteLength)
    this.view = new DataView(buffer, byteOffset, byteLength)
  }

  /** Steps over `size` bytes, and gives their offset. */
  skip(size: number): number {
    const start = this.position
    check(size >= 0 && size <= this.bytes.length - start, 'a length points past the end')
    this.position += size
    return start
  }

  byte(): number {
    return this.bytes[this.skip(1)]
  }

  uint32(): number {
    return this.view.getUint32(this.skip(4), true)
  }

  take(size: number): Uint8Array {
    return this.bytes.subarray(this.skip(size), this.position)
  }
}
