/** What the compiled readers share: each reads the usual records of a block, and leaves the others to the general path. */
import type { Rows } from '../rows.js'
import { BATCH_ROWS, BlockCursor } from './cursor.js'
import { firstEnd, type Framing } from './framing.js'
import type { ByteBlock } from './records.js'
import type { TextFile } from './text-file.js'

/** Reads records from the cursor on, and moves it. It says there whether it stopped at one that it cannot read. */
export type ReadBatch = (cursor: BlockCursor) => ReadonlyArray<unknown>

/** Nothing, for a block that is left to the general path. */
export type ReaderFor = (bytes: Uint8Array) => ReadBatch | undefined

/** Generated code: reads a few records, puts those that pass into the batch from `count` on, and gives the new count. */
export type ReadRecords = (cursor: BlockCursor, batch: Array<unknown>, count: number) => number

/** A call that ends this soon is never compiled a second time while it runs, which for a long function is costly. */
export const RECORDS_PER_CALL = 32

/** Reads a batch in short calls, until it is full or `read` stops. */
export const readBatchWith = (read: ReadRecords, cursor: BlockCursor): Array<unknown> => {
  const batch = new Array<unknown>(Math.min(BATCH_ROWS, RECORDS_PER_CALL + (cursor.limit >> 3)))
  let count = 0
  do count = read(cursor, batch, count)
  while (!cursor.hasStopped && count + RECORDS_PER_CALL <= BATCH_ROWS)
  batch.length = count
  return batch
}

/** Code for a row that was built whole: `checkRow` is its `wholeRowValidator`. */
export const checkRowCode = (onRejected: string): string =>
  `if (typeof (row = checkRow(row)) === 'symbol') { if (row === ABSENT) break record; ${onRejected} }`

/** Code for the value that `ValueCache.find` stands for. */
export const madeCode = (found: string, start: string, end: string): string =>
  `typeof ${found} === 'function' ? ${found}(cursor, ${start}, ${end}) : ${found}`

/** Taking records to the general path one by one is slower than taking them together, if most of them need it. */
const [FEW_UNUSUAL, BYTES_PER_RECORD] = [16, 64]

/** The rows of the blocks: arrays from the compiled reader, and what it leaves from the general one. */
export function* compiledRows(
  { charset }: TextFile,
  blocks: Iterable<ByteBlock>,
  framing: Framing,
  readerFor: ReaderFor,
  general: (block: ByteBlock) => Rows<unknown>
): Generator<Rows<unknown> | ReadonlyArray<unknown>, void> {
  for (const block of blocks) {
    const { bytes, offset } = block
    const [cursor, readBatch] = [new BlockCursor(bytes, charset), readerFor(bytes)]
    if (readBatch === undefined || !charset.isAsciiSafe || !cursor.isValid()) {
      yield general(block)
      continue
    }
    for (let usualBytes = 0, unusual = 0; cursor.at < bytes.length;) {
      const start = cursor.at
      const batch = readBatch(cursor)
      const { at } = cursor
      usualBytes += at - start
      if (batch.length > 0) yield batch
      if (!cursor.hasStopped || at === bytes.length) continue
      const alone = ++unusual <= FEW_UNUSUAL + usualBytes / BYTES_PER_RECORD
      const end = alone ? firstEnd(charset, framing, framing.scanner(charset), bytes, at, bytes.length) : -1
      cursor.at = end < 0 ? bytes.length : end
      yield general({ bytes: bytes.subarray(at, cursor.at), offset: offset + at })
    }
  }
}

/** Code that is not zero in the high bit of the first byte of `word` that equals `byte`. Later bits mean nothing. */
export const hasByte = (word: string, byte: number): string =>
  `((${word} ^ ${byte * 0x01010101}) - 0x01010101 & ~${word})`

/** The same for the first byte that is below `byte`. */
export const hasByteBelow = (word: string, byte: number): string => `(${word} - ${byte * 0x01010101} & ~${word})`

/** Code that moves `p` to the first byte that one of the tests finds in the word `w`, four bytes at a time. */
export const seek = (...tests: ReadonlyArray<string>): string => `
  for (;; p += 4) {
    w = view.getInt32(p, true)
    if ((w = (${tests.join(' | ')}) & -0x7f7f7f80) !== 0) break
  }
  p += (31 - Math.clz32(w & ~(w - 1))) >> 3`

/** Code that adds the digits from `c`, the byte at `p`, to the whole number `n`. */
export const DIGITS = 'for (; c >= 48 && c <= 57; c = bytes[++p]) n = n * 10 + (c - 48)'
