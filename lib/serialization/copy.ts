import { invalidArgument } from '../algebra/error.js'
import { describe } from '../support/describe.js'
import { kindOf } from '../support/parts.js'
import { recipeOf } from '../support/portable.js'
import { prototypeOf } from '../support/realm.js'
import { isPlainArray } from './plain.js'
import { sourceOf } from '../support/source.js'

/** A private member as it is written, and as TypeScript, Babel and esbuild compile it to a `WeakMap`. */
const PRIVATE_MEMBER = /\.#[\p{ID_Start}_$]|_classPrivateField(Get|Set|Init)|__private(Get|Add)\(/u

const iteratorPrototype: unknown = Object.getPrototypeOf(Object.getPrototypeOf([].values()))

/** Whether this one class keeps state where no copy or encoder can see it: in `#private` fields or in a built-in. */
export const hidesOwnState = (prototype: object): boolean => {
  const maker: unknown = Object.hasOwn(prototype, 'constructor') ? prototype.constructor : undefined
  const source = typeof maker === 'function' ? sourceOf(maker) : ''
  return prototype === iteratorPrototype || PRIVATE_MEMBER.test(source) || /\{\s*\[native code\]\s*\}$/.test(source)
}

const hasValue = (get: () => unknown, instance: object): boolean => {
  try {
    return get.call(instance) !== undefined
  } catch {
    return false
  }
}

/** The getters of a class that give nothing on a bare copy of an instance. */
export const gettersLostInCopy = (prototype: object): ReadonlyArray<() => unknown> => {
  const copy = Object.create(prototype) as object
  const properties: ReadonlyArray<{ readonly get?: () => unknown }> = Object.values(
    Object.getOwnPropertyDescriptors(prototype)
  )
  return properties.flatMap(({ get }) => (get === undefined || hasValue(get, copy) ? [] : [get]))
}

/** Whether an instance with no fields has state all the same, as in a `WeakMap`: a getter fails on a copy of it. */
export const hasStateElsewhere = (instance: object, getters?: ReadonlyArray<() => unknown>): boolean => {
  const prototype = prototypeOf(instance)
  if (prototype === null || prototype === Object.prototype || Reflect.ownKeys(instance).length > 0) return false
  return (getters ?? gettersLostInCopy(prototype)).some((get) => hasValue(get, instance))
}

const hidesState = (prototype: object | null): boolean =>
  prototype !== null &&
  prototype !== Object.prototype &&
  (hidesOwnState(prototype) || hidesState(prototypeOf(prototype)))

type Copy = (value: unknown) => unknown

const copyFields = (from: object, to: object, copyOf: Copy): void => {
  for (const name of Reflect.ownKeys(from)) {
    const field = Object.getOwnPropertyDescriptor(from, name) as PropertyDescriptor
    // A copy is there to be changed, even if the original is frozen.
    const copied = 'value' in field ? { value: copyOf(field.value), writable: true } : {}
    if (field.enumerable === true && 'value' in copied && !(name in to)) Reflect.set(to, name, copied.value)
    // The `length` of an array and the `lastIndex` of a pattern are there already.
    else Object.defineProperty(to, name, { ...field, ...copied, configurable: !Object.hasOwn(to, name) })
  }
}

const copyElements = (from: object, to: object, copyOf: Copy): void => {
  for (const item of from as ReadonlyArray<unknown>) (to as Array<unknown>).push(copyOf(item))
}

const copyEntries = (from: object, to: object, copyOf: Copy): void => {
  for (const [key, item] of Map.prototype.entries.call(from)) Map.prototype.set.call(to, key, copyOf(item))
  copyFields(from, to, copyOf)
}

/** The copy of an object, and what puts the copies of its parts in, if it still lacks them. */
type Started = readonly [copy: unknown, fill?: typeof copyFields]

const like = (value: object, copy: object): object =>
  Object.setPrototypeOf(copy, Object.getPrototypeOf(value) as object | null) as object

const bare = (value: object): object => Object.create(Object.getPrototypeOf(value) as object | null) as object

const startInstance = (value: object): Started => {
  if ('clone' in value && typeof value.clone === 'function') return [(value.clone as () => unknown).call(value)]
  if (!hidesState(prototypeOf(value)) && !hasStateElsewhere(value)) return [bare(value), copyFields]
  throw invalidArgument(
    `the zero value holds ${describe(value)}, whose state is private and cannot be copied. ` +
      'Give the class a clone() method, or make the accumulator in combineByKey or mapPartitions.'
  )
}

const start = (value: object): Started => {
  const kind = kindOf(value)
  if (kind !== 'plain' && recipeOf(value) !== undefined) return [value]
  switch (kind) {
    case 'array':
      return [like(value, []), isPlainArray(value) ? copyElements : copyFields]
    case 'plain':
      return [bare(value), copyFields]
    case 'map':
      return [like(value, new Map()), copyEntries]
    case 'set':
      return [like(value, new Set(value as Iterable<unknown>)), copyFields]
    case 'date':
    case 'regExp':
      return [like(value, structuredClone(value)), copyFields]
    case 'binary':
      return [like(value, structuredClone(value))]
    case 'temporal':
    case 'immutableCollection':
    case 'immutableRecord':
      return [value]
    case 'instance':
      return startInstance(value)
  }
}

const isPrimitive = (value: unknown): boolean => typeof value !== 'object' || value === null

const deepCopy = (root: unknown): unknown => {
  const copies = new Map<object, Started>()
  const copyOf: Copy = (value) => {
    if (isPrimitive(value)) return value
    const started = copies.get(value as object) ?? start(value as object)
    copies.set(value as object, started)
    return started[0]
  }
  const whole = copyOf(root)
  // Filling one copy starts others, which this loop then comes to.
  for (const [original, [copy, fill]] of copies) fill?.(original, copy as object, copyOf)
  return whole
}

/**
 * Makes deep copies that keep classes and cycles. Immutable values are shared, and so are the keys of a `Map`
 * and the members of a `Set`, which are found by identity.
 */
export const copier = <A>(value: A): (() => A) => {
  if (isPrimitive(value)) return () => value
  // Most zeros are flat, and are copied once for every key.
  const fields = Reflect.ownKeys(value as object).map(
    (name): PropertyDescriptor => Object.getOwnPropertyDescriptor(value, name) ?? {}
  )
  const flat = fields.every((field) => 'value' in field && isPrimitive(field.value))
  if (flat && isPlainArray(value)) return () => value.slice() as A
  if (flat && prototypeOf(value as object) === Object.prototype && fields.every(({ enumerable }) => enumerable))
    return () => ({ ...value })
  return () => deepCopy(value) as A
}
