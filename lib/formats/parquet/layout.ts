/** The schema that a codec is saved in, with the check and the conversion of each value. */
import type { Encoder } from 'io-ts'
import { invalidArgument, invalidData } from '../../algebra/error.js'
import { decodedTypes, type Field, LOGICAL_TYPES, positionalFields, type Schema } from '../../schema/schema.js'
import { accepts, type Shape, shapeOf } from '../../schema/shape.js'
import { describe } from '../../support/describe.js'
import { isInstance, isObject, isPlainObject } from '../../support/realm.js'
import { hasFields, plainOf } from '../elements.js'
import type { SchemaElement } from './hyparquet.js'
import type { Form } from './reading.js'
import { logicalLayout, NULLS, type ScalarLayout, scalars, type Tally } from './scalar-layout.js'

/** How one node of the schema is saved. */
export interface Layout {
  /** Its own, then those of its descendants. */
  readonly elements: ReadonlyArray<SchemaElement>
  /** Gives a copy of the value, as hyparquet-writer takes it. */
  readonly store: (value: unknown, tally: Tally) => unknown
}

/** The layout of an object or a tuple. */
export interface StructLayout extends Layout {
  readonly members: ReadonlyArray<Layout>
}

const BYTES_PER_VALUE = 24

const formOf = (value: unknown): string =>
  isInstance(value, Date) ? 'date' : isInstance(value, Uint8Array) ? 'bytes' : typeof value

/** A codec with no structure to see, such as `DateFromISOString`, shows its type by what it makes of these. */
const encodedForms = ({ codec }: Schema): ReadonlyArray<string> =>
  [
    '1',
    'a',
    'true',
    '2001-02-03T04:05:06.000Z',
    '2001-02-03',
    1,
    1n,
    true,
    new Date(0),
    new Uint8Array(1),
    [],
    {}
  ].flatMap((sample) => {
    try {
      const decoded = codec.decode(sample)
      return decoded._tag === 'Right'
        ? [formOf((codec as unknown as Encoder<unknown, unknown>).encode(decoded.right))]
        : []
    } catch {
      return []
    }
  })

const misfit = (path: string, expected: string, value: unknown): never => {
  const subject = path === '' ? 'an element' : `the field ${path}`
  throw invalidData(`${subject} has to be ${expected}, but is ${describe(value)}.`)
}

const unwrapped = (value: unknown): unknown =>
  isObject(value) && value.constructor !== Object ? plainOf(value) : value

const group = (
  name: string,
  children: ReadonlyArray<Layout>,
  more: Partial<SchemaElement> = {}
): Layout['elements'] => [
  { name, num_children: children.length, ...more },
  ...children.flatMap(({ elements }) => elements)
]

/** Spark names the members of a tuple so. */
export const savedFields = ({ fields, positions }: Shape): ReadonlyArray<Field> | undefined =>
  fields ?? (positions && positionalFields(positions, (i) => `_${i + 1}`))

/** `path` names it in messages. */
export const structLayout = (
  name: string,
  path: string,
  fields: ReadonlyArray<Field>,
  isTuple: boolean
): StructLayout => {
  if (fields.length === 0) throw invalidArgument(`Parquet needs at least one column in ${path || 'the codec'}.`)
  const members = fields.map((field) => layoutOf(field, path === '' ? field.name : `${path}.${field.name}`))
  const inherited = fields.map((field) => field.name in Object.prototype)
  return {
    members,
    elements: group(name, members),
    store: (given, tally) => {
      const value = unwrapped(given)
      if (!isObject(value) || !(isTuple ? Array.isArray(value) : hasFields(value)))
        return misfit(path, isTuple ? 'a tuple' : 'an object', value)
      // With no prototype, every name is an ordinary one.
      const stored = (inherited.includes(true) ? Object.create(null) : {}) as Record<string, unknown>
      fields.forEach(({ name: key }, i) => {
        const member: unknown =
          inherited[i] && !Object.hasOwn(value, key) ? undefined : Reflect.get(value, isTuple ? i : key)
        stored[key] = members[i].store(member, tally)
      })
      return stored
    }
  }
}

const container = (name: string, type: 'LIST' | 'MAP', children: ReadonlyArray<Layout>): Layout['elements'] => [
  { name, num_children: 1, converted_type: type, logical_type: { type } },
  ...group(type === 'LIST' ? 'list' : 'key_value', children, { repetition_type: 'REPEATED' })
]

const listLayout = (name: string, path: string, schema: Schema): Layout => {
  const item = layoutOf({ name: 'element', schema, optional: false }, `${path}[]`)
  return {
    elements: container(name, 'LIST', [item]),
    store: (given, tally) => {
      const value = Array.isArray(given) ? given : unwrapped(given)
      return Array.isArray(value) ? Array.from(value, (one) => item.store(one, tally)) : misfit(path, 'an array', value)
    }
  }
}

const mapLayout = (name: string, path: string, schema: Schema): Layout => {
  const keys = layoutOf(
    { name: 'key', schema: { codec: schema.codec, kind: 'primitive', type: 'string' }, optional: false },
    `${path}.key`
  )
  const values = layoutOf({ name: 'value', schema, optional: false }, `${path}.value`)
  return {
    elements: container(name, 'MAP', [keys, values]),
    store: (given, tally) => {
      const value = unwrapped(given)
      return isObject(value) && isPlainObject(value)
        ? Object.entries(value).map(([key, one]) => ({ key: keys.store(key, tally), value: values.store(one, tally) }))
        : misfit(path, 'a plain object', value)
    }
  }
}

/** One for each type of single value that the schema takes, or nothing for a type that has no column. */
const scalarLayouts = (schema: Schema): ReadonlyArray<ScalarLayout | undefined> => {
  const { leaves, isOpen, isWhole } = shapeOf(schema)
  const logicals = leaves.filter((leaf) => leaf.kind === 'logical')
  // The first of several patterns is the one that encodes.
  const distinct = new Map(logicals.toReversed().map((leaf) => [JSON.stringify({ ...leaf, codec: undefined }), leaf]))
  const repeats = (form: string): boolean => logicals.some((leaf) => LOGICAL_TYPES[leaf.name] === form)
  const forms = new Set<string>([
    ...leaves.flatMap((leaf) => (leaf.kind === 'logical' ? [] : (decodedTypes(leaf) ?? []))),
    ...(isOpen ? encodedForms(schema).filter((form) => !repeats(form)) : [])
  ])
  const plain = [...forms]
    .filter((form) => form !== 'null' && form !== 'undefined')
    .map((form) =>
      form in scalars ? scalars[form === 'number' && isWhole && !isOpen ? 'whole' : (form as Form)] : undefined
    )
  const isNull = forms.has('null') && plain.length === 0 && leaves.every((leaf) => leaf.kind === 'primitive')
  return isNull ? [NULLS] : [...plain, ...Array.from(distinct.values(), logicalLayout)]
}

const presentLayout = (name: string, path: string, schema: Schema): Layout => {
  const [shape, single] = [shapeOf(schema), scalarLayouts(schema)]
  const { item, entry, fields, positions } = shape
  const containers = [item, entry, fields, positions].filter(Boolean)
  const scalar = single.length === 1 && containers.length === 0 ? single[0] : undefined
  if (scalar !== undefined) {
    const { type, expected, store } = scalar
    return {
      elements: [{ name, ...type }],
      store: (value, tally) => store(value, tally) ?? misfit(path, expected, value)
    }
  }
  // A recursive codec would make columns without end.
  if (single.length === 0 && containers.length === 1 && !shape.isRecursive) {
    if (item !== undefined) return listLayout(name, path, item)
    if (entry !== undefined) return mapLayout(name, path, entry)
    return structLayout(name, path, savedFields(shape) ?? [], fields === undefined)
  }
  throw invalidArgument(
    `the codec of the field ${path}, ${schema.codec.name}, does not say which one type its column has. ` +
      'Use t.string, t.number, t.Int, t.bigint, t.boolean, or one of Codecs, such as Codecs.timestamp or Codecs.decimal, ' +
      'or a t.type, t.array or t.record of those, perhaps in a union with t.null.'
  )
}

const layoutOf = ({ name, schema, optional }: Field, path: string): Layout => {
  const {
    elements: [own, ...descendants],
    store
  } = presentLayout(name, path, schema)
  const { types, isOpen } = shapeOf(schema)
  const isNullable =
    optional || types.includes('null') || types.includes('undefined') || (isOpen && accepts(schema, null))
  return {
    elements: [{ ...own, repetition_type: isNullable ? 'OPTIONAL' : 'REQUIRED' }, ...descendants],
    store: (value, tally) => {
      tally.bytes += BYTES_PER_VALUE
      return isNullable && (value === null || value === undefined) ? null : store(value, tally)
    }
  }
}
