/**
 * An io-ts codec as plain data, as far as it is made of io-ts's own combinators. A compiled reader checks such parts
 * itself, and calls the codec for the others.
 */
import * as E from 'fp-ts/lib/Either.js'
import * as t from 'io-ts'

/** A codec, as far as reading needs it. */
export type Codec = t.Decoder<unknown, unknown>

/** A property of a struct. */
export interface Property {
  readonly name: string
  readonly schema: Schema
  readonly optional: boolean
}

/** What a codec checks. Only the codec itself can judge an `opaque` part. */
export type Schema = { readonly codec: Codec } & (
  | { readonly kind: 'opaque' | 'unknown' }
  | { readonly kind: 'typeof'; readonly type: 'string' | 'number' | 'boolean' | 'bigint' | 'undefined' }
  | { readonly kind: 'oneOf'; readonly values: ReadonlyArray<unknown> }
  | { readonly kind: 'refined'; readonly base: Schema; readonly predicate: (value: unknown) => boolean }
  | { readonly kind: 'union'; readonly members: ReadonlyArray<Schema> }
  | { readonly kind: 'array'; readonly item: Schema }
  | { readonly kind: 'tuple'; readonly items: ReadonlyArray<Schema> }
  | {
      readonly kind: 'struct'
      readonly properties: ReadonlyArray<Property>
      /** What becomes of other properties. In an intersection of exact codecs and others, that is left to io-ts. */
      readonly others: 'kept' | 'dropped' | 'mixed'
    }
)

/** The members that io-ts's combinators expose. Each is there only under some tags. */
export interface Structure extends Codec {
  readonly _tag?: string
  readonly type: Codec
  readonly types: ReadonlyArray<Codec>
  readonly props: Readonly<Record<string, Codec>>
  readonly keys: object
  readonly value: unknown
  readonly predicate: (value: unknown) => boolean
  readonly codomain: Codec
}

const signatureOf = ({ _tag, validate }: Structure): string => `${_tag ?? ''} ${String(validate)}`

let originals: ReadonlySet<string> | undefined

/** A tag proves nothing: `withFallback` and its like copy a codec, tag and all, and replace its `validate`. */
const isOriginal = (codec: Structure): boolean => {
  const { string, type } = t
  originals ??= new Set(
    [
      ...[string, t.number, t.boolean, t.bigint, t.null, t.undefined, t.void, t.unknown, t.Int],
      ...[t.literal(0), t.keyof({}), t.union([string, string]), t.array(string), t.readonlyArray(string)],
      ...[type({}), t.partial({}), t.strict({}), t.intersection([string, string]), t.tuple([string])]
    ].map((original) => signatureOf(original as unknown as Structure))
  )
  return originals.has(signatureOf(codec))
}

const struct = (codec: Codec, properties: ReadonlyArray<Property>, others: 'kept' | 'mixed'): Schema => {
  const names = new Set(properties.map(({ name }) => name))
  // io-ts reads a missing `constructor` from the prototype, and checks a repeated name twice.
  const plain = names.size === properties.length && ![...names].some((name) => name in Object.prototype)
  return plain ? { codec, kind: 'struct', properties, others } : { codec, kind: 'opaque' }
}

const PRIMITIVES = {
  StringType: 'string',
  NumberType: 'number',
  BooleanType: 'boolean',
  BigIntType: 'bigint',
  UndefinedType: 'undefined',
  VoidType: 'undefined'
} as const

/** Calls none of the user's functions, so a recursive codec is opaque. */
export const schemaOf = (codec: Codec): Schema => {
  const structure = codec as Structure
  const { _tag } = structure
  if (_tag === 'ReadonlyType' && codec.validate === structure.type.validate) return schemaOf(structure.type)
  if (_tag === undefined || !isOriginal(structure)) return { codec, kind: 'opaque' }
  switch (_tag) {
    case 'UnknownType':
      return { codec, kind: 'unknown' }
    case 'NullType':
      return { codec, kind: 'oneOf', values: [null] }
    case 'LiteralType':
      return { codec, kind: 'oneOf', values: [structure.value] }
    case 'KeyofType':
      return { codec, kind: 'oneOf', values: Object.getOwnPropertyNames(structure.keys) }
    case 'RefinementType':
      return { codec, kind: 'refined', base: schemaOf(structure.type), predicate: structure.predicate }
    case 'UnionType':
      return { codec, kind: 'union', members: structure.types.map(schemaOf) }
    case 'ArrayType':
    case 'ReadonlyArrayType':
      return { codec, kind: 'array', item: schemaOf(structure.type) }
    case 'TupleType':
      return { codec, kind: 'tuple', items: structure.types.map(schemaOf) }
    case 'InterfaceType':
    case 'PartialType': {
      const optional = _tag === 'PartialType'
      const properties = Object.entries(structure.props).map(([name, of]) => ({ name, schema: schemaOf(of), optional }))
      return struct(codec, properties, 'kept')
    }
    case 'ExactType': {
      const inner = schemaOf(structure.type)
      return inner.kind === 'struct' && inner.others !== 'mixed'
        ? { ...inner, codec, others: 'dropped' }
        : { codec, kind: 'opaque' }
    }
    case 'IntersectionType': {
      const members = structure.types.map(schemaOf)
      if (!members.every((member) => member.kind === 'struct')) return { codec, kind: 'opaque' }
      const others = members.every((member) => member.others === 'kept') ? 'kept' : 'mixed'
      return struct(
        codec,
        members.flatMap(({ properties }) => properties),
        others
      )
    }
    default:
      return { codec, kind: 'typeof', type: PRIMITIVES[_tag as keyof typeof PRIMITIVES] }
  }
}

/** Generated code knows this and `ABSENT` by their type. A symbol that a codec gives goes to the general path too. */
export const REJECTED = Symbol('rejected')

/** A property that a row does not get. */
export const ABSENT = Symbol('absent')

/** Gives what the codec decodes a value to, or `REJECTED`. */
export type Validator = (value: unknown) => unknown

/** Checks simple values itself, and calls the codec for the rest. */
export const validatorOf = (schema: Schema): Validator => {
  switch (schema.kind) {
    case 'unknown':
      return (value) => value
    case 'typeof':
      return (value) => (typeof value === schema.type ? value : REJECTED)
    case 'oneOf': {
      const values = new Set(schema.values)
      return (value) => (values.has(value) && !Number.isNaN(value) ? value : REJECTED)
    }
    case 'refined': {
      const [base, predicate] = [validatorOf(schema.base), schema.predicate]
      return (value) => {
        const decoded = base(value)
        return decoded !== REJECTED && predicate(decoded) ? decoded : REJECTED
      }
    }
    case 'union': {
      const members = schema.members.map(validatorOf)
      return (value) => {
        let decoded: unknown = REJECTED
        for (let i = 0; i < members.length && decoded === REJECTED; i++) decoded = members[i](value)
        return decoded
      }
    }
    default:
      return (value) => {
        const decoded = schema.codec.decode(value)
        return E.isRight(decoded) ? decoded.right : REJECTED
      }
  }
}

/** As `validatorOf`. An optional property that is not there stays `ABSENT`, unless its codec has a default. */
export const propertyValidator = ({ schema, optional }: Property): Validator => {
  const validate = validatorOf(schema)
  if (!optional) return validate
  return (value) => {
    const decoded = validate(value)
    return value === undefined && (decoded === REJECTED || decoded === undefined) ? ABSENT : decoded
  }
}

/** Whatever a codec throws, it throws again on the general path, at the right row. */
export const orRejected =
  <A>(validate: (value: A) => unknown) =>
  (value: A): unknown => {
    try {
      return validate(value)
    } catch {
      return REJECTED
    }
  }

const canChange = (schema: Schema): boolean =>
  schema.kind === 'refined'
    ? canChange(schema.base)
    : schema.kind === 'union'
      ? schema.members.some(canChange)
      : schema.kind === 'opaque'

/** Whether the codec gives back every value of this type as it is. */
export const passes = (schema: Schema, type: 'string' | 'number' | 'boolean'): boolean =>
  schema.kind === 'union'
    ? !canChange(schema) && schema.members.some((member) => passes(member, type))
    : schema.kind === 'unknown' || (schema.kind === 'typeof' && schema.type === type)
