/** io-ts copies an object in which it finds a value changed, as it does any NaN, and its copy loses a field named `__proto__`. */
import * as E from 'fp-ts/lib/Either.js'
import type { Codec } from '../schema/schema.js'
import { fieldOf } from '../support/parts.js'
import { portable } from '../support/portable.js'
import { isObject, prototypeOf } from '../support/realm.js'

/** An assignment, for which `__proto__` is a name like any other. */
export const setField = (object: object, name: string, value: unknown): void => {
  if (name !== '__proto__') (object as Record<string, unknown>)[name] = value
  else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true })
}

const restore = (input: unknown, output: unknown): void => {
  if (input === output || !isObject(input) || !isObject(output)) return
  if (Object.hasOwn(input, '__proto__') && !Object.hasOwn(output, '__proto__')) {
    // An object that was assigned to the field has become the prototype, and any other value was ignored.
    const given = fieldOf(input, '__proto__')
    const value = isObject(given) ? prototypeOf(output) : given
    Object.setPrototypeOf(output, Object.prototype)
    setField(output, '__proto__', value)
  }
  for (const name of Object.keys(input)) restore(fieldOf(input, name), fieldOf(output, name))
}

const restoring = portable('formats/restoringProto', (codec: Codec): Codec => {
  const decode: Codec['decode'] = (input) => {
    const decoded = codec.decode(input)
    if (E.isRight(decoded)) restore(input, decoded.right)
    return decoded
  }
  return { ...codec, decode, validate: decode }
})

/** Any codec that does not spell that name is left as it is. */
export const keepingProtoField = (codec: Codec): Codec =>
  'validate' in codec && /[{,] __proto__: /.test(codec.name) ? restoring(codec) : codec
