/** What code that we cannot see can get at, from a value that it is given. */
import { types } from 'node:util'
import type { Introspection } from '../../closures/inspect/introspection.js'
import { isNative } from '../../support/source.js'
import { someWithin } from '../../support/parts.js'
import { isObject } from '../../support/realm.js'
import { firstOf } from '../../support/runs.js'
import { ownValue } from './collections.js'

const MOST_VALUES = 20_000

/** More than the parts that data has: also the fields of instances, and what proxies and bound functions hide. */
const heldBy = (object: object, introspection: Introspection): ReadonlyArray<unknown> => {
  if (types.isProxy(object)) return introspection.inspector.slotsOf(object, '[[Target]]', '[[Handler]]')
  if (typeof object === 'function') {
    const isBound = isNative(object) && !Object.hasOwn(object, 'prototype') && object.name.startsWith('bound ')
    return isBound
      ? introspection.inspector.slotsOf(object, '[[TargetFunction]]', '[[BoundThis]]', '[[BoundArgs]]')
      : []
  }
  // These lead to all of Node, and to nothing of the user's.
  if (object === console || object === process || ArrayBuffer.isView(object)) return []
  if (types.isMap(object) || types.isSet(object))
    return [...firstOf(object.values(), MOST_VALUES), ...firstOf(object.keys(), MOST_VALUES).filter(isObject)]
  return Array.isArray(object)
    ? (object as ReadonlyArray<unknown>)
    : Reflect.ownKeys(object).map((name) => ownValue(object, name))
}

/** Nothing, if it is too much to list. */
export const reachableFrom = (root: object, introspection: Introspection): ReadonlySet<object> | undefined => {
  const reached = new Set<object>()
  let left = MOST_VALUES
  const isTooMuch = (value: unknown): boolean => {
    if (isObject(value)) reached.add(value)
    return left-- === 0
  }
  return someWithin(root, isTooMuch, (object) => heldBy(object, introspection)) ? undefined : reached
}
