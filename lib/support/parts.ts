/** What kind of object a value is, what it holds, and the walk through all of that. Nothing here calls a getter. */
import { isCollection, isRecord } from './immutable.js'
import { isInstance, isObject, isPlainObject } from './realm.js'
import { temporalNameOf } from './temporal.js'

/**
 * Whatever treats objects by their kind switches on this with no default, so a new kind is a type error in each.
 * A subclass has the kind of its built-in.
 */
export type ObjectKind =
  | 'array'
  | 'plain'
  | 'map'
  | 'set'
  | 'date'
  | 'regExp'
  /** An `ArrayBuffer` or a view of one. */
  | 'binary'
  | 'temporal'
  | 'immutableCollection'
  | 'immutableRecord'
  | 'instance'

const kindByClass = (value: object, prototype: object): ObjectKind => {
  if (isPlainObject(value)) return 'plain'
  if (isInstance(value, Map)) return 'map'
  if (isInstance(value, Set)) return 'set'
  if (isInstance(value, Date)) return 'date'
  if (isInstance(value, RegExp)) return 'regExp'
  if (isInstance(value, ArrayBuffer)) return 'binary'
  if (isRecord(prototype)) return 'immutableRecord'
  if (isCollection(prototype)) return 'immutableCollection'
  return temporalNameOf(value) === undefined ? 'instance' : 'temporal'
}

const kindsByPrototype = new WeakMap<object, ObjectKind>()

export const kindOf = (value: object): ObjectKind => {
  if (Array.isArray(value)) return 'array'
  const prototype = Object.getPrototypeOf(value) as object | null
  if (prototype === Object.prototype || prototype === null) return 'plain'
  if (ArrayBuffer.isView(value)) return 'binary'
  let kind = kindsByPrototype.get(prototype)
  if (kind === undefined) kindsByPrototype.set(prototype, (kind = kindByClass(value, prototype)))
  return kind
}

/** An own field. One with a getter counts as `undefined`. */
export const fieldOf = (holder: object, name: PropertyKey): unknown =>
  Object.getOwnPropertyDescriptor(holder, name)?.value

/** The values in an array, a plain object, a `Map` or a `Set`. To list those of another kind could run its code. */
export const partsOf = (value: object): ReadonlyArray<unknown> => {
  switch (kindOf(value)) {
    case 'array':
      return value as ReadonlyArray<unknown>
    case 'plain':
      return Object.keys(value).map((name) => fieldOf(value, name))
    case 'map':
    case 'set':
      return [...(value as ReadonlySet<unknown>).values()]
    case 'date':
    case 'regExp':
    case 'binary':
    case 'temporal':
    case 'immutableCollection':
    case 'immutableRecord':
    case 'instance':
      return []
  }
}

/** Within a limit of depth, an object with no more parts is opened again: to remember it would cost more. */
const MOST_REOPENED = 16

/**
 * Whether `holds` of a value or of anything in it, `deepest` levels down at most. It goes depth first, on a stack of its
 * own, and ends on cycles. `open` gives the parts of an object or a function.
 */
export const someWithin = (
  root: unknown,
  holds: (value: unknown) => boolean,
  open: (holder: object) => ReadonlyArray<unknown> = partsOf,
  deepest = Infinity
): boolean => {
  const opened = new WeakSet<object>()
  const levels = [{ parts: [root] as ReadonlyArray<unknown>, next: 0 }]
  while (levels.length > 0) {
    const level = levels[levels.length - 1]
    if (level.next >= level.parts.length) {
      levels.pop()
      continue
    }
    const value = level.parts[level.next++]
    if (holds(value)) return true
    if (!isObject(value) || levels.length > deepest || opened.has(value)) continue
    const parts = open(value)
    if (deepest === Infinity || parts.length > MOST_REOPENED) opened.add(value)
    levels.push({ parts, next: 0 })
  }
  return false
}
