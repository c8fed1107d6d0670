/** Arrays and plain objects, which most records are made of. These loops are the hot ones. */
import { check } from './bytes.js'
import { type Assembler, asList, asNumber, asText, type Form, Refusal, stepTo } from './form.js'
import { type Column, Tag } from './layout.js'
import { slots } from './packed.js'

type Fields = Record<string, unknown>

export const WIDEST_TUPLE = 32

const hasHoles = (array: Column): boolean => {
  for (let i = 0; i < array.length; i++) if (array[i] === undefined && !(i in array)) return true
  return false
}

/** An array that is nothing but its elements. Listing named fields is too slow; those of a RegExp match are seen. */
export const isPlainArray = (value: unknown): value is Column =>
  Array.isArray(value) && value.constructor === Array && !('input' in value) && !hasHoles(value)

const elementsAt = (tuples: ReadonlyArray<Column>, index: number): Column => {
  const column = slots(tuples.length)
  for (let i = 0; i < tuples.length; i++) column[i] = tuples[i][index]
  return column
}

export const tupleForms: ReadonlyArray<Form> = Array.from({ length: WIDEST_TUPLE + 1 }, (_, width) => {
  const steps = Array.from({ length: width }, (_, index) => `[${index}]`)
  const split: Form['split'] = (tuples) => steps.map((_, index) => elementsAt(tuples as ReadonlyArray<Column>, index))
  return { tag: Tag.Tuple, header: width, steps, split }
})

const joinTuples = (columns: ReadonlyArray<Column>, count: number): Column => {
  const tuples = slots(count)
  const [a, b, c] = columns
  if (columns.length === 2) for (let i = 0; i < count; i++) tuples[i] = [a[i], b[i]]
  else if (columns.length === 3) for (let i = 0; i < count; i++) tuples[i] = [a[i], b[i], c[i]]
  else for (let i = 0; i < count; i++) tuples[i] = elementsAt(columns, i)
  return tuples
}

export const tupleAssembler: Assembler = (header) => ({ parts: asNumber(header), join: joinTuples })

export const flatten = (arrays: ReadonlyArray<Column>, total: number): Column => {
  const elements = slots(total)
  let at = 0
  for (const array of arrays) for (let i = 0; i < array.length; i++) elements[at++] = array[i]
  return elements
}

export const unflatten = (elements: Column, lengths: ReadonlyArray<number>): Column => {
  const arrays = slots(lengths.length)
  for (let i = 0, at = 0; i < lengths.length; i++) arrays[i] = elements.slice(at, (at += lengths[i]))
  return arrays
}

/** Whether the value is a plain object with just these fields, in this order. */
export const isStruct = (value: unknown, names: ReadonlyArray<string>): boolean => {
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype) return false
  let count = 0
  for (const name in value) if (name !== names[count++]) return false
  return count === names.length
}

/** Assigning to an inherited name, such as `__proto__`, need not make a field. */
export const isAssignable = (name: string): boolean => !(name in Object.prototype)

export const refuseSymbolFields = (object: object): void => {
  const symbol = Object.getOwnPropertySymbols(object).at(0)
  if (symbol !== undefined) throw new Refusal(`has the field ${String(symbol)}`, 'Name the field with a string.')
}

export const fieldsNamed = (objects: Column, name: string): Column => {
  const column = slots(objects.length)
  for (let i = 0; i < objects.length; i++) column[i] = (objects[i] as Fields)[name]
  return column
}

export interface StructForm extends Form {
  readonly header: ReadonlyArray<string>
}

export const structForm = (names: ReadonlyArray<string>): StructForm => ({
  tag: Tag.Struct,
  header: names,
  steps: names.map(stepTo),
  split: (objects) => names.map((name) => fieldsNamed(objects, name))
})

export const structAssembler: Assembler = (header) => {
  const names = asList(header).map(asText)
  check(names.every(isAssignable), 'a field has a reserved name')
  const join = (columns: ReadonlyArray<Column>, count: number): Column => {
    const objects = slots(count)
    for (let i = 0; i < count; i++) {
      const object: Fields = {}
      for (let field = 0; field < names.length; field++) object[names[field]] = columns[field][i]
      objects[i] = object
    }
    return objects
  }
  return { parts: names.length, join }
}
