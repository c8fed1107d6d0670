/** An `RddError` as bytes and back, with as much of its `cause` as can travel. */
import { Failure, messageOf, type RddError } from '../../algebra/error.js'
import { type Classes, decodePage, encodePage } from '../../serialization/index.js'
import { isInstance } from '../../support/realm.js'

/** Errors can be each other's causes. */
const DEEPEST_CAUSE = 8

const builtinErrors = [AggregateError, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError]

const isEncodable = (value: unknown, classes: Classes): boolean => {
  try {
    encodePage({ items: [value] }, classes)
    return true
  } catch {
    return false
  }
}

const hidden = (value: unknown): PropertyDescriptor => ({ value, writable: true, configurable: true })

/** An error of the same class where that can travel, and else of the same name, with the fields that can. */
const portableError = (error: Error, classes: Classes, depth: number): Error => {
  const copy = Object.setPrototypeOf(new Error(), Object.getPrototypeOf(error) as object) as Error
  if (!isEncodable(copy, classes)) {
    Object.setPrototypeOf(copy, (builtinErrors.find((type) => isInstance(error, type)) ?? Error).prototype)
  }
  for (const field of new Set(['name', 'message', 'stack', ...Object.getOwnPropertyNames(error)])) {
    const enumerable = Object.prototype.propertyIsEnumerable.call(error, field)
    // Text in the place of a method, such as `toString`, would break the copy.
    if (!enumerable && typeof Reflect.get(error, field) === 'function') continue
    const value = portableValue(Reflect.get(error, field), classes, depth + 1)
    if (Reflect.get(copy, field) !== value) Object.defineProperty(copy, field, { ...hidden(value), enumerable })
  }
  return copy
}

const portableValue = (value: unknown, classes: Classes, depth: number): unknown => {
  try {
    if (isEncodable(value, classes)) return value
    if (isInstance(value, Error) && depth < DEEPEST_CAUSE) return portableError(value, classes, depth)
  } catch {
    // A getter or a proxy threw. The text is all that is left.
  }
  return messageOf(value)
}

export const encodeFailure = ({ error }: Failure, classes: Classes): Uint8Array<ArrayBuffer> => {
  const fields = Object.entries(error).map(([field, value]) => [field, portableValue(value, classes, 0)] as const)
  return encodePage({ items: [Object.fromEntries(fields)] }, classes)
}

export const decodeFailure = (bytes: Uint8Array, classes: Classes): Failure =>
  new Failure(decodePage(bytes, classes).items[0] as RddError)
