import type { FileReader } from '../../algebra/host.js'
import { decompressing, isCompressed } from '../../io/compression/index.js'
import { corrupt } from '../../io/errors.js'
import { ByteReader } from '../../serialization/bytes.js'
import { tooLarge } from '../errors.js'
import { DEFAULT_MAX_RECORD_BYTES } from '../options.js'
import type { FileSplit } from '../splits.js'

const DAMAGED = 'The file is damaged: copy or write it again.'

/** Reads one split of a binary file, and names the file and the place in its errors. */
export class SplitReader extends ByteReader<Buffer> {
  /** Where the split ends. The last one has no end: it answers for whatever remains. */
  readonly end: number
  /** Where the header, record or block that is being read starts. Errors name it. */
  item = 0

  constructor(
    readonly split: FileSplit,
    reader: FileReader,
    readonly maxRecordBytes = DEFAULT_MAX_RECORD_BYTES
  ) {
    const { size } = split.file
    super(Buffer.alloc(0), isCompressed(split.file) ? Infinity : size, decompressing(split.file, reader))
    this.end = split.end === size ? Infinity : split.end
  }

  readonly fail = (problem: string, cure = DAMAGED): never => {
    throw corrupt(this.split.file.path, this.item, `${problem}. ${cure}`)
  }

  override truncated(): never {
    return this.fail('the file ends too soon', 'It is truncated, or a length in it is wrong: copy or write it again.')
  }

  tooLarge(): never {
    const { item: offset, maxRecordBytes } = this
    const file = this.split.file.path
    const problem = `a record is longer than ${maxRecordBytes} bytes. Raise maxRecordBytes, unless the file is damaged.`
    throw tooLarge(file, offset, `${file}, byte ${offset}: ${problem}`)
  }

  int32(): number {
    const at = this.skip(4)
    return this.bytes.readInt32BE(at)
  }

  /** Refuses a length that the file states, before anything is allocated for it. */
  checkLength(length: number, limit: number): number {
    if (length < 0) this.fail('a length is negative')
    if (this.position + length > this.size) this.truncated()
    return length > limit ? this.tooLarge() : length
  }

  /** Goes from the end of the header to the split's first record, and tells whether it has one. */
  enterSplit(mark: Uint8Array): boolean {
    if (this.split.start <= this.position) return this.position < this.end
    this.position = this.split.start
    while (this.position < this.end && this.has(mark.length)) {
      const found = this.bytes.indexOf(mark, this.at)
      this.at = found >= 0 ? found : this.bytes.length - mark.length + 1
      if (found >= 0) return this.position < this.end
    }
    return false
  }

  protected override allocate(length: number): Buffer {
    return Buffer.allocUnsafeSlow(length)
  }
}
