/**
 * Tests of type that hold for the values of any realm. Under jest and in `node:vm`, there is more than one `Object`,
 * `Date` and `Map`, and `instanceof` knows only those of this module's realm.
 */
import { sourceOf } from './source.js'

/** The classes that every realm has its own copy of. */
const REALM_CLASS =
  /^(Object|Function|Array|Date|RegExp|Promise|Iterator|String|Number|Boolean|BigInt|Symbol|DataView|WeakRef|(Weak)?(Map|Set)|(Shared)?ArrayBuffer|(Aggregate|Eval|Range|Reference|Syntax|Type|URI)?Error|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/

const NATIVE_CLASS = /^function (\w+)\(\) \{\s*\[native code\]\s*\}$/

const localPrototypes = new WeakMap<object, object>()

const findLocal = (prototype: object): object => {
  const constructor: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value
  if (typeof constructor !== 'function' || constructor.prototype !== prototype) return prototype
  const name = NATIVE_CLASS.exec(sourceOf(constructor))?.[1] ?? ''
  const local: unknown = REALM_CLASS.test(name) ? Reflect.get(globalThis, name) : undefined
  return typeof local === 'function' ? (local.prototype as object) : prototype
}

/** This realm's copy of a built-in prototype of another realm. Any other prototype is returned as it is. */
const localPrototype = (prototype: object): object => {
  if (prototype === Object.prototype || prototype instanceof Object) return prototype
  let local = localPrototypes.get(prototype)
  if (local === undefined) localPrototypes.set(prototype, (local = findLocal(prototype)))
  return local
}

/** `Object.getPrototypeOf`, with this realm's built-in prototypes in the place of another's. */
export const prototypeOf = (value: object): object | null => {
  const prototype = Object.getPrototypeOf(value) as object | null
  return prototype === null || prototype === Object.prototype ? prototype : localPrototype(prototype)
}

/** Anything but a primitive. Use it for `instanceof Object`. */
export const isObject = (value: unknown): value is object =>
  typeof value === 'object' ? value !== null : typeof value === 'function'

/** An object literal, or an object with no prototype. */
export const isPlainObject = (value: object): value is Readonly<Record<string, unknown>> => {
  const prototype = prototypeOf(value)
  return prototype === Object.prototype || prototype === null
}

const inherits = (value: object, prototype: object): boolean => {
  for (let at = prototypeOf(value); at !== null; at = prototypeOf(at)) if (at === prototype) return true
  return false
}

/** `instanceof` for a built-in class, as in `isInstance(value, Date)`. */
export const isInstance = <A extends object>(value: unknown, type: { readonly prototype: A }): value is A =>
  typeof value === 'object' &&
  value !== null &&
  (value instanceof Object ? value instanceof (type as unknown as typeof Object) : inherits(value, type.prototype))
