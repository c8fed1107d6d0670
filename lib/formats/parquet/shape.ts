/** What a codec takes, in Parquet's terms. It chooses columns and conversions; the codec still judges each value. */
import type { Decoder, Encoder } from 'io-ts'

/** A codec, as far as reading needs it. */
export type Codec = Decoder<unknown, unknown>

type DatePattern = Decoder<unknown, Date> & Encoder<Date, string>

/** The JavaScript values that a column can turn into. */
export type Form = 'string' | 'number' | 'bigint' | 'boolean' | 'date' | 'bytes'

/** A property that a codec names. */
export interface Field {
  readonly name: string
  readonly shape: Shape
  /** The property may be left out. */
  readonly optional: boolean
}

/** A union has several of these at once. */
export interface Shape {
  readonly codec: Codec
  readonly forms: ReadonlyArray<Form | 'null' | 'undefined'>
  /** Its numbers are `t.Int`. */
  readonly isWhole?: boolean
  /** `t.unknown`, or a codec whose structure is hidden. */
  readonly isOpen?: boolean
  /** A `Codecs.date`. */
  readonly pattern?: DatePattern
  readonly fields?: ReadonlyArray<Field>
  readonly positions?: ReadonlyArray<Shape>
  readonly item?: Shape
  /** The values of a `t.record`. */
  readonly entry?: Shape
}

/** The members that io-ts's combinators expose. Each is there only under some tags. */
interface Combinator extends Codec {
  readonly _tag?: string
  readonly type: Codec
  readonly types: ReadonlyArray<Codec>
  readonly props: Readonly<Record<string, Codec>>
  readonly keys: object
  readonly value: string | number | boolean
  readonly codomain: Codec
}

const FORMS: Readonly<Partial<Record<string, Shape['forms'][number]>>> = {
  StringType: 'string',
  KeyofType: 'string',
  NumberType: 'number',
  BigIntType: 'bigint',
  BooleanType: 'boolean',
  NullType: 'null',
  UndefinedType: 'undefined',
  VoidType: 'undefined',
  TimestampType: 'date',
  BytesType: 'bytes'
}

const either = <A>(a: A | undefined, b: A | undefined, both: (a: A, b: A) => A): A | undefined =>
  a === undefined || b === undefined ? (a ?? b) : both(a, b)

const mergeFields = (as: ReadonlyArray<Field>, bs: ReadonlyArray<Field>, isUnion: boolean): ReadonlyArray<Field> =>
  [...new Set([...as, ...bs].map(({ name }) => name))].map((name) => {
    const own = [...as, ...bs].filter((field) => field.name === name)
    const optional = isUnion ? own.length < 2 || own.some((f) => f.optional) : own.every((f) => f.optional)
    return { name, optional, shape: own.map(({ shape }) => shape).reduce((a, b) => merge(a, b, isUnion)) }
  })

const merge = (a: Shape, b: Shape, isUnion: boolean): Shape => {
  const inner = (x: Shape, y: Shape): Shape => merge(x, y, isUnion)
  const hasFractions = ({ forms, isWhole }: Shape): boolean => forms.includes('number') && isWhole !== true
  return {
    codec: a.codec,
    forms: [...new Set([...a.forms, ...b.forms])],
    isWhole: !hasFractions(a) && !hasFractions(b),
    isOpen: a.isOpen === true || b.isOpen === true,
    pattern: a.pattern ?? b.pattern,
    fields: either(a.fields, b.fields, (x, y) => mergeFields(x, y, isUnion)),
    positions: either(a.positions, b.positions, (x, y) => x.map((shape, i) => inner(shape, y.at(i) ?? shape))),
    item: either(a.item, b.item, inner),
    entry: either(a.entry, b.entry, inner)
  }
}

/** What any of the shapes takes. */
export const unionOf = (shapes: ReadonlyArray<Shape>): Shape => shapes.reduce((a, b) => merge(a, b, true))

const accept: Codec['decode'] = (right) => ({ _tag: 'Right', right })

/** The shape of `t.unknown`. */
export const anything: Shape = { codec: { name: 'unknown', decode: accept, validate: accept }, forms: [], isOpen: true }

/** Calls none of the user's functions. */
export const shapeOf = (codec: Codec): Shape => {
  const { _tag = '', type, types, props, value, codomain } = codec as Combinator
  const form = FORMS[_tag]
  const none = { codec, forms: [] }
  if (form !== undefined) return { codec, forms: [form] }
  switch (_tag) {
    case 'LiteralType':
      return { codec, forms: [typeof value as Form] }
    case 'DatePatternType':
      return { ...none, pattern: codec as DatePattern }
    case 'RefinementType': {
      const inner = shapeOf(type)
      return { ...inner, codec, isWhole: inner.isWhole === true || /^Int(eger)?$/.test(codec.name) }
    }
    case 'ReadonlyType':
    case 'ExactType':
      return { ...shapeOf(type), codec }
    case 'UnionType':
    case 'IntersectionType':
      return { ...types.map(shapeOf).reduce((a, b) => merge(a, b, _tag === 'UnionType')), codec }
    case 'InterfaceType':
    case 'PartialType': {
      const optional = _tag === 'PartialType'
      return { ...none, fields: Object.entries(props).map(([name, of]) => ({ name, shape: shapeOf(of), optional })) }
    }
    case 'TupleType':
      return { ...none, positions: types.map(shapeOf) }
    case 'ArrayType':
    case 'ReadonlyArrayType':
      return { ...none, item: shapeOf(type) }
    case 'AnyArrayType':
      return { ...none, item: anything }
    case 'DictionaryType':
      return { ...none, entry: shapeOf(codomain) }
    case 'AnyDictionaryType':
      return { ...none, entry: anything }
    default:
      return { ...none, isOpen: true }
  }
}

/** A trial of a value that the file may not hold at all, so a codec that throws only rejects it. */
export const accepts = ({ codec }: Shape, value: unknown): boolean => {
  try {
    return codec.decode(value)._tag === 'Right'
  } catch {
    return false
  }
}
