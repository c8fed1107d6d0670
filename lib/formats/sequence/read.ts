import type { Pair } from '../../algebra/node.js'
import type { Compression } from '../../io/compression/compression.js'
import { compressedBound, decompress } from '../binary/blocks.js'
import type { SplitReader } from '../binary/split-reader.js'
import { CLOSING_DIGITS, readHeader, readVint, type SequenceHeader, SYNC_ESCAPE } from './header.js'
import type { PairTypes } from './options.js'
import { vintAt, vintSize } from './vint.js'
import { type WritableFormat, writables } from './writables.js'

type Batch = Array<Pair<unknown, unknown>>

const BATCH_RECORDS = 4096
const BATCH_BYTES = 1 << 20

/** What a block may hold besides its longest record. Hadoop closes one at a megabyte, unless it is told otherwise. */
const BLOCK_ALLOWANCE = 1 << 24

interface SequenceFile extends SequenceHeader {
  readonly source: SplitReader
  readonly key: WritableFormat
  readonly value: WritableFormat
}

/** Tells whether the mark still belongs to this split. It is checked either way: the next split would skip a bad one. */
const passMark = ({ source, mark }: SequenceFile): boolean => {
  if (!source.take(mark.length).equals(mark)) source.fail('a sync mark is not the one in the header')
  return source.item < source.end
}

/** Starts the next record or block, if there is one. */
const hasMore = (source: SplitReader): boolean => {
  source.item = source.position
  return source.has(1)
}

function* readRecords(file: SequenceFile): Generator<Batch, void> {
  const { source, compression, key, value } = file
  const { fail, maxRecordBytes } = source
  const limit = compression === undefined ? maxRecordBytes : compressedBound(maxRecordBytes)
  let batch: Batch = []
  let batchBytes = 0
  let atMark = false
  while (hasMore(source)) {
    const length = source.int32()
    atMark = length === SYNC_ESCAPE
    if (atMark) {
      source.at -= 4
      if (passMark(file)) continue
      break
    }
    const keyLength = source.int32()
    if (keyLength < 0 || keyLength > length) fail('the lengths of a record and its key do not fit')
    const start = source.skip(source.checkLength(length, limit))
    const { bytes, at: end } = source
    const k = key.read(bytes, start, start + keyLength, fail)
    if (compression === undefined) batch.push([k, value.read(bytes, start + keyLength, end, fail)])
    else {
      const raw = decompress(source, compression, bytes.subarray(start + keyLength, end), maxRecordBytes - keyLength)
      batch.push([k, value.read(raw, 0, raw.length, fail)])
      batchBytes += raw.length
    }
    batchBytes += length
    if (batch.length < BATCH_RECORDS && batchBytes < BATCH_BYTES) continue
    yield batch
    batch = []
    batchBytes = 0
  }
  if (file.closed && !atMark) source.truncated()
  yield batch
}

/** The keys or the values of a block: a buffer of lengths and a buffer of data. */
class BlockColumn {
  private readonly lengths: Buffer
  private readonly data: Buffer
  private lengthAt = 0
  dataAt = 0

  constructor(
    private readonly source: SplitReader,
    compression: Compression,
    private readonly format: WritableFormat
  ) {
    const limit = source.maxRecordBytes + BLOCK_ALLOWANCE
    const buffer = (): Buffer =>
      decompress(source, compression, source.take(source.checkLength(readVint(source), compressedBound(limit))), limit)
    this.lengths = buffer()
    this.data = buffer()
  }

  get isUsedUp(): boolean {
    return this.lengthAt === this.lengths.length && this.dataAt === this.data.length
  }

  next(): unknown {
    const { source, lengths, lengthAt, data, dataAt } = this
    this.lengthAt += vintSize(lengths[lengthAt])
    if (this.lengthAt > lengths.length) source.fail('a block has fewer records than it says')
    this.dataAt += vintAt(lengths, lengthAt)
    if (this.dataAt < dataAt || this.dataAt > data.length) source.fail('a length points outside its block')
    if (this.dataAt - dataAt > source.maxRecordBytes) source.tooLarge()
    return this.format.read(data, dataAt, this.dataAt, source.fail)
  }
}

function* readBlock(file: SequenceFile, compression: Compression, count: number): Generator<Batch, void> {
  const { source } = file
  const keys = new BlockColumn(source, compression, file.key)
  const values = new BlockColumn(source, compression, file.value)
  let batch: Batch = []
  for (let i = 0; i < count; i++) {
    const before = keys.dataAt + values.dataAt
    batch.push([keys.next(), values.next()])
    if (keys.dataAt + values.dataAt - before > source.maxRecordBytes) source.tooLarge()
    if (batch.length < BATCH_RECORDS) continue
    yield batch
    batch = []
  }
  if (!keys.isUsedUp || !values.isUsedUp) source.fail('a block has more records than it says')
  yield batch
}

function* readBlocks(file: SequenceFile, compression: Compression): Generator<Batch, void> {
  const { source } = file
  let closing = false
  while (hasMore(source)) {
    if (!passMark(file)) return
    const start = source.position
    const count = readVint(source)
    closing = source.position - start === 1 + CLOSING_DIGITS
    yield* readBlock(file, compression, count)
  }
  if (file.closed && !closing) source.truncated()
}

/** The pairs of the split, in batches. */
export const readPairs = (source: SplitReader, types: PairTypes): Iterable<Batch> => {
  const header = readHeader(source, types)
  const file = { ...header, source, key: writables[types.key], value: writables[types.value] }
  if (!source.enterSplit(header.mark)) return []
  return header.inBlocks && header.compression !== undefined ? readBlocks(file, header.compression) : readRecords(file)
}
