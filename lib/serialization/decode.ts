import { messageOf } from '../algebra/error.js'
import { readBinaries } from './binaries.js'
import { builtinAssembler } from './builtins.js'
import { check, MalformedPage, Reader } from './bytes.js'
import type { Classes } from './classes.js'
import type { Assembler } from './form.js'
import { instanceAssembler, recordAssembler } from './instances.js'
import { type Column, DEEPEST_COLUMN, Tag, VALUES_PER_BYTE } from './layout.js'
import { readDoubles, readIntegers, readLongs } from './numbers.js'
import { slots } from './packed.js'
import type { Page } from './page.js'
import { structAssembler, tupleAssembler, unflatten } from './plain.js'
import { readStrings } from './strings.js'

const repeat = (value: unknown, count: number): Column => {
  const column = slots(count)
  for (let i = 0; i < count; i++) column[i] = value
  return column
}

const leaves = new Map<number, (reader: Reader, count: number) => Column>([
  [Tag.Undefined, (_, count) => repeat(undefined, count)],
  [Tag.Null, (_, count) => repeat(null, count)],
  [Tag.Boolean, (reader, count) => readIntegers(reader, count).map(Boolean)],
  [Tag.Integer, readIntegers],
  [Tag.Double, readDoubles],
  [Tag.Long, readLongs],
  [Tag.String, readStrings],
  [Tag.Binary, readBinaries]
])

const assemblers = new Map<number, Assembler>([
  [Tag.Tuple, tupleAssembler],
  [Tag.Struct, structAssembler],
  [Tag.Builtin, builtinAssembler],
  [Tag.Record, recordAssembler],
  [Tag.Instance, instanceAssembler]
])

/** How many values each group of a mixed column has. Groups are numbered in order of first appearance. */
const groupSizes = (choices: ReadonlyArray<number>): ReadonlyArray<number> => {
  const sizes: Array<number> = []
  for (let i = 0; i < choices.length; i++) {
    const id = choices[i]
    check(id >= 0 && id <= sizes.length, 'a value belongs to no group')
    if (id === sizes.length) sizes.push(1)
    else sizes[id]++
  }
  return sizes
}

const interleave = (groups: ReadonlyArray<Column>, choices: ReadonlyArray<number>): Column => {
  const taken = new Uint32Array(groups.length)
  const column = slots(choices.length)
  for (let i = 0; i < choices.length; i++) column[i] = groups[choices[i]][taken[choices[i]]++]
  return column
}

class Decoder {
  private allowance: number

  constructor(
    private readonly reader: Reader,
    private readonly classes: Classes
  ) {
    this.allowance = reader.bytes.length * VALUES_PER_BYTE
  }

  column(count: number, depth: number): Column {
    check(depth <= DEEPEST_COLUMN, 'values are nested too deeply')
    this.allowance -= count
    check(this.allowance >= 0, 'there are more values than the bytes can hold')
    const tag = this.reader.byte()
    if (tag !== Tag.Mixed) return this.uniform(tag, count, depth)
    const choices = readIntegers(this.reader, count)
    const groups: Array<Column> = []
    for (const size of groupSizes(choices)) groups.push(this.uniform(this.reader.byte(), size, depth))
    return interleave(groups, choices)
  }

  private uniform(tag: number, count: number, depth: number): Column {
    const leaf = leaves.get(tag)
    if (leaf !== undefined) return leaf(this.reader, count)
    if (tag === Tag.Array) return this.arrays(count, depth)
    const assembler = assemblers.get(tag)
    check(assembler !== undefined, 'a column has an unknown type')
    const { parts, join } = assembler(this.column(1, depth + 1)[0], this.classes)
    const columns: Array<Column> = []
    while (columns.length < parts) columns.push(this.column(count, depth + 1))
    return join(columns, count)
  }

  private arrays(count: number, depth: number): Column {
    const lengths = readIntegers(this.reader, count)
    let total = 0
    for (let i = 0; i < count; i++) {
      check(lengths[i] >= 0, 'an array has a negative length')
      total += lengths[i]
    }
    const elements = this.column(total, depth + 1)
    return count === 1 ? [elements] : unflatten(elements, lengths)
  }
}

const read = (reader: Reader, classes: Classes): Page => {
  const decoder = new Decoder(reader, classes)
  const columns = reader.byte()
  check(columns === 1 || columns === 2, 'the page has neither one column nor two')
  const count = reader.uint32()
  const items = decoder.column(count, 0)
  const page = columns === 1 ? { items } : { items, values: decoder.column(count, 0) }
  check(!reader.bytes.subarray(reader.position).some(Boolean), 'bytes follow the last column')
  return page
}

/** The records share no memory with `bytes`. Throws `MalformedPage`, and nothing else. */
export const decodePage = (bytes: Uint8Array, classes: Classes): Page => {
  try {
    return read(new Reader(bytes), classes)
  } catch (thrown) {
    // The constructors of built-ins are what check their own parts: a pattern, the size of a typed array, UTF-8.
    throw thrown instanceof MalformedPage ? thrown : new MalformedPage(messageOf(thrown))
  }
}
