/**
 * hyparquet-writer keeps a dictionary in a `Map`, which takes -0 for 0. So a field that has a -0 is encoded as the integers
 * that have the bits of its floats, which makes the same pages. The footer then gets the true type and bounds.
 */
import { isObject } from '../../support/realm.js'
import type { SchemaElement } from './hyparquet.js'

/** What the footer says of a column of floats. The bounds leave NaN out. */
export interface Floats {
  readonly type: 'FLOAT' | 'DOUBLE'
  min: number
  max: number
  nans: number
}

/** A field with integers in place of its floats. */
export interface AsBits {
  readonly elements: ReadonlyArray<SchemaElement>
  readonly data: Array<unknown>
  /** For each of its columns. */
  readonly floats: ReadonlyArray<Floats | undefined>
}

/** Whether there is a -0 in stored values, at any depth. */
export const hasNegativeZero = (stored: unknown): boolean =>
  isObject(stored) ? !ArrayBuffer.isView(stored) && Object.values(stored).some(hasNegativeZero) : Object.is(stored, -0)

type Convert = (stored: never) => unknown

const bitsOf = (floats: Floats): Convert => {
  const view = new DataView(new ArrayBuffer(8))
  return (value: number) => {
    if (Number.isNaN(value)) floats.nans++
    else [floats.min, floats.max] = [Math.min(floats.min, value), Math.max(floats.max, value)]
    if (floats.type === 'FLOAT') return (view.setFloat32(0, value), view.getInt32(0))
    return (view.setFloat64(0, value), view.getBigInt64(0))
  }
}

/** Takes the schema of one field, and its values as its layout stored them. Structs are changed in place. */
export const asBits = (elements: ReadonlyArray<SchemaElement>, data: ReadonlyArray<unknown>): AsBits => {
  const floats: Array<Floats | undefined> = []
  let next = 0
  const present = ({ type, converted_type: container, num_children: count = 0 }: SchemaElement): Convert => {
    if (type !== undefined) {
      const column =
        type === 'FLOAT' || type === 'DOUBLE' ? { type, min: Infinity, max: -Infinity, nans: 0 } : undefined
      floats.push(column)
      return column ? bitsOf(column) : (stored) => stored
    }
    if (container !== undefined) {
      // An entry of a map is stored as a struct, and an item of a list as itself.
      if (container === 'LIST') next++
      const item = node()
      return (items: ReadonlyArray<never>) => items.map(item)
    }
    const members = Array.from({ length: count }, () => [elements[next].name, node()] as const)
    return (struct: Record<string, unknown>) => {
      for (const [name, member] of members) struct[name] = member(struct[name] as never)
      return struct
    }
  }
  const node = (): Convert => {
    const convert = present(elements[next++])
    return (stored: unknown) => (stored === null ? null : convert(stored as never))
  }
  const convert = node()
  return {
    elements: elements.map((one) =>
      one.type === 'FLOAT' || one.type === 'DOUBLE' ? { ...one, type: one.type === 'FLOAT' ? 'INT32' : 'INT64' } : one
    ),
    data: (data as ReadonlyArray<never>).map(convert),
    floats
  }
}
