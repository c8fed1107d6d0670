/**
 * Maps whose keys compare by value. They are native maps wherever one can hold the entries, because only those are
 * compared, cloned and printed by their entries in every test runner.
 */
import { type Pausable, runToEnd, STEPS_BETWEEN_PAUSES } from '../support/pausable.js'
import { portable, portableValue, withRecipe } from '../support/portable.js'
import { isObject } from '../support/realm.js'
import { KeyIndex } from './key-index.js'

type AnyMap = Map<unknown, unknown>

const MOST_NATIVE_ENTRIES = 2 ** 24

/** V8 hashes a bigint by its lowest 64 bits, so a native map takes quadratic time where many keys share them. */
const MOST_NATIVE_COLLISIONS = 2000

/** It hashes a longer string by its length alone, and each collision of those costs a long comparison. */
const [LONGEST_HASHED, MOST_LONG_COLLISIONS] = [16_383, 200]

const indexes = new WeakMap<object, KeyIndex>()

/** A copy of a map has no index until it is first asked for a key. */
const indexOf = (map: ReadonlyMap<unknown, unknown>): KeyIndex => {
  let index = indexes.get(map)
  if (index === undefined) {
    indexes.set(map, (index = new KeyIndex()))
    for (const key of map.keys()) index.add(key)
  }
  return index
}

/** A method of `Map` that first replaces its key with the equal one that the map holds. */
const byValue = (name: 'get' | 'has' | 'set' | 'delete'): PropertyDescriptor => ({
  configurable: true,
  writable: true,
  value: portableValue(`keyMap.${name}`, function (this: AnyMap, key: unknown, value?: unknown): unknown {
    const index = indexOf(this)
    const id = name === 'set' ? index.add(key) : index.find(key)
    return (Map.prototype as AnyMap)[name].call(this, id < 0 ? key : index.keys[id], value)
  })
})

// Hidden fields and no subclass, since `assert.deepStrictEqual` tells a subclass from a `Map`.
const methods = { get: byValue('get'), has: byValue('has'), set: byValue('set'), delete: byValue('delete') }

/** For entries that no native map can hold. Its two lists are public, so that it too is compared by its entries. */
export class KeyMap<K, V> implements ReadonlyMap<K, V> {
  constructor(
    readonly keyList: ReadonlyArray<K>,
    readonly valueList: ReadonlyArray<V>
  ) {}

  get size(): number {
    return this.valueList.length
  }

  get(key: K): V | undefined {
    const id = indexOf(this).find(key)
    return id < 0 ? undefined : this.valueList[id]
  }

  has(key: K): boolean {
    return indexOf(this).find(key) >= 0
  }

  forEach(visit: (value: V, key: K, map: ReadonlyMap<K, V>) => void, self?: unknown): void {
    for (const [key, value] of this) visit.call(self, value, key, this)
  }

  keys(): MapIterator<K> {
    return this.keyList.values()
  }

  values(): MapIterator<V> {
    return this.valueList.values()
  }

  *entries(): MapIterator<[K, V]> {
    for (let id = 0; id < this.size; id++) yield [this.keyList[id], this.valueList[id]]
  }

  [Symbol.iterator](): MapIterator<[K, V]> {
    return this.entries()
  }
}

/** Whether this is a map of ours that a plain `Map` of the same entries could not stand for. */
export const isKeyMap = (value: object): value is ReadonlyMap<unknown, unknown> =>
  value instanceof KeyMap || (value instanceof Map && value.get === methods.get.value)

const isLongText = (key: unknown): key is string => typeof key === 'string' && key.length > LONGEST_HASHED

const repeats = (hashes: ReadonlyArray<unknown>): number => hashes.length - new Set(hashes).size

const fitsNatively = (keys: ReadonlyArray<unknown>): boolean => {
  if (keys.length > MOST_NATIVE_ENTRIES) return false
  const lowWords = keys.filter((key) => typeof key === 'bigint').map((key) => BigInt.asUintN(64, key))
  const lengths = keys.filter(isLongText).map(({ length }) => length)
  return repeats(lowWords) <= MOST_NATIVE_COLLISIONS && repeats(lengths) <= MOST_LONG_COLLISIONS
}

function* eachIndex(length: number, visit: (i: number) => unknown): Pausable<void> {
  for (let from = 0; from < length; from += STEPS_BETWEEN_PAUSES) {
    const to = Math.min(from + STEPS_BETWEEN_PAUSES, length)
    for (let i = from; i < to; i++) visit(i)
    yield
  }
}

function* nativeMap<K, V>(keys: ReadonlyArray<K>, values: ReadonlyArray<V>): Pausable<ReadonlyMap<K, V>> {
  const map = new Map<K, V>()
  yield* eachIndex(keys.length, (id) => map.set(keys[id], values[id]))
  return map
}

/** Keys keep their first position and their last value. */
function* mapOf<K, V>(pairs: ReadonlyArray<readonly [K, V]>): Pausable<ReadonlyMap<K, V>> {
  const index = new KeyIndex<K>()
  const values: Array<V> = []
  yield* eachIndex(pairs.length, (i) => (values[index.add(pairs[i][0])] = pairs[i][1]))
  const { keys } = index
  const fits = fitsNatively(keys)
  // A native map already compares primitives by value.
  if (fits && !keys.some(isObject)) return yield* nativeMap(keys, values)
  const map = fits ? Object.defineProperties(yield* nativeMap(keys, values), methods) : new KeyMap(keys, values)
  indexes.set(map, index)
  return map
}

export const keyMap = portable('keyMap', <K, V>(pairs: ReadonlyArray<readonly [K, V]>) => runToEnd(mapOf(pairs)))

/** `keyMap`, with pauses. */
export function* buildingKeyMap<K, V>(pairs: ReadonlyArray<readonly [K, V]>): Pausable<ReadonlyMap<K, V>> {
  return withRecipe(yield* mapOf(pairs), { name: 'keyMap', args: [pairs] })
}
