import { portable } from '../support/portable.js'
import { KeyIndex } from './key-index.js'

const MOST_ENTRIES_PRINTED = 1000

/** A `ReadonlyMap` whose keys compare by value. */
export class KeyMap<K, V> implements ReadonlyMap<K, V> {
  readonly #index: KeyIndex<K>
  readonly #values: ReadonlyArray<V>

  constructor(index: KeyIndex<K>, values: ReadonlyArray<V>) {
    this.#index = index
    this.#values = values
  }

  get size(): number {
    return this.#values.length
  }

  get(key: K): V | undefined {
    const id = this.#index.find(key)
    return id < 0 ? undefined : this.#values[id]
  }

  has(key: K): boolean {
    return this.#index.find(key) >= 0
  }

  forEach(visit: (value: V, key: K, map: ReadonlyMap<K, V>) => void, self?: unknown): void {
    for (const [key, value] of this) visit.call(self, value, key, this)
  }

  keys(): MapIterator<K> {
    return this.#index.keys.values()
  }

  values(): MapIterator<V> {
    return this.#values.values()
  }

  *entries(): MapIterator<[K, V]> {
    for (let id = 0; id < this.size; id++) yield [this.#index.keys[id], this.#values[id]]
  }

  [Symbol.iterator](): MapIterator<[K, V]> {
    return this.entries()
  }

  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    return this.size > MOST_ENTRIES_PRINTED ? [...this] : new Map(this)
  }
}

/** Keys keep their first position and their last value. */
export const keyMap = portable('keyMap', <K, V>(pairs: ReadonlyArray<readonly [K, V]>): ReadonlyMap<K, V> => {
  const index = new KeyIndex<K>()
  const values: Array<V> = []
  for (const [key, value] of pairs) values[index.add(key)] = value
  return new KeyMap(index, values)
})
