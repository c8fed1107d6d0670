/** Small functions that many derivations use. They are portable, so that tasks can carry them. */
import type { Magma } from 'fp-ts/lib/Magma.js'
import { copier } from '../../serialization/copy.js'
import { asIterable, asPair } from '../../algebra/elements.js'
import type { Pair } from '../../algebra/node.js'
import { portable, portableValue } from '../../support/portable.js'

export const identity = portableValue('identity', <A>(a: A): A => a)

export const singleton = portableValue('singleton', <A>(a: A): ReadonlyArray<A> => [a])

export const add = portableValue('add', (a: number, b: number): number => a + b)

export const selfKeyed = portableValue('selfKeyed', <A>(a: A): Pair<A, A> => [a, a])

function* withKey<K, V>(key: K, values: Iterable<V>): Iterable<Pair<K, V>> {
  for (const value of values) yield [key, value]
}

/** A hole in a sparse array is an `undefined` value, as it is for `flatMap`. `map` would skip it. */
const keyedArray = <K, V>(key: K, values: ReadonlyArray<V>): ReadonlyArray<Pair<K, V>> => {
  const pairs = new Array<Pair<K, V>>(values.length)
  for (let i = 0; i < values.length; i++) pairs[i] = [key, values[i]]
  return pairs
}

export const onValues = portable(
  'onValues',
  <V, W>(f: (value: V) => Iterable<W>) =>
    <K>(pair: Pair<K, V>): Iterable<Pair<K, W>> => {
      const key = asPair(pair)[0] as K
      const values = asIterable(f(pair[1]))
      return Array.isArray(values) ? keyedArray(key, values as ReadonlyArray<W>) : withKey(key, values)
    }
)

/** A new deep copy on every call. */
export const fresh = portable('fresh', <A>(zero: A): (() => A) => copier(zero))

export const concatOf = portable(
  'concatOf',
  <A>(magma: Magma<A>) =>
    (a: A, b: A): A =>
      magma.concat(a, b)
)

/** Hides a node's further arguments from a user's function, which may have optional parameters of its own. */
export const unary = portable(
  'unary',
  <A, B>(f: (a: A) => B) =>
    (a: A): B =>
      f(a)
)
