/** What a task tells the driver, as bytes and back: its failure, with as much of the `cause` as can travel, and what it observed. */
import { Failure, messageOf, type RddError } from '../../algebra/error.js'
import type { Observation } from '../../algebra/node.js'
import { type Classes, decodePage, encodePage } from '../../serialization/index.js'
import { isInstance } from '../../support/realm.js'

/** Errors can be each other's causes. */
const DEEPEST_CAUSE = 8

const builtinErrors = [AggregateError, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError]

const encoded = (value: unknown, classes: Classes): Uint8Array | undefined => {
  try {
    return encodePage({ items: [value] }, classes)
  } catch {
    return undefined
  }
}

const isEncodable = (value: unknown, classes: Classes): boolean => encoded(value, classes) !== undefined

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

/** One that cannot be encoded is left out. The driver then runs a job for it, which reports the problem. */
export const encodingObservations =
  (classes: Classes, send: (bytes: Uint8Array) => void) =>
  (observation: Observation): void => {
    const bytes = encoded(observation, classes)
    if (bytes !== undefined) send(bytes)
  }

export const decodeObservation = (bytes: Uint8Array, classes: Classes): Observation =>
  decodePage(bytes, classes).items[0] as Observation
