import type { Compression } from '../../io/compression/compression.js'
import { compressions } from '../../io/compression/index.js'
import type { ByteWriter } from '../../serialization/bytes.js'
import { describe } from '../../support/describe.js'
import type { SplitReader } from '../binary/split-reader.js'
import { newSync, SYNC_BYTES } from '../binary/sync.js'
import { type PairTypes, type SequenceSettings, type WritableName, writableNames } from './options.js'
import { vintAt, vintSize } from './vint.js'
import { text, writables, writeInt32 } from './writables.js'

const MAGIC = new TextEncoder().encode('SEQ')
const VERSION = 6
const LARGEST_HEADER = 1 << 24

/** In place of a record's length, this says that the file's sync bytes follow. */
export const SYNC_ESCAPE = -1

/**
 * The format has no end marker, so a file cut between records looks whole. With this key in its metadata, a file
 * promises to end in a way that Hadoop reads as usual: with a sync mark, or with a block whose count is spelled with
 * `CLOSING_DIGITS` digits.
 */
const CLOSED = 'rdd-ts.closed'
/** The last block's count of records is padded to this many bytes, which marks the end of a file. */
export const CLOSING_DIGITS = 4

const codecClass = (name: string): string => `org.apache.hadoop.io.compress.${name}`

/** What the start of a file says about its records. */
export interface SequenceHeader {
  readonly compression: Compression | undefined
  readonly inBlocks: boolean
  readonly closed: boolean
  /** The escape, then the sync bytes. */
  readonly mark: Buffer
}

const markOf = (sync: Uint8Array): Buffer => Buffer.concat([Buffer.alloc(4, SYNC_ESCAPE), sync])

/** `closed` promises that the file will mark its end. */
export const writeHeader = (writer: ByteWriter, format: SequenceSettings, closed: boolean): SequenceHeader => {
  const { compression } = format
  const inBlocks = compression !== undefined && format.compressEach === 'block'
  const sync = newSync()
  writer.append(MAGIC)
  writer.byte(VERSION)
  text.write(writer, writables[format.key].className)
  text.write(writer, writables[format.value].className)
  writer.byte(Number(compression !== undefined))
  writer.byte(Number(inBlocks))
  if (compression !== undefined) text.write(writer, codecClass(compression.hadoopCodecs[0]))
  writeInt32(writer, Number(closed))
  if (closed) for (const word of [CLOSED, '1']) text.write(writer, word)
  writer.append(sync)
  return { compression, inBlocks, closed, mark: markOf(sync) }
}

/** Reads one of Hadoop's integers of variable length. */
export const readVint = (source: SplitReader): number => {
  if (!source.has(1)) source.truncated()
  const at = source.skip(vintSize(source.bytes[source.at]))
  return vintAt(source.bytes, at)
}

const readText = (source: SplitReader): string => {
  source.item = source.position
  const length = source.checkLength(readVint(source), Infinity)
  if (source.position + length > LARGEST_HEADER) source.fail(`the header is longer than ${LARGEST_HEADER} bytes`)
  return source.take(length).toString()
}

const readFlag = (source: SplitReader): boolean => {
  source.item = source.position
  const flag = source.byte()
  return flag > 1 ? source.fail('a flag in the header is neither 0 nor 1') : flag === 1
}

/** A class name is long, and ends with what matters. Anything else in its place is cut and escaped. */
const showClass = (name: string): string => (/^[\w.$]{1,200}$/.test(name) ? name : describe(name))

const expectClass = (source: SplitReader, role: string, asked: WritableName): void => {
  const found = readText(source)
  if (found === writables[asked].className) return
  const fitting = writableNames.find((name) => writables[name].className === found)
  source.fail(
    `the ${role} are ${showClass(found)}, not ${writables[asked].className}`,
    fitting === undefined
      ? 'No Writable reads that class: save the data as Text or BytesWritable.'
      : `Read them with Writable.${fitting}.`
  )
}

const readCompression = (source: SplitReader): Compression => {
  const name = readText(source)
  const cure = `Save it with one of ${compressions.map(({ hadoopCodecs }) => hadoopCodecs[0]).join(', ')}, or with none.`
  const known = compressions.find(({ hadoopCodecs }) => hadoopCodecs.map(codecClass).includes(name))
  return known ?? source.fail(`the file is compressed with ${showClass(name)}`, cure)
}

const readsAsClosed = (source: SplitReader): boolean => {
  source.item = source.position
  let closed = false
  for (let entries = source.checkLength(source.int32(), Infinity); entries > 0; entries--) {
    const [key, value] = [readText(source), readText(source)]
    closed ||= key === CLOSED && value === '1'
  }
  return closed
}

/** Fails for another format or version, or for other classes than `types`. */
export const readHeader = (source: SplitReader, types: PairTypes): SequenceHeader => {
  if (!source.take(MAGIC.length).equals(MAGIC)) {
    source.fail('this is not a SequenceFile', 'Check the path, or use the reader for its format.')
  }
  const version = source.byte()
  if (version !== VERSION) source.fail(`this SequenceFile has version ${version}`, `Only version ${VERSION} is read.`)
  expectClass(source, 'keys', types.key)
  expectClass(source, 'values', types.value)
  const [compressed, inBlocks] = [readFlag(source), readFlag(source)]
  if (inBlocks && !compressed) source.fail('the header asks for blocks with no compression')
  const compression = compressed ? readCompression(source) : undefined
  const closed = readsAsClosed(source)
  return { compression, inBlocks, closed, mark: markOf(source.take(SYNC_BYTES)) }
}
