/** How keys compare and hash: by value, and alike in every process. */
import type * as Equality from 'fp-ts/lib/Eq.js'
import { equalKeys } from './keys/equality.js'
import { hashKey } from './keys/hash.js'
import { keyMap } from './keys/key-map.js'
import type { Pair } from './algebra/node.js'
import { portableValue } from './support/portable.js'

/** Equality by value. It throws on a key that has none, such as a native `Map`. */
export const Eq: Equality.Eq<unknown> = { equals: portableValue('equalKeys', equalKeys) }

/** The `hashCode` that the key has on Spark. It throws on a key that has no value equality. */
export const hash: (key: unknown) => number = portableValue('hashKey', hashKey)

/** A map whose `get` and `has` compare keys by value. A repeated key keeps its last value. */
export const toMap = <K, V>(pairs: Iterable<Pair<K, V>>): ReadonlyMap<K, V> => keyMap(Array.from(pairs))
