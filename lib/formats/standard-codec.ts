/** A Standard Schema as a codec, so that the readers know only codecs. */
import * as t from 'io-ts'
import { invalidArgument, messageOf } from '../algebra/error.js'
import { schemaOf } from '../schema/read.js'
import type { Codec, Schema } from '../schema/schema.js'
import { namedParts, shapeOf } from '../schema/shape.js'
import { outlineOf } from '../schema/standard-outline.js'
import {
  type CodecOrSchema,
  isStandardSchema,
  type StandardIssue,
  type StandardResult,
  type StandardSchema
} from '../schema/standard.js'
import { isPromise } from '../support/describe.js'
import { portable } from '../support/portable.js'
import { isObject, isPlainObject } from '../support/realm.js'
import { timestampCodec } from './codecs/basic.js'
import { parseIsoDate } from './codecs/iso-date.js'

const errorOf = (input: unknown, { message, path = [] }: StandardIssue): t.ValidationError => {
  const context: Array<t.ContextEntry> = [{ key: '', type: t.unknown, actual: input }]
  let value = input
  for (const step of path) {
    const key = isObject(step) ? step.key : step
    value = isObject(value) ? Reflect.get(value, key) : undefined
    context.push({ key: String(key), type: t.unknown, actual: value })
  }
  return { value, context, message: message.replace(/\.$/, '') }
}

/** zod also gives a promise when a function of the user's has thrown. Its own method throws that error as it is. */
const refuseAsync = (schema: StandardSchema<unknown>, input: unknown, result: PromiseLike<unknown>): never => {
  result.then(undefined, () => undefined)
  try {
    if ('_zod' in schema) (schema as { readonly safeParse?: (input: unknown) => unknown }).safeParse?.(input)
  } catch (thrown) {
    if (!/\b(promise|async)/i.test(messageOf(thrown))) throw thrown
  }
  throw invalidArgument(
    'the schema is asynchronous, and a codec has to answer at once. ' +
      'Leave the asynchronous checks out of it, and make them afterwards with mapAsync.'
  )
}

type Revive = (value: unknown) => unknown

/** Text has no dates, so ISO 8601 becomes one where a `Date` is declared and no string. Nothing, if none is. */
const dateReviver = (schema: Schema): Revive | undefined => {
  const shape = shapeOf(schema)
  const { types, isOpen, item, entry } = shape
  const readsText = types.includes('date') && !types.includes('string') && !isOpen
  const named = new Map(namedParts(shape).map((part) => [part.name, dateReviver(part.schema)]))
  const [ofItem, ofEntry] = [item, entry].map((part) => part && dateReviver(part))
  if (!readsText && ![...named.values(), ofItem, ofEntry].some(Boolean)) return undefined
  const member = (key: string, value: unknown, other: Revive | undefined): unknown =>
    (named.has(key) ? named.get(key) : other)?.(value) ?? value
  return (value) => {
    if (typeof value === 'string') return (readsText ? parseIsoDate(value) : undefined) ?? value
    if (Array.isArray(value)) return value.map((one, i) => member(String(i), one, ofItem))
    if (!isObject(value) || !isPlainObject(value)) return value
    return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, member(key, one, ofEntry)]))
  }
}

const adapted = portable('formats/standardCodec', (schema: StandardSchema<unknown>, outline?: t.Mixed): Codec => {
  const standard = schema['~standard']
  const revive = outline && dateReviver(schemaOf(outline))
  const decode = (given: unknown): t.Validation<unknown> => {
    const input = revive === undefined ? given : revive(given)
    const result = standard.validate(input) as StandardResult
    if (isPromise(result)) refuseAsync(schema, input, result as unknown as PromiseLike<unknown>)
    return result.issues ? t.failures(result.issues.map((issue) => errorOf(input, issue))) : t.success(result.value)
  }
  const name = `a schema of ${standard.vendor}`
  // A copy of the outline with another `validate` resembles it. With no `validate`, CSV goes by the errors instead.
  return (
    outline === undefined ? { name, decode } : { ...(outline as object), name, decode, validate: decode }
  ) as Codec
})

/** For values that have their types already. An io-ts codec is left as it is. */
export const asCodec = <A, I>(codec: CodecOrSchema<A, I>): t.Decoder<I, A> =>
  isStandardSchema(codec) ? (adapted(codec) as t.Decoder<I, A>) : codec

/** For the rows of a file, whose reader converts them to the types that the schema declares. */
export const asRowCodec = (codec: CodecOrSchema<unknown>): Codec =>
  isStandardSchema(codec) ? adapted(codec, outlineOf(codec, timestampCodec(6))) : codec
