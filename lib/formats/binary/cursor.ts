import { Failure } from '../../algebra/error.js'
import type { FileReader } from '../../algebra/host.js'
import { decompressing, isCompressed } from '../../io/compression/index.js'
import { corrupt } from '../../io/open.js'
import { DEFAULT_MAX_RECORD_BYTES } from '../options.js'
import type { FileSplit } from '../splits.js'

const CHUNK_BYTES = 256 * 1024

const DAMAGED = 'The file is damaged: copy or write it again.'

/** Reads a binary file forward. It allocates only for bytes that the file really has. */
export class Cursor {
  /** The bytes at hand, and the index of the next one. They are replaced, never overwritten, so views stay good. */
  bytes: Buffer = Buffer.alloc(0)
  at = 0
  /** Where the split ends. The last one has no end: it answers for whatever remains. */
  readonly end: number
  /** Where the header, record or block that is being read starts. Errors name it. */
  item = 0
  private origin = 0
  private readonly size: number
  private readonly read: FileReader['read']

  constructor(
    readonly split: FileSplit,
    reader: FileReader,
    readonly maxRecordBytes = DEFAULT_MAX_RECORD_BYTES
  ) {
    const { size } = split.file
    this.size = isCompressed(split.file) ? Infinity : size
    this.read = decompressing(split.file, reader)
    this.end = split.end === size ? Infinity : split.end
  }

  get offset(): number {
    return this.origin + this.at
  }

  readonly fail = (problem: string, cure = DAMAGED): never => {
    throw corrupt(this.split.file.path, this.item, `${problem}. ${cure}`)
  }

  truncated(): never {
    return this.fail('the file ends too soon', 'It is truncated, or a length in it is wrong: copy or write it again.')
  }

  tooLarge(): never {
    const { item: offset, maxRecordBytes } = this
    const file = this.split.file.path
    const problem = `a record is longer than ${maxRecordBytes} bytes. Raise maxRecordBytes, unless the file is damaged.`
    throw new Failure({ _tag: 'RecordTooLarge', file, offset, message: `${file}, byte ${offset}: ${problem}` })
  }

  /** Brings `count` bytes to hand, if the file has as many. */
  has(count: number): boolean {
    if (this.at + count <= this.bytes.length) return true
    if (this.offset + count > this.size) return false
    while (this.bytes.length - this.at < count) if (!this.readMore(count)) return false
    return true
  }

  /** Steps over `count` bytes, and gives their index in `bytes`. */
  skip(count: number): number {
    if (!this.has(count)) this.truncated()
    return (this.at += count) - count
  }

  take(count: number): Buffer {
    const start = this.skip(count)
    return this.bytes.subarray(start, this.at)
  }

  byte(): number {
    const at = this.skip(1)
    return this.bytes[at]
  }

  int32(): number {
    const at = this.skip(4)
    return this.bytes.readInt32BE(at)
  }

  /** Refuses a length that the file states, before anything is allocated for it. */
  checkLength(length: number, limit: number): number {
    if (length < 0) this.fail('a length is negative')
    if (this.offset + length > this.size) this.truncated()
    return length > limit ? this.tooLarge() : length
  }

  /** Goes from the end of the header to the split's first record, and tells whether it has one. */
  enterSplit(mark: Uint8Array): boolean {
    if (this.split.start <= this.offset) return this.offset < this.end
    this.bytes = Buffer.alloc(0)
    this.origin = this.split.start
    this.at = 0
    while (this.offset < this.end && this.has(mark.length)) {
      const found = this.bytes.indexOf(mark, this.at)
      this.at = found >= 0 ? found : this.bytes.length - mark.length + 1
      if (found >= 0) return this.offset < this.end
    }
    return false
  }

  private readMore(wanted: number): boolean {
    const kept = this.bytes.subarray(this.at)
    // A compressed file does not tell its size, so there the buffer grows only as fast as bytes arrive.
    const available = this.size === Infinity ? 2 * kept.length + CHUNK_BYTES : this.size - this.offset
    const bytes = Buffer.allocUnsafeSlow(Math.min(Math.max(wanted, CHUNK_BYTES), available))
    bytes.set(kept)
    const count = this.read(bytes.subarray(kept.length), this.offset + kept.length)
    this.origin = this.offset
    this.at = 0
    this.bytes = bytes.subarray(0, kept.length + count)
    return count > 0
  }
}
