import type { Ord } from 'fp-ts/lib/Ord.js'
import { canCompile, specialised } from '../support/compile.js'
import type { FastPaths } from './fast-paths.js'
import type { PairPage } from './pages.js'
import { flavourOf, permuted, positions } from './permute.js'
import { radixOrder } from './radix-sort.js'

/** Sorts `keys` stably, moves `order` with them, and returns the two buffers that hold the result. */
type MergeSort = (keys: Array<unknown>, order: Int32Array, ord: Ord<unknown>) => readonly [Array<unknown>, Int32Array]

// Array.prototype.sort cannot inline its comparator. This can, as each ordering gets a copy.
const mergeSortSource = (): string => `(() => {
  const RUN = 8
  const insertionSort = (keys, order, from, to, ord) => {
    for (let i = from + 1; i < to; i++) {
      const key = keys[i], position = order[i]
      let j = i
      for (; j > from && ord.compare(keys[j - 1], key) > 0; j--) { keys[j] = keys[j - 1]; order[j] = order[j - 1] }
      keys[j] = key; order[j] = position
    }
  }
  const merge = (keys, order, intoKeys, intoOrder, from, middle, to, ord) => {
    let left = from, right = middle, out = from
    if (middle < to && ord.compare(keys[middle - 1], keys[middle]) > 0) {
      while (left < middle && right < to) {
        const a = keys[left], b = keys[right]
        if (ord.compare(a, b) > 0) { intoKeys[out] = b; intoOrder[out++] = order[right++] }
        else { intoKeys[out] = a; intoOrder[out++] = order[left++] }
      }
    }
    while (left < middle) { intoKeys[out] = keys[left]; intoOrder[out++] = order[left++] }
    while (right < to) { intoKeys[out] = keys[right]; intoOrder[out++] = order[right++] }
  }
  const sortInto = (keys, order, intoKeys, intoOrder, from, to, ord) => {
    if (to - from <= RUN) return insertionSort(intoKeys, intoOrder, from, to, ord)
    const middle = (from + to) >>> 1
    sortInto(intoKeys, intoOrder, keys, order, from, middle, ord)
    sortInto(intoKeys, intoOrder, keys, order, middle, to, ord)
    merge(keys, order, intoKeys, intoOrder, from, middle, to, ord)
  }
  return (keys, order, ord) => {
    sortInto(keys.slice(), order.slice(), keys, order, 0, keys.length, ord)
    return [keys, order]
  }
})()`

const builtInSort: MergeSort = (keys, order, ord) => {
  const sorted = Array.from(order).sort((i, j) => ord.compare(keys[i], keys[j]))
  return [sorted.map((i) => keys[i]), Int32Array.from(sorted)]
}

/** Sorts pairs stably by key. It uses up `keys`. */
export const sortPairs = (
  keys: Array<unknown>,
  values: ReadonlyArray<unknown>,
  ord: Ord<unknown>,
  { radixSort, generatedSort }: Pick<FastPaths, 'radixSort' | 'generatedSort'>
): PairPage => {
  const byRadix = radixSort ? radixOrder(keys, ord) : undefined
  if (byRadix !== undefined) return { items: permuted(keys, byRadix), values: permuted(values, byRadix) }
  const sort =
    generatedSort && canCompile()
      ? (specialised([ord.compare], `sort ${flavourOf(keys)}`, mergeSortSource) as MergeSort)
      : builtInSort
  const [items, order] = sort(keys, positions(keys.length), ord)
  return { items, values: permuted(values, order) }
}
