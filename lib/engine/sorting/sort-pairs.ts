import type { Ord } from 'fp-ts/lib/Ord.js'
import { canCompile, specialised } from '../../support/compile.js'
import type { FastPaths } from '../fast-paths.js'
import { hasNaN, isNaturalOrder, refuseUnordered, inside } from '../../keys/ordering.js'
import { Ascii } from '../../serialization/ascii.js'
import { Dictionary } from '../../serialization/dictionary.js'
import { asDoubles } from '../../serialization/numbers.js'
import { mapPage } from '../../serialization/page.js'
import { allStrings } from '../../serialization/strings.js'
import { Mixture, Numbers, select, slice, Strings, toArray, type Values, Vector } from '../../serialization/vector.js'
import { type Pausable, STEPS_BETWEEN_PAUSES } from '../../support/pausable.js'
import { flavourOf, positions } from '../../support/permute.js'
import { type Compare, inferredOrder } from './inferred-order.js'
import type { PairPage } from '../memory/pages.js'
import { type FieldValues, RadixSort } from './radix-sort.js'

/** An ordering, and the same without its checks. Whenever that gives no number, the given one says why. */
interface Orderings {
  readonly given: Ord<unknown>
  readonly quick: Ord<unknown>
}

const comparing =
  ({ given, quick }: Orderings): Compare =>
  (a, b) => {
    const sign: unknown = quick.compare(a, b)
    return typeof sign === 'number' && !Number.isNaN(sign) ? sign : given.compare(a, b)
  }

/** Sorts `keys` stably, and moves `order` with them. It may use up both. */
type MergeSort = (keys: Array<unknown>, order: Int32Array, ords: Orderings) => Pausable<Int32Array>

// Array.prototype.sort cannot inline its comparator. This can, as each ordering gets a copy.
const mergeSortSource = (): string => `(() => {
  const RUN = 8
  const isAfter = (ords, a, b) => {
    const sign = ords.quick.compare(a, b)
    return (typeof sign === 'number' && sign === sign ? sign : ords.given.compare(a, b)) > 0
  }
  const insertionSort = (keys, order, from, to, ords) => {
    for (let i = from + 1; i < to; i++) {
      const key = keys[i], position = order[i]
      let j = i
      for (; j > from && isAfter(ords, keys[j - 1], key); j--) { keys[j] = keys[j - 1]; order[j] = order[j - 1] }
      keys[j] = key; order[j] = position
    }
  }
  const merge = (keys, order, intoKeys, intoOrder, from, middle, to, ords) => {
    let left = from, right = middle, out = from
    if (middle < to && isAfter(ords, keys[middle - 1], keys[middle])) {
      while (left < middle && right < to) {
        const a = keys[left], b = keys[right]
        if (isAfter(ords, a, b)) { intoKeys[out] = b; intoOrder[out++] = order[right++] }
        else { intoKeys[out] = a; intoOrder[out++] = order[left++] }
      }
    }
    while (left < middle) { intoKeys[out] = keys[left]; intoOrder[out++] = order[left++] }
    while (right < to) { intoKeys[out] = keys[right]; intoOrder[out++] = order[right++] }
  }
  const sortInto = (keys, order, intoKeys, intoOrder, from, to, ords) => {
    if (to - from <= RUN) return insertionSort(intoKeys, intoOrder, from, to, ords)
    const middle = (from + to) >>> 1
    sortInto(intoKeys, intoOrder, keys, order, from, middle, ords)
    sortInto(intoKeys, intoOrder, keys, order, middle, to, ords)
    merge(keys, order, intoKeys, intoOrder, from, middle, to, ords)
  }
  function* sortWithPauses(keys, order, intoKeys, intoOrder, from, to, ords) {
    if (to - from <= ${STEPS_BETWEEN_PAUSES / 4}) return sortInto(keys, order, intoKeys, intoOrder, from, to, ords)
    const middle = (from + to) >>> 1
    yield* sortWithPauses(intoKeys, intoOrder, keys, order, from, middle, ords)
    yield* sortWithPauses(intoKeys, intoOrder, keys, order, middle, to, ords)
    yield
    merge(keys, order, intoKeys, intoOrder, from, middle, to, ords)
    yield
  }
  return function* (keys, order, ords) {
    yield* sortWithPauses(keys.slice(), order.slice(), keys, order, 0, keys.length, ords)
    return order
  }
})()`

const builtInSort = (keys: ReadonlyArray<unknown>, compare: Compare): Int32Array =>
  Int32Array.from([...keys.keys()].sort((i, j) => compare(keys[i], keys[j])))

/** The ordering without its search for `NaN`, for keys that have none. */
const withoutNaN = (ord: Ord<unknown>): Ord<unknown> => inside('NaNGreatest', ord) ?? ord

/** The natural order's own checks cost nothing, so it keeps them. */
const orderingsOf = (given: Ord<unknown>, keysHaveNaN: boolean): Orderings => ({
  given,
  quick: keysHaveNaN || isNaturalOrder(withoutNaN(given)) ? given : withoutNaN(given)
})

export const comparerOf = (ord: Ord<unknown>, keysHaveNaN: boolean): Compare => comparing(orderingsOf(ord, keysHaveNaN))

export const someHaveNaN = (keys: Values): boolean => {
  if (keys instanceof Numbers) return keys.numbers.includes(NaN)
  return keys instanceof Vector ? keys.parts.some(someHaveNaN) : keys.some((key) => hasNaN(key))
}

const asPrimitives = (keys: Values): FieldValues | undefined => {
  if (keys instanceof Dictionary) return keys.ranks()
  if (keys instanceof Ascii) return keys
  if (keys instanceof Numbers) return keys.numbers
  if (keys instanceof Vector)
    return keys instanceof Strings || keys instanceof Mixture ? asPrimitives(toArray(keys)) : undefined
  if (allStrings(keys)) return keys
  return asDoubles(keys)
}

/** The order of numbers under `N.Ord` and of strings under `S.Ord`, which needs no check. */
function* naturalOrder(keys: Values, ord: Ord<unknown>): Pausable<Int32Array | undefined> {
  const reversed = inside('Reversed', withoutNaN(ord))
  const values = isNaturalOrder(reversed ?? withoutNaN(ord)) ? asPrimitives(keys) : undefined
  if (values === undefined) return undefined
  const sort = new RadixSort(keys.length)
  yield
  yield* sort.refine(values, reversed !== undefined)
  return sort.order
}

/** Below this, preparing a radix sort costs more than comparing would. */
const FEWEST_FOR_RADIX = 256
const FEWEST_FOR_INFERENCE = 1024

type Switches = Pick<FastPaths, 'radixSort' | 'inferredSort' | 'generatedSort'>

function* orderOf(
  keys: Values,
  given: Ord<unknown>,
  { radixSort, inferredSort, generatedSort }: Switches
): Pausable<Int32Array> {
  const natural = radixSort && keys.length >= FEWEST_FOR_RADIX ? yield* naturalOrder(keys, given) : undefined
  if (natural !== undefined) return natural
  const ords = orderingsOf(given, someHaveNaN(keys))
  const { quick } = ords
  const isLong = keys.length >= FEWEST_FOR_INFERENCE
  const inferred = inferredSort && isLong ? yield* inferredOrder(keys, quick, comparing(ords)) : undefined
  if (inferred !== undefined) return inferred
  const copy = slice(keys, 0, keys.length) as Array<unknown>
  if (quick !== given) refuseUnordered(copy, quick)
  const used = copy.includes(undefined) ? { given, quick: given } : ords
  if (!generatedSort || !canCompile()) return builtInSort(copy, comparing(used))
  const mergeSort = specialised([quick.compare], `sort ${flavourOf(copy)}`, mergeSortSource) as MergeSort
  return yield* mergeSort(copy, positions(copy.length), used)
}

/** Sorts pairs stably by key. */
export function* sortPairs(pairs: PairPage, ord: Ord<unknown>, switches: Switches): Pausable<PairPage> {
  const order = yield* orderOf(pairs.items, ord, switches)
  return mapPage(pairs, (run) => select(run, order)) as PairPage
}
