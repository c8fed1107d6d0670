/** What an io-ts codec expects of a row, read off its structure. */
import * as E from 'fp-ts/lib/Either.js'
import type { Codec, Structure } from '../validation-schema.js'

const WRAPPERS: ReadonlySet<unknown> = new Set(['ReadonlyType', 'ExactType', 'RefinementType', 'RecursiveType'])

const unwrap = (codec: Codec): Structure => {
  const structure = codec as Structure
  return WRAPPERS.has(structure._tag) ? unwrap(structure.type) : structure
}

/** What one cell has to decode with. */
export interface Field {
  /** More than one where the row is a union or an intersection. */
  readonly codecs: ReadonlyArray<Codec>
  readonly optional: boolean
}

/** The fields of a row. */
export interface Shape {
  /** A row is an array, and the fields are named `0`, `1` and so on. */
  readonly positional: boolean
  readonly fields: ReadonlyMap<string, Field>
  /** Stands for every other column. Without it, they are not read. */
  readonly rest: Field | undefined
}

/** A codec that throws on a guess of ours has only said no. */
export const accepts = ({ codecs }: Field, value: unknown): boolean =>
  codecs.some((codec) => {
    try {
      return E.isRight(codec.decode(value))
    } catch {
      return false
    }
  })

/** The tags of the codecs that a field's unions are made of. A codec of the user's own has none. */
export const tagsOf = ({ codecs }: Field): ReadonlyArray<string | undefined> =>
  codecs
    .map(unwrap)
    .flatMap(({ _tag, types }) => (_tag === 'UnionType' ? tagsOf({ codecs: types, optional: false }) : [_tag]))

const listed = (positional: boolean, entries: ReadonlyArray<[string, Codec]>, optional: boolean): Shape => ({
  positional,
  fields: new Map(entries.map(([name, codec]) => [name, { codecs: [codec], optional }])),
  rest: undefined
})

const open = (positional: boolean, codecs: ReadonlyArray<Codec>): Shape => ({
  positional,
  fields: new Map(),
  rest: { codecs, optional: false }
})

const merge = (shapes: ReadonlyArray<Shape>, optionalIn: 'some' | 'every'): Shape => {
  const names = new Set(shapes.flatMap(({ fields }) => [...fields.keys()]))
  const fieldNamed = (name: string): Field => ({
    codecs: shapes.flatMap(({ fields }) => fields.get(name)?.codecs ?? []),
    optional: shapes[optionalIn](({ fields }) => fields.get(name)?.optional ?? true)
  })
  return {
    positional: shapes.every(({ positional }) => positional),
    fields: new Map([...names].map((name) => [name, fieldNamed(name)])),
    rest: shapes.find(({ rest }) => rest !== undefined)?.rest
  }
}

const SCALARS: ReadonlySet<unknown> = new Set(['StringType', 'NumberType', 'BooleanType', 'BigIntType'])

/** Whether a codec is that of a single value, and so of no row. */
export const isScalar = (codec: Codec): boolean => SCALARS.has(unwrap(codec)._tag)

/** A codec that shows no structure gets every column. */
export const shapeOf = (codec: Codec): Shape => {
  const structure = unwrap(codec)
  switch (structure._tag) {
    case 'InterfaceType':
    case 'PartialType':
      return listed(false, Object.entries(structure.props), structure._tag === 'PartialType')
    case 'TupleType':
      return listed(true, Object.entries(structure.types), false)
    case 'IntersectionType':
      return merge(structure.types.map(shapeOf), 'every')
    case 'UnionType':
      return merge(structure.types.map(shapeOf), 'some')
    case 'DictionaryType':
      return open(false, [structure.codomain])
    case 'ArrayType':
    case 'ReadonlyArrayType':
      return open(true, [structure.type])
    default:
      return open(structure._tag === 'AnyArrayType', [])
  }
}

/** For the fields that a file need not have, as its folders name them. */
export const withOptional = (shape: Shape, names: ReadonlyArray<string>): Shape => ({
  ...shape,
  fields: new Map(
    [...shape.fields].map(([name, field]) => [name, names.includes(name) ? { ...field, optional: true } : field])
  )
})
