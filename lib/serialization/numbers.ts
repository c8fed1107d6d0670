/** Columns of numbers, little-endian. */
import { check, type Reader, type Writer } from './bytes.js'
import type { Column } from './layout.js'
import { doubleSlots, integerSlots, slots } from './packed.js'

type Integers = ArrayLike<number>

export const allNumbers = (column: Column): column is ReadonlyArray<number> => {
  for (let i = 0; i < column.length; i++) if (typeof column[i] !== 'number') return false
  return true
}

const widthOf = (integers: Integers): number => {
  let bits = 0
  for (let i = 0; i < integers.length; i++) bits |= integers[i]
  return bits >>> 8 === 0 ? 1 : bits >>> 16 === 0 ? 2 : 4
}

/** Writes 32-bit integers in the narrowest of three widths: unsigned 8 or 16 bits, or signed 32. */
export const writeIntegers = (writer: Writer, integers: Integers): void => {
  const count = integers.length
  const width = widthOf(integers)
  writer.byte(width)
  const at = writer.claim(count * width)
  const { bytes, view } = writer
  if (width === 1) bytes.set(integers, at)
  else if (width === 2) for (let i = 0; i < count; i++) view.setUint16(at + 2 * i, integers[i], true)
  else for (let i = 0; i < count; i++) view.setInt32(at + 4 * i, integers[i], true)
}

export const readIntegers = (reader: Reader, count: number): Array<number> => {
  const width = reader.byte()
  check(width === 1 || width === 2 || width === 4, 'integers have an unknown width')
  const at = reader.skip(count * width)
  const { bytes, view } = reader
  const integers = integerSlots(count)
  if (width === 1) for (let i = 0; i < count; i++) integers[i] = bytes[at + i]
  else if (width === 2) for (let i = 0; i < count; i++) integers[i] = view.getUint16(at + 2 * i, true)
  else for (let i = 0; i < count; i++) integers[i] = view.getInt32(at + 4 * i, true)
  return integers
}

export const writeDoubles = (writer: Writer, doubles: ReadonlyArray<number>): void => {
  const at = writer.claim(doubles.length * 8)
  const { view } = writer
  for (let i = 0; i < doubles.length; i++) view.setFloat64(at + 8 * i, doubles[i], true)
}

export const readDoubles = (reader: Reader, count: number): Column => {
  const at = reader.skip(count * 8)
  const { view } = reader
  const doubles = doubleSlots(count)
  for (let i = 0; i < count; i++) doubles[i] = view.getFloat64(at + 8 * i, true)
  return doubles
}

export const writeLongs = (writer: Writer, longs: ReadonlyArray<bigint>): void => {
  const at = writer.claim(longs.length * 8)
  const { view } = writer
  for (let i = 0; i < longs.length; i++) view.setBigInt64(at + 8 * i, longs[i], true)
}

export const readLongs = (reader: Reader, count: number): Column => {
  const at = reader.skip(count * 8)
  const longs = slots(count)
  for (let i = 0; i < count; i++) longs[i] = reader.view.getBigInt64(at + 8 * i, true)
  return longs
}
