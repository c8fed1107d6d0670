/** A column of byte buffers or typed arrays of one type: its name, their sizes, then their bytes. */
import { type ByteReader, type ByteWriter } from './bytes.js'
import { check } from './malformed.js'
import type { Column } from './layout.js'
import { readInt32s, writeIntegers } from './numbers.js'

export type Binary = ArrayBuffer | ArrayBufferView

interface BinaryClass {
  new (buffer: ArrayBuffer): Binary
  readonly prototype: object
  readonly from: (bytes: Uint8Array) => Binary
}

/** A type is stored as its index here. */
const NAMES = [
  'Uint8Array',
  'Buffer',
  'ArrayBuffer',
  'DataView',
  'Int8Array',
  'Uint8ClampedArray',
  'Int16Array',
  'Uint16Array',
  'Int32Array',
  'Uint32Array',
  'Float32Array',
  'Float64Array',
  'BigInt64Array',
  'BigUint64Array',
  'Float16Array'
]

const types = NAMES.map((name) => (globalThis as unknown as Partial<Record<string, BinaryClass>>)[name])

/** The stored number of each binary type that this platform has, by prototype. */
export const binaryTypes: ReadonlyMap<unknown, number> = new Map(
  types.flatMap((type, index) => (type === undefined ? [] : [[type.prototype, index] as const]))
)

export const bytesOf = (binary: Binary): Uint8Array =>
  binary instanceof Uint8Array
    ? binary
    : ArrayBuffer.isView(binary)
      ? new Uint8Array(binary.buffer, binary.byteOffset, binary.byteLength)
      : new Uint8Array(binary)

export const writeBinaries = (writer: ByteWriter, type: number, binaries: ReadonlyArray<Binary>): void => {
  writer.byte(type)
  writeIntegers(
    writer,
    binaries.map((binary) => binary.byteLength)
  )
  for (const binary of binaries) writer.append(bytesOf(binary))
}

const copierTo = (index: number): ((bytes: Uint8Array) => Binary) => {
  const type = types[index]
  if (NAMES[index] === 'Uint8Array') return (bytes) => bytes.slice()
  if (NAMES[index] === 'ArrayBuffer') return (bytes) => bytes.slice().buffer
  check(type !== undefined, 'binary data has a type that this platform lacks')
  return NAMES[index] === 'Buffer' ? (bytes) => type.from(bytes) : (bytes) => new type(bytes.slice().buffer)
}

export const readBinaries = (reader: ByteReader, count: number): Column => {
  const copy = copierTo(reader.byte())
  return Array.from(readInt32s(reader, count), (size) => copy(reader.take(size >>> 0)))
}
