/** From a codec to its `Schema`. */
import * as t from 'io-ts'
import { once } from '../support/once.js'
import { isLogical, logicalOf, type Origin, originOf, predicateOf, signatureOf, unfold } from './io-ts.js'
import type { Codec, Field, Schema, SchemaOf } from './schema.js'

const originals = /* @__PURE__ */ once(() => {
  const { string, type, literal } = t
  const tagged = t.union([type({ tag: literal(0) }), type({ tag: literal(1) })])
  return new Set(
    [
      ...[string, t.number, t.boolean, t.bigint, t.null, t.undefined, t.void, t.unknown, t.Int, literal(0)],
      ...[t.keyof({}), t.union([string, string]), tagged, t.intersection([string, string]), t.tuple([string])],
      ...[t.array(string), t.readonlyArray(string), t.UnknownArray, t.UnknownRecord, t.record(string, string)],
      ...[type({}), t.partial({}), t.strict({}), t.recursion('', () => t.unknown)]
    ].map(signatureOf)
  )
})

const isUnaltered = (codec: Codec, origin: Origin): boolean =>
  origin[0] === 'readonly'
    ? codec.validate === origin[1].validate
    : isLogical(codec) || originals().has(signatureOf(codec))

const custom = (codec: Codec, resembles: Schema): Schema => ({ codec, kind: 'custom', resembles })

const struct = (codec: Codec, fields: ReadonlyArray<Field>, others: SchemaOf<'struct'>['others']): Schema => {
  const schema: Schema = { codec, kind: 'struct', fields, others }
  // io-ts reads a missing `constructor` from the prototype.
  return fields.some(({ name }) => name in Object.prototype) ? custom(codec, schema) : schema
}

const intersection = (codec: Codec, members: ReadonlyArray<Schema>): Schema => {
  const structs = members.filter((member) => member.kind === 'struct')
  const fields = structs.flatMap((member) => member.fields)
  return structs.length === members.length && new Set(fields.map(({ name }) => name)).size === fields.length
    ? struct(codec, fields, structs.every(({ others }) => others === 'kept') ? 'kept' : 'mixed')
    : { codec, kind: 'intersection', members }
}

/** The schema of `t.unknown`. */
export const anything = (): Schema => ({ codec: t.unknown, kind: 'unknown' })

const structureOf = (codec: Codec, origin: Origin, read: (part: Codec) => Schema): Schema => {
  switch (origin[0]) {
    case 'unknown':
      return { codec, kind: 'unknown' }
    case 'recursion':
      return { codec, kind: 'recursive' }
    case 'literal':
      return { codec, kind: 'literal', values: [origin[1]] }
    case 'keyof':
      return { codec, kind: 'literal', values: Object.getOwnPropertyNames(origin[1]) }
    case 'refinement': {
      const isInteger = origin[2] === predicateOf(t.Int) || origin[2] === Number.isInteger
      return { codec, kind: 'refined', base: read(origin[1]), isInteger }
    }
    case 'union':
      return { codec, kind: 'union', members: origin[1].map(read) }
    case 'intersection':
      return intersection(codec, origin[1].map(read))
    case 'tuple':
      return { codec, kind: 'tuple', items: origin[1].map(read) }
    case 'array':
    case 'readonlyArray':
      return { codec, kind: 'list', item: read(origin[1]) }
    case 'UnknownArray':
      return { codec, kind: 'list', item: anything() }
    case 'record':
      return { codec, kind: 'dictionary', key: read(origin[1]), value: read(origin[2]) }
    case 'UnknownRecord':
      return { codec, kind: 'dictionary', key: read(t.string), value: anything() }
    case 'type':
    case 'partial': {
      const optional = origin[0] === 'partial'
      const fields = Object.entries(origin[1]).map(([name, part]) => ({ name, schema: read(part), optional }))
      return struct(codec, fields, 'kept')
    }
    case 'readonly':
      return read(origin[1])
    case 'exact': {
      const inner = read(origin[1])
      return inner.kind === 'struct' && inner.others !== 'mixed'
        ? { ...inner, codec, others: 'dropped' }
        : custom(codec, inner)
    }
    default: {
      const type = logicalOf(codec)
      return type ? { codec, kind: 'logical', ...type } : { codec, kind: 'primitive', type: origin[0] as 'string' }
    }
  }
}

/**
 * Calls none of the user's functions. The parts that `isOpaque` picks are `custom`, whatever they are made of.
 * Read a codec where it was made: a worker's copy may no longer show that io-ts wrote its functions.
 */
export const schemaOf = (codec: Codec, isOpaque?: (part: Codec) => boolean): Schema => {
  const origin = isOpaque?.(codec) === true ? undefined : originOf(codec)
  if (origin === undefined) return { codec, kind: 'custom' }
  const structure = structureOf(codec, origin, (part) => schemaOf(part, isOpaque))
  return isUnaltered(codec, origin) ? structure : custom(codec, structure)
}

/** For the option `codec` of a save. One that only encodes is `custom`. */
export const schemaOfEncoder = (encoder: t.Encoder<never, unknown>): Schema => schemaOf(encoder as unknown as Codec)

/** The next level of a recursive codec. It runs the user's definition, so it is not for the building of a plan. */
export const definitionOf = ({ codec }: SchemaOf<'recursive'>, isOpaque?: (part: Codec) => boolean): Schema =>
  schemaOf(unfold(codec), isOpaque)
