/** A codec as data. `schemaOf` is the one place that reads a codec, and everything else goes by what it gives. */
import type { Decoder, Encoder } from 'io-ts'

/** A codec, as far as reading needs it. */
export type Codec = Decoder<unknown, unknown>

/** The JavaScript values that have no parts. */
export type ScalarType = 'string' | 'number' | 'bigint' | 'boolean' | 'null' | 'undefined' | 'date' | 'bytes'

/** The digits of a second that a unit of time has. */
export type TimeScale = 3 | 6 | 9

/** What a codec of `Codecs` stands for, as plain data. */
export type Logical =
  /** A `timestamp` takes a valid `Date` or ISO 8601 text, and a `datePattern` only text. */
  | { readonly name: 'timestamp' | 'epoch' | 'localTimestamp' | 'time'; readonly scale: TimeScale }
  | { readonly name: 'datePattern' | 'bytes' | 'float32' | 'uint64' | 'day' | 'interval' | 'uuid' | 'json' }
  | { readonly name: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly name: 'integer'; readonly bits: 8 | 16 | 32; readonly isSigned: boolean }

/** The type that each decodes to. */
export const LOGICAL_TYPES = {
  timestamp: 'date',
  datePattern: 'date',
  bytes: 'bytes',
  decimal: 'string',
  integer: 'number',
  uint64: 'bigint',
  float32: 'number',
  epoch: 'bigint',
  localTimestamp: 'string',
  time: 'string',
  day: 'string',
  interval: 'string',
  uuid: 'string',
  json: 'string'
} as const

/** A property that a codec names. */
export interface Field {
  readonly name: string
  readonly schema: Schema
  /** A record may lack it. */
  readonly optional: boolean
}

/** What a codec checks. Only `custom`, `recursive` and a `refined` that is not `isInteger` run a user's code. */
export type Schema = { readonly codec: Codec } & (
  | { readonly kind: 'unknown' }
  /** Takes every value of the type, and gives it back as it is. */
  | { readonly kind: 'primitive'; readonly type: Exclude<ScalarType, 'date' | 'bytes'> }
  | { readonly kind: 'literal'; readonly values: ReadonlyArray<string | number | boolean> }
  | ({ readonly kind: 'logical' } & Logical)
  /** `isInteger` says that its predicate is `Number.isInteger`. */
  | { readonly kind: 'refined'; readonly base: Schema; readonly isInteger: boolean }
  /** An intersection of structs with no field in common is a `struct`. */
  | { readonly kind: 'union' | 'intersection'; readonly members: ReadonlyArray<Schema> }
  | { readonly kind: 'list'; readonly item: Schema }
  | { readonly kind: 'tuple'; readonly items: ReadonlyArray<Schema> }
  | { readonly kind: 'dictionary'; readonly key: Schema; readonly value: Schema }
  | {
      readonly kind: 'struct'
      readonly fields: ReadonlyArray<Field>
      /** What becomes of other properties. In an intersection of exact codecs and others, that is left to io-ts. */
      readonly others: 'kept' | 'dropped' | 'mixed'
    }
  /** `definitionOf` gives its next level. */
  | { readonly kind: 'recursive' }
  /** Only the codec can judge a value. What it `resembles` says what to offer it, and proves nothing. */
  | { readonly kind: 'custom'; readonly resembles?: Schema }
)

/** The schemas of one kind. */
export type SchemaOf<Kind extends Schema['kind']> = Schema & { readonly kind: Kind }

/** The members of a union, with those of any union among them. Any other schema is its one alternative. */
export const alternativesOf = (schema: Schema): ReadonlyArray<Schema> =>
  schema.kind === 'union' ? schema.members.flatMap(alternativesOf) : [schema]

const soleAlternative = (schema: Schema, isIgnored: (member: Schema) => boolean): Schema => {
  const others = schema.kind === 'union' ? schema.members.filter((member) => !isIgnored(member)) : []
  return others.length === 1 ? soleAlternative(others[0], isIgnored) : schema
}

/** A schema without its null and its undefined. */
export const presentPart = (schema: Schema): Schema =>
  soleAlternative(schema, (member) => member.kind === 'primitive' && ['null', 'undefined'].includes(member.type))

/** The member of a union that objects and arrays go to, where all others are scalars. Otherwise, the schema itself. */
export const objectPart = (schema: Schema): Schema =>
  soleAlternative(schema, ({ kind }) => kind === 'primitive' || kind === 'literal')

/** The items of a tuple as fields, which by default are named `0`, `1` and so on. */
export const positionalFields = (
  items: ReadonlyArray<Schema>,
  nameOf: (position: number) => string = String
): ReadonlyArray<Field> => items.map((schema, i) => ({ name: nameOf(i), schema, optional: false }))

/** The types that a codec is sure to decode to. Nothing, if it can give anything but a scalar. */
export const decodedTypes = (schema: Schema): ReadonlyArray<ScalarType> | undefined => {
  switch (schema.kind) {
    case 'primitive':
      return [schema.type]
    case 'literal':
      return [...new Set(schema.values.map((value) => typeof value as ScalarType))]
    case 'logical':
      return [LOGICAL_TYPES[schema.name]]
    case 'refined':
      return decodedTypes(schema.base)
    case 'union': {
      const each = schema.members.map(decodedTypes)
      return each.every((types) => types !== undefined) ? [...new Set(each.flat())] : undefined
    }
    default:
      return undefined
  }
}

/** Whether a scalar that the codec accepts is sure to come back as it is. */
export const keepsScalars = (schema: Schema): boolean => {
  switch (schema.kind) {
    case 'refined':
      return keepsScalars(schema.base)
    case 'union':
    case 'intersection':
      return schema.members.every(keepsScalars)
    default:
      return !['logical', 'recursive', 'custom'].includes(schema.kind)
  }
}

/** Whether the codec accepts every value of a type, and gives it back as it is. With `'integer'`, every whole number. */
export const passes = (schema: Schema, type: SchemaOf<'primitive'>['type'] | 'integer'): boolean => {
  switch (schema.kind) {
    case 'unknown':
      return true
    case 'primitive':
      return schema.type === (type === 'integer' ? 'number' : type)
    case 'refined':
      return type === 'integer' && schema.isInteger && passes(schema.base, type)
    case 'union': {
      const first = schema.members.findIndex((member) => passes(member, type))
      // No logical type takes null or a boolean, and a date takes no number.
      const leaves = (member: Schema): boolean =>
        keepsScalars(member) ||
        (member.kind === 'logical' &&
          (type === 'null' ||
            type === 'undefined' ||
            type === 'boolean' ||
            (type !== 'string' && LOGICAL_TYPES[member.name] === 'date')))
      return first >= 0 && schema.members.slice(0, first).every(leaves)
    }
    default:
      return false
  }
}

/** The schemas of the values that a schema is made of, or has as alternatives. */
export const partsOf = (schema: Schema): ReadonlyArray<Schema> => {
  switch (schema.kind) {
    case 'refined':
      return [schema.base]
    case 'union':
    case 'intersection':
      return schema.members
    case 'list':
      return [schema.item]
    case 'tuple':
      return schema.items
    case 'dictionary':
      return [schema.value]
    case 'struct':
      return schema.fields.map((field) => field.schema)
    default:
      return []
  }
}

/** Whether no code of a user's can make or see an object of a decoded value, so that nobody else holds one. */
export const makesItsObjects = (schema: Schema): boolean =>
  schema.kind === 'refined'
    ? decodedTypes(schema)?.some((type) => type === 'date' || type === 'bytes') === false
    : schema.kind !== 'custom' && schema.kind !== 'recursive' && partsOf(schema).every(makesItsObjects)

/** The codec of a logical type, which can also encode. */
export const codecOf = ({ codec }: Schema): Codec & Encoder<unknown, unknown> =>
  codec as Codec & Encoder<unknown, unknown>

/** Gives nothing for a value that the codec rejects. */
export const decodedBy = ({ codec }: Schema, value: unknown): unknown => {
  const decoded = codec.decode(value)
  return decoded._tag === 'Right' ? decoded.right : undefined
}
