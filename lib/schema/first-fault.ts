/** io-ts lists every fault of a value, which for a very long one can fill the heap. This stops at the first. */
import * as E from 'fp-ts/lib/Either.js'
import type { Context, Errors } from 'io-ts'
import { isObject } from '../support/realm.js'
import { objectPart, type Schema } from './schema.js'
import { definitionFor, occursIn, shapeOf } from './shape.js'

/** The length from which a record is worth the second walk. Each error has its path, which a recursion can make long. */
export const longRecord = (schema: Schema): number =>
  occursIn(schema, (part) => shapeOf(part).isRecursive) ? 4096 : 256 * 1024

/** The schema that an object or an array is sure to be judged by. */
const judgeOf = (schema: Schema): Schema => {
  const part = objectPart(schema)
  return part.kind === 'recursive' ? judgeOf(definitionFor(part)) : part
}

/** Nothing, for a value that is judged as a whole. */
const membersOf = (schema: Schema, value: object): Iterable<readonly [string | number, Schema]> | undefined => {
  function* each(keys: Iterable<string | number>, part: Schema): Generator<readonly [string | number, Schema]> {
    for (const key of keys) yield [key, part]
  }
  if (Array.isArray(value)) return schema.kind === 'list' ? each(value.keys(), schema.item) : undefined
  if (schema.kind === 'dictionary' && schema.key.kind === 'primitive') return each(Object.keys(value), schema.value)
  if (schema.kind !== 'struct') return undefined
  return schema.fields
    .filter(({ name, optional }) => !optional || name in value)
    .map(({ name, schema: part }) => [name, part])
}

/** The errors of the first part of a value that its codec rejects. That there are none does not prove the value right. */
export const firstFault = (root: Schema, whole: unknown): Errors | undefined => {
  const walk = (given: Schema, key: string, actual: unknown, above: Context): Errors | undefined => {
    const schema = isObject(actual) ? judgeOf(given) : given
    const context = [...above, { key, type: schema.codec, actual }]
    const parts = isObject(actual) ? membersOf(schema, actual) : undefined
    if (parts === undefined)
      return above.length === 0 ? undefined : E.toUnion(E.map(() => undefined)(schema.codec.validate(actual, context)))
    for (const [name, part] of parts) {
      const errors = walk(part, String(name), (actual as Record<string, unknown>)[name], context)
      if (errors !== undefined) return errors
    }
    return undefined
  }
  return walk(root, '', whole, [])
}
