/** Deep equality of the kit's own, so that a fault in the library's key equality cannot hide itself. */
import type { Equality } from './law.js'

const sameList = (xs: ReadonlyArray<unknown>, ys: ReadonlyArray<unknown>): boolean =>
  xs.length === ys.length && xs.findIndex((x, i) => !equivalent(x, ys[i])) < 0

const sameBag = (xs: ReadonlyArray<unknown>, ys: ReadonlyArray<unknown>): boolean => {
  const unmatched = [...ys]
  const strike = (x: unknown): boolean => {
    const match = unmatched.findIndex((y) => equivalent(x, y))
    return match >= 0 && unmatched.splice(match, 1).length > 0
  }
  return xs.length === ys.length && xs.every(strike)
}

const sameFields = (a: object, b: object): boolean => {
  const names = Object.keys(a)
  return (
    names.length === Object.keys(b).length &&
    names.every((name) => Object.hasOwn(b, name) && equivalent(Reflect.get(a, name), Reflect.get(b, name)))
  )
}

/** The class, if any, that keeps state of `value` in `#private` fields or in a built-in. */
const secretiveClass = (value: object): string | undefined => {
  const prototype = Object.getPrototypeOf(value) as object | null
  // Stopping short of the root, not of Object.prototype, admits plain objects from another realm.
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return undefined
  const source = Object.hasOwn(prototype, 'constructor') ? String(prototype.constructor) : ''
  return /\.#[\p{ID_Start}_$]|\[native code\]/u.test(source) ? prototype.constructor.name : secretiveClass(prototype)
}

const itemsOf = (value: object): ReadonlyArray<unknown> => Array.from(value as Iterable<unknown>)

const sameObject = (a: object, b: object): boolean => {
  if (Array.isArray(a) || Array.isArray(b)) return Array.isArray(a) && Array.isArray(b) && sameList(a, b)
  if (Object.prototype.toString.call(a) !== Object.prototype.toString.call(b)) return false
  if ('equals' in a && typeof a.equals === 'function') return Reflect.apply(a.equals, a, [b]) === true
  if (a instanceof Set || a instanceof Map) return sameBag(itemsOf(a), itemsOf(b))
  if (a instanceof Date) return equivalent(a.valueOf(), b.valueOf())
  if (ArrayBuffer.isView(a) && Symbol.iterator in a) return sameList(itemsOf(a), itemsOf(b))
  const secretive = secretiveClass(a)
  if (secretive === undefined) return sameFields(a, b)
  throw new TypeError(
    `cannot compare instances of ${secretive}, whose state is private. Pass the eq option, or give the class equals().`
  )
}

/** `NaN` equals `NaN`, `0` equals `-0`, and the order of fields, of a `Set` and of a `Map` does not count. */
export const equivalent = (a: unknown, b: unknown): boolean =>
  a === b ||
  Object.is(a, b) ||
  (typeof a === 'object' && typeof b === 'object' && a !== null && b !== null && sameObject(a, b))

export const equalAs = (equality: Equality, a: unknown, b: unknown): boolean =>
  equality === 'bag' ? Array.isArray(a) && Array.isArray(b) && sameBag(a, b) : equivalent(a, b)
