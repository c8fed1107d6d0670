/** What to offer a codec, one level at a time. A shape chooses columns and conversions; the codec judges each value. */
import { definitionOf } from './read.js'
import {
  type Codec,
  decodedTypes,
  type Field,
  type Logical,
  partsOf,
  positionalFields,
  type ScalarType,
  type Schema,
  type SchemaOf
} from './schema.js'

/** A schema that is not made of alternatives, and wraps no other. */
export type Leaf = SchemaOf<'unknown' | 'primitive' | 'literal' | 'logical' | 'custom'> | Container

type Container = SchemaOf<'list' | 'tuple' | 'dictionary' | 'struct'>

/** The members of unions and intersections, merged. A union can have several of these at once. */
export interface Shape {
  readonly leaves: ReadonlyArray<Leaf>
  /** The scalars that it takes as such. A `datePattern` takes text of its own, and is found among the leaves. */
  readonly types: ReadonlyArray<ScalarType>
  /** It takes numbers, and each under a refinement named `Int` or `Integer`. */
  readonly isWhole: boolean
  /** One of its leaves is `unknown`, or shows no structure. */
  readonly isOpen: boolean
  /** It was reached through a `t.recursion`, so its parts may have no end. */
  readonly isRecursive: boolean
  readonly fields?: ReadonlyArray<Field>
  readonly positions?: ReadonlyArray<Schema>
  readonly item?: Schema
  /** The values of a dictionary. */
  readonly entry?: Schema
}

/** A trial of a value that the file may not hold at all, so a codec that throws only rejects it. */
export const accepts = ({ codec }: Schema, value: unknown): boolean => {
  try {
    return codec.decode(value)._tag === 'Right'
  } catch {
    return false
  }
}

/** What any of one or more schemas takes. */
export const unionOf = (members: ReadonlyArray<Schema>): Schema => {
  if (members.length === 1) return members[0]
  const judge = (value: unknown): Codec => (members.find((member) => accepts(member, value)) ?? members[0]).codec
  const codec: Codec = {
    name: [...new Set(members.map((member) => member.codec.name))].join(' | '),
    decode: (value) => judge(value).decode(value),
    validate: (value, context) => judge(value).validate(value, context)
  }
  return { codec, kind: 'union', members }
}

const some = <A, B>(as: ReadonlyArray<A | undefined>, merge: (given: ReadonlyArray<A>) => B): B | undefined => {
  const given = as.filter((a) => a !== undefined)
  return given.length === 0 ? undefined : merge(given)
}

/** In a union a field may be left out if some member allows it, and in an intersection if every member does. */
const mergeFields = (all: ReadonlyArray<ReadonlyArray<Field>>, optionalIn: 'some' | 'every'): ReadonlyArray<Field> => {
  const byName = all.map((fields) => new Map(fields.map((field) => [field.name, field])))
  return [...new Set(all.flat().map(({ name }) => name))].map((name) => ({
    name,
    schema: unionOf(byName.flatMap((fields) => fields.get(name)?.schema ?? [])),
    optional: byName[optionalIn]((fields) => fields.get(name)?.optional ?? true)
  }))
}

const mergePositions = (all: ReadonlyArray<ReadonlyArray<Schema>>): ReadonlyArray<Schema> =>
  Array.from({ length: Math.max(...all.map(({ length }) => length)) }, (_, i) =>
    unionOf(all.flatMap((items) => items.at(i) ?? []))
  )

const merge = (shapes: ReadonlyArray<Shape>, optionalIn: 'some' | 'every'): Shape => {
  const each = <Key extends keyof Shape>(key: Key): ReadonlyArray<Shape[Key]> => shapes.map((shape) => shape[key])
  const numeric = shapes.filter(({ types }) => types.includes('number'))
  return {
    leaves: each('leaves').flat(),
    types: [...new Set(each('types').flat())],
    isWhole: numeric.length > 0 && numeric.every(({ isWhole }) => isWhole),
    isOpen: each('isOpen').includes(true),
    isRecursive: each('isRecursive').includes(true),
    fields: some(each('fields'), (all) => mergeFields(all, optionalIn)),
    positions: some(each('positions'), mergePositions),
    item: some(each('item'), unionOf),
    entry: some(each('entry'), unionOf)
  }
}

const leafShape = (leaf: Leaf): Shape => ({
  leaves: [leaf],
  types: leaf.kind === 'logical' && leaf.name === 'datePattern' ? [] : (decodedTypes(leaf) ?? []),
  isWhole: false,
  isOpen: leaf.kind === 'unknown' || leaf.kind === 'custom',
  isRecursive: false,
  fields: leaf.kind === 'struct' ? leaf.fields : undefined,
  positions: leaf.kind === 'tuple' ? leaf.items : undefined,
  item: leaf.kind === 'list' ? leaf.item : undefined,
  entry: leaf.kind === 'dictionary' ? leaf.value : undefined
})

const definitions = new WeakMap<Codec, Schema>()

/** One schema serves every level of a recursion. */
export const definitionFor = (schema: SchemaOf<'recursive'>): Schema => {
  const definition = definitions.get(schema.codec) ?? definitionOf(schema)
  definitions.set(schema.codec, definition)
  return definition
}

const shapeWithin = (schema: Schema, entered: ReadonlyArray<Codec>): Shape => {
  switch (schema.kind) {
    case 'refined': {
      const base = shapeWithin(schema.base, entered)
      return { ...base, isWhole: base.isWhole || /^Int(eger)?$/.test(schema.codec.name) }
    }
    case 'union':
    case 'intersection':
      return merge(
        schema.members.map((member) => shapeWithin(member, entered)),
        schema.kind === 'union' ? 'some' : 'every'
      )
    case 'recursive':
      return entered.includes(schema.codec)
        ? merge([], 'some')
        : { ...shapeWithin(definitionFor(schema), [...entered, schema.codec]), isRecursive: true }
    default:
      return schema.kind === 'custom' && schema.resembles !== undefined
        ? shapeWithin(schema.resembles, entered)
        : leafShape(schema)
  }
}

const shapes = new WeakMap<Schema, Shape>()

/** Of the user's functions it calls only the definitions of recursive codecs. */
export const shapeOf = (schema: Schema): Shape => {
  const shape = shapes.get(schema) ?? shapeWithin(schema, [])
  shapes.set(schema, shape)
  return shape
}

/** The fields of its structs, and then the positions of its tuples. */
export const namedParts = ({ fields = [], positions = [] }: Shape): ReadonlyArray<Field> => [
  ...fields,
  ...positionalFields(positions)
]

/** The codecs of `Codecs` with one of these names among a schema's leaves. */
export const logicalsIn = (schema: Schema, ...names: ReadonlyArray<Logical['name']>): ReadonlyArray<Schema> =>
  shapeOf(schema).leaves.filter((leaf) => leaf.kind === 'logical' && names.includes(leaf.name))

/** Whether there is one. */
export const hasLogical = (schema: Schema, ...names: ReadonlyArray<Logical['name']>): boolean =>
  logicalsIn(schema, ...names).length > 0

/** Whether it has the codec of a primitive type, such as `t.bigint`, among its leaves. */
export const hasPrimitive = (schema: Schema, type: ScalarType): boolean =>
  shapeOf(schema).leaves.some((leaf) => leaf.kind === 'primitive' && leaf.type === type)

/** Bounds the walk over a recursive codec that makes a new codec at every level. */
const MOST_CODECS = 10_000

/** Whether a codec has such a part, at any level. */
export const occursIn = (schema: Schema, isSought: (part: Schema) => boolean): boolean => {
  const byCodec = new Map([[schema.codec, schema]])
  for (const next of byCodec.values()) {
    if (isSought(next) || byCodec.size > MOST_CODECS) return true
    for (const part of shapeOf(next).leaves.flatMap(partsOf)) byCodec.set(part.codec, part)
  }
  return false
}
