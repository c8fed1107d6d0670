/** Instances that are static members of their class, as in `Color.RED`. Programs compare those by identity. */
import { fieldOf, kindOf } from '../support/parts.js'
import { prototypeOf } from '../support/realm.js'
import { type Binary, bytesOf } from './binaries.js'

const classesOf = (prototype: object | null): ReadonlyArray<object> => {
  if (prototype === null || prototype === Object.prototype) return []
  const type = fieldOf(prototype, 'constructor')
  return [...(typeof type === 'function' ? [type] : []), ...classesOf(prototypeOf(prototype))]
}

/** The name of each such instance with this prototype. A constant can be of a subclass of the class that holds it. */
export const constantsOf = (prototype: object): ReadonlyMap<unknown, string> => {
  const names = new Map<unknown, string>()
  for (const type of classesOf(prototype)) {
    for (const name of Object.keys(type)) {
      const value = fieldOf(type, name)
      if (typeof value === 'object' && value !== null && prototypeOf(value) === prototype) names.set(value, name)
    }
  }
  return names
}

/** What a built-in holds beside its fields. */
const coreOf = (value: object): Iterable<unknown> => {
  switch (kindOf(value)) {
    case 'map':
    case 'set':
      return value as Iterable<unknown>
    case 'date':
      return [(value as Date).getTime()]
    case 'regExp':
    case 'temporal':
      return [(value as RegExp).toString()]
    case 'binary':
      return bytesOf(value as Binary)
    case 'array':
    case 'plain':
    case 'immutableCollection':
    case 'immutableRecord':
    case 'instance':
      return []
  }
}

const stateOf = (value: object): ReadonlyArray<unknown> => [
  ...coreOf(value),
  ...Object.getOwnPropertyNames(value).flatMap((name) => [name, fieldOf(value, name)])
]

/** `copy` was decoded, and so has no cycles. */
const isCopyOf = (copy: unknown, original: unknown): boolean => {
  if (Object.is(copy, original)) return true
  if (typeof copy !== 'object' || typeof original !== 'object' || copy === null || original === null) return false
  const [ours, theirs] = [stateOf(copy), stateOf(original)]
  return (
    prototypeOf(copy) === prototypeOf(original) &&
    ours.length === theirs.length &&
    ours.every((part, i) => isCopyOf(part, theirs[i]))
  )
}

/** The reader's own constant of that name. The copy stays if they differ, so that no change to either is lost. */
export const constantFor = (copy: object, name: string): unknown =>
  classesOf(prototypeOf(copy))
    .map((type) => fieldOf(type, name))
    .find((constant) => isCopyOf(copy, constant)) ?? copy
