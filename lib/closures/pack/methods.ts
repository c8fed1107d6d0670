/** What a call of a built-in method does with its object. */
import { none } from 'fp-ts/lib/Option.js'
import { types } from 'node:util'
import { constantsOf } from '../../serialization/constants.js'
import { kindOf } from '../../support/parts.js'
import { isObject, prototypeOf } from '../../support/realm.js'
import type { Usage } from '../source/usage.js'

/** Of arrays, typed arrays, maps, sets and `URLSearchParams`. */
const MUTATORS: ReadonlySet<string> = new Set(
  'add append clear copyWithin delete fill pop push reverse set shift sort splice unshift'.split(' ')
)

const isCollection = (value: object): boolean =>
  Array.isArray(value) ||
  types.isTypedArray(value) ||
  types.isMap(value) ||
  types.isSet(value) ||
  value instanceof URLSearchParams

/** Whether a built-in method changes its object. Another class's `add` or `set` most often gives a new value. */
export const changes = (method: string, value: object): boolean => {
  // With the flag g or y, a regular expression keeps its place in `lastIndex`.
  if (types.isRegExp(value)) return (value.global || value.sticky) && ['test', 'exec'].includes(method)
  if (types.isDate(value) || types.isDataView(value)) return method.startsWith('set')
  return MUTATORS.has(method) && isCollection(value)
}

const LOOKUPS: ReadonlySet<string> = new Set(['has', 'get', 'includes', 'indexOf', 'lastIndexOf'])

/** `none` and the static members of a class are the worker's own, and so keep their identity. */
const isCopied = (value: unknown): boolean => {
  if (!isObject(value) || value === none) return false
  const prototype = prototypeOf(value)
  return kindOf(value) !== 'instance' || prototype === null || !constantsOf(prototype).has(value)
}

/** The elements of an array or a `Set`, or the keys of a `Map`, that a record would hold as copies. */
export const copiedAmong = (collection: object): ReadonlyArray<unknown> => {
  if (types.isMap(collection) || types.isSet(collection)) return [...collection.keys()].filter(isCopied)
  return Array.isArray(collection) ? collection.filter(isCopied) : []
}

/** Whether a call of a built-in method searches among objects by their identity. */
export const searchesByIdentity = (method: string, { comparesElements }: Usage, value: object): boolean =>
  (LOOKUPS.has(method) || comparesElements) && !Object.hasOwn(value, method) && copiedAmong(value).length > 0
