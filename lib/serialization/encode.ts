import { Ascii } from './ascii.js'
import { audit, notSerializable, tooDeep } from './audit.js'
import { type Binary, writeBinaries } from './binaries.js'
import { ByteWriter } from './bytes.js'
import type { Classes } from './classes.js'
import { Dictionary, dictionaryOf, isWorthADictionary } from './dictionary.js'
import { type Form, Refusal } from './form.js'
import { type Column, Contents, DEEPEST_COLUMN, Tag, VALUES_PER_BYTE } from './layout.js'
import { allNumbers, asDoubles, asIntegers, writeDoubles, writeIntegers, writeLongs } from './numbers.js'
import { integerSlots } from '../support/packed.js'
import type { Page } from './page.js'
import { allPlainArrays, flatten, tupleForms, WIDEST_TUPLE } from './plain.js'
import { type ColumnType, Classifier } from './classifier.js'
import { allStrings, writeAscii, writeStrings } from './strings.js'
import { compiledSplit, isWorthCompiling } from './structs.js'
import { Composites, Numbers, selected, toArray, type Values } from './vector.js'

/** A cycle makes columns ever deeper, and often ever longer. Past either mark, the page is searched for one. */
const SUSPICIOUS_DEPTH = 32
const SUSPICIOUS_VALUES = 1 << 21

const LARGEST_SPARE = 1 << 23

/** A vector of numbers is better stored whole: it then comes back as a slice, with its numbers unboxed. */
const isTuple = (array: Column): boolean => array.length <= 3 || (array.length <= WIDEST_TUPLE && !allNumbers(array))

class Encoder {
  values = 0
  private audited = false

  constructor(
    private readonly writer: ByteWriter,
    private readonly page: Page,
    private readonly classes: Classes
  ) {}

  run(given: Values, depth: number): void {
    const values = selected(given)
    if (values instanceof Composites) this.composite(values.structure, values.parts, depth)
    else if (values instanceof Numbers) this.numbers(values.numbers)
    else if (
      values instanceof Dictionary &&
      this.allowsDictionaries &&
      isWorthADictionary(values.entries.length, values.length)
    )
      this.dictionary(values)
    else if (values instanceof Ascii) {
      this.writer.byte(Tag.String)
      writeAscii(this.writer, values)
    } else return this.column(toArray(values), depth)
    this.values += values.length
  }

  private column(column: Column, depth: number): void {
    if (depth > DEEPEST_COLUMN) throw tooDeep()
    this.watch(0, depth)
    this.values += column.length
    const doubles = asDoubles(column)
    if (doubles !== undefined) this.numbers(doubles)
    else if (allStrings(column)) this.uniform(Tag.String, column, depth)
    else if (allPlainArrays(column)) this.uniform(Tag.Array, column, depth)
    else this.classified(column, depth)
  }

  private watch(coming: number, depth: number): void {
    if (this.audited || (depth < SUSPICIOUS_DEPTH && this.values + coming < SUSPICIOUS_VALUES)) return
    this.audited = true
    audit(this.page, this.classes)
  }

  private classified(column: Column, depth: number): void {
    const classifier = new Classifier(this.classes)
    const first = classifier.typeOf(column[0])
    if (this.structs(first, column, depth)) return
    let alike = 1
    while (alike < column.length && classifier.typeOf(column[alike]) === first) alike++
    if (alike === column.length) this.uniform(first, column, depth)
    else for (const [type, group] of this.mixed(column, classifier)) this.uniform(type, group, depth)
  }

  /** Writes a column of plain objects that all have the fields of the first, if that is what it is. */
  private structs(first: ColumnType, objects: Column, depth: number): boolean {
    if (typeof first === 'number' || !('split' in first) || first.tag !== Tag.Struct) return false
    const names = first.header as ReadonlyArray<string>
    const parts = isWorthCompiling(names, objects.length) ? compiledSplit(names, objects) : undefined
    if (parts === undefined) return false
    this.watch(objects.length * names.length, depth)
    this.composite(first, parts, depth)
    return true
  }

  /** Writes which group each value belongs to, and gives the groups. */
  private mixed(column: Column, classifier: Classifier): ReadonlyArray<readonly [ColumnType, Column]> {
    const ids = new Map<ColumnType, number>()
    const groups: Array<readonly [ColumnType, Array<unknown>]> = []
    const choices = integerSlots(column.length)
    for (let i = 0; i < column.length; i++) {
      const type = classifier.typeOf(column[i])
      let id = ids.get(type)
      if (id === undefined) ids.set(type, (id = groups.push([type, []]) - 1))
      groups[id][1].push(column[i])
      choices[i] = id
    }
    this.writer.byte(Tag.Mixed)
    writeIntegers(this.writer, choices)
    return groups
  }

  private uniform(type: ColumnType, column: Column, depth: number): void {
    if (type === Tag.Array) this.arrays(column as ReadonlyArray<Column>, depth)
    else if (typeof type === 'number') this.primitives(type, column)
    else if ('split' in type) this.parts(type, column, depth)
    else {
      this.writer.byte(Tag.Binary)
      writeBinaries(this.writer, type.binary, column as ReadonlyArray<Binary>)
    }
  }

  private primitives(tag: number, column: Column): void {
    const { writer } = this
    if (tag === Tag.Double) return this.numbers(new Float64Array(column as ReadonlyArray<number>))
    const dictionary =
      tag === Tag.String && this.allowsDictionaries ? dictionaryOf(column as ReadonlyArray<string>) : undefined
    if (dictionary !== undefined) return this.dictionary(dictionary)
    writer.byte(tag)
    if (tag === Tag.String) writeStrings(writer, column as ReadonlyArray<string>)
    else if (tag === Tag.Long) writeLongs(writer, column as ReadonlyArray<bigint>)
    else if (tag === Tag.Boolean) writeIntegers(writer, column.map(Number))
  }

  private get allowsDictionaries(): boolean {
    return this.page.values !== undefined
  }

  private dictionary({ entries, codes }: Dictionary): void {
    this.writer.byte(Tag.Dictionary)
    this.writer.uint32(entries.length)
    writeStrings(this.writer, entries)
    writeIntegers(this.writer, codes)
  }

  private numbers(numbers: Int32Array | Float64Array): void {
    const integers = numbers instanceof Int32Array ? numbers : asIntegers(numbers)
    this.writer.byte(integers === undefined ? Tag.Double : Tag.Integer)
    if (integers === undefined) writeDoubles(this.writer, numbers as Float64Array)
    else writeIntegers(this.writer, integers)
  }

  private arrays(arrays: ReadonlyArray<Column>, depth: number): void {
    const width = arrays[0].length
    let alike = 1
    while (alike < arrays.length && arrays[alike].length === width) alike++
    if (alike === arrays.length && alike > 1 && isTuple(arrays[0])) {
      this.parts(tupleForms[width], arrays, depth)
      return
    }
    const lengths = integerSlots(arrays.length)
    let total = 0
    for (let i = 0; i < arrays.length; i++) total += lengths[i] = arrays[i].length
    this.watch(total, depth)
    this.writer.byte(Tag.Array)
    writeIntegers(this.writer, lengths)
    this.column(arrays.length === 1 ? arrays[0] : flatten(arrays, total), depth + 1)
  }

  private parts(form: Form, objects: Column, depth: number): void {
    this.watch(objects.length * form.steps.length, depth)
    this.composite(form, form.split(objects), depth)
  }

  private composite({ tag, header }: Pick<Form, 'tag' | 'header'>, parts: ReadonlyArray<Values>, depth: number): void {
    this.writer.byte(tag)
    this.column([header], depth + 1)
    for (const part of parts) this.run(part, depth + 1)
  }
}

const write = (writer: ByteWriter, page: Page, classes: Classes): void => {
  const encoder = new Encoder(writer, page, classes)
  const { items, values } = page
  writer.byte(values === undefined ? Contents.Records : values === items ? Contents.Keys : Contents.Pairs)
  writer.uint32(items.length)
  encoder.run(items, 0)
  if (values !== undefined && values !== items) encoder.run(values, 0)
  const padding = Math.ceil(encoder.values / VALUES_PER_BYTE) - writer.length
  if (padding > 0) writer.append(new Uint8Array(padding))
}

let spare: ByteWriter | undefined

/** The result owns its whole `ArrayBuffer`, so it can be transferred. Throws `NotSerializable`. */
export const encodePage = (page: Page, classes: Classes): Uint8Array<ArrayBuffer> => {
  const writer = spare ?? new ByteWriter()
  spare = undefined
  try {
    write(writer, page, classes)
    return writer.bytes.slice(0, writer.length)
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown
    audit(page, classes)
    throw notSerializable('a part of it', thrown)
  } finally {
    writer.length = 0
    if (writer.bytes.length <= LARGEST_SPARE) spare = writer
  }
}
