/** The frame of an object file, version 1, as docs/binary-files.md specifies it. Numbers are little-endian. */
import { invalidArgument } from '../../algebra/error.js'
import type { CompressionName } from '../../io/compression/index.js'
import { crc32 } from '../../io/crc32.js'
import type { Classes } from '../../serialization/index.js'
import type { SplitReader } from '../binary/split-reader.js'
import { SYNC_BYTES } from '../binary/sync.js'

/** As in PNG, the bytes around the name show a transfer that dropped the high bit or converted line ends. */
const MAGIC = Uint8Array.from('\x89RDD\r\n\x1a\n', (character) => character.charCodeAt(0))
const VERSION = 1
/** The header holds a position in this list. */
const COMPRESSIONS: ReadonlyArray<CompressionName | undefined> = [undefined, 'gzip', 'zstd', 'deflate', 'snappy']
const CHECKSUM_BYTES = 4
const FIXED_HEADER_BYTES = 32
const LARGEST_NAME_LIST = 1 << 20
const BLOCK_HEAD_BYTES = 32

/** Only a page of a single record is larger. */
export const LARGEST_SHARED_PAGE = 1 << 20

/** What the start of a file says about all of its blocks. */
export interface ObjectHeader {
  readonly compression: CompressionName | undefined
  readonly sync: Buffer
  readonly classNames: ReadonlyArray<string>
}

/** A block with no records ends the file. */
export interface BlockHead {
  readonly preceding: number
  readonly count: number
  readonly size: number
}

/** The prototypes are numbered first, and then the constructors, for instances that name theirs in a field. */
export const classesOf = (constructors: ReadonlyArray<{ readonly prototype: unknown }>): Classes => {
  const all = [...constructors.map(({ prototype }) => prototype as object), ...constructors]
  return { idOf: (value) => (all.includes(value) ? all.indexOf(value) : undefined), prototypeOf: (id) => all[id] }
}

/** Joins the parts, and appends their checksum. */
export const sealed = (...parts: ReadonlyArray<Uint8Array>): Buffer => {
  const bytes = Buffer.concat([...parts, Buffer.alloc(CHECKSUM_BYTES)])
  bytes.writeUInt32LE(crc32(bytes.subarray(0, -CHECKSUM_BYTES)), bytes.length - CHECKSUM_BYTES)
  return bytes
}

/** Takes `size` bytes and their checksum, and fails if the two disagree. */
export const takeSealed = (source: SplitReader, size: number): Buffer => {
  const bytes = source.take(size + CHECKSUM_BYTES)
  const content = bytes.subarray(0, size)
  return crc32(content) === bytes.readUInt32LE(size) ? content : source.fail('a checksum does not match')
}

/** The bytes that start a file. */
export const encodeHeader = ({ compression, sync, classNames }: ObjectHeader): Buffer => {
  const names = Buffer.from(JSON.stringify(classNames))
  if (names.length > LARGEST_NAME_LIST) throw invalidArgument('the names in classes are too long for a file.')
  const fixed = Buffer.alloc(FIXED_HEADER_BYTES)
  fixed.set(MAGIC)
  fixed.writeUInt16LE(VERSION, 8)
  fixed.writeUInt16LE(COMPRESSIONS.indexOf(compression), 10)
  fixed.set(sync, 12)
  fixed.writeUInt32LE(names.length, 28)
  return sealed(fixed, names)
}

const parseNames = (source: SplitReader, json: string): ReadonlyArray<string> => {
  try {
    const names: unknown = JSON.parse(json)
    if (Array.isArray(names) && names.every((name) => typeof name === 'string')) return names
  } catch {
    // Reported below, like any other list that is not one of names.
  }
  return source.fail('the header has no list of classes')
}

const checkMagic = (source: SplitReader): void => {
  source.has(MAGIC.length)
  if (source.bytes.toString('latin1', 0, 3) === 'SEQ') {
    const cure = "Read it with sequenceFile. Spark's own object files hold Java objects, which only a JVM can read."
    source.fail('this is a SequenceFile, not an object file of rdd-ts', cure)
  }
  if (source.take(MAGIC.length).equals(MAGIC)) return
  source.fail('this is not an object file', 'Check the path, or use the reader for its format.')
}

/** Fails for another format, a later version or a damaged header. */
export const readHeader = (source: SplitReader): ObjectHeader => {
  checkMagic(source)
  source.at = 0
  const fixed = source.take(FIXED_HEADER_BYTES)
  const [version, code, namesSize] = [fixed.readUInt16LE(8), fixed.readUInt16LE(10), fixed.readUInt32LE(28)]
  if (version !== VERSION) {
    source.fail(`this object file has version ${version}`, `This release reads version ${VERSION}: upgrade rdd-ts.`)
  }
  if (code >= COMPRESSIONS.length || namesSize > LARGEST_NAME_LIST) source.fail('the header is not valid')
  source.at = 0
  const names = takeSealed(source, FIXED_HEADER_BYTES + namesSize).toString('utf8', FIXED_HEADER_BYTES)
  return {
    compression: COMPRESSIONS[code],
    sync: fixed.subarray(12, 12 + SYNC_BYTES),
    classNames: parseNames(source, names)
  }
}

/** The bytes that start a block. */
export const encodeBlockHead = (sync: Buffer, { preceding, count, size }: BlockHead): Buffer => {
  const head = Buffer.alloc(BLOCK_HEAD_BYTES)
  head.set(sync)
  head.writeBigUInt64LE(BigInt(preceding), 16)
  head.writeUInt32LE(count, 24)
  head.writeUInt32LE(size, 28)
  return sealed(head)
}

/** Fails unless the head is whole and has this file's sync mark. */
export const readBlockHead = (source: SplitReader, sync: Buffer): BlockHead => {
  source.item = source.position
  const head = takeSealed(source, BLOCK_HEAD_BYTES)
  if (!head.subarray(0, SYNC_BYTES).equals(sync)) source.fail('a block belongs to another file')
  return { preceding: Number(head.readBigUInt64LE(16)), count: head.readUInt32LE(24), size: head.readUInt32LE(28) }
}
