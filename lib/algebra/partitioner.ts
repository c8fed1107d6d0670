import type { Ord } from 'fp-ts/lib/Ord.js'
import { describe } from '../support/describe.js'
import { once } from '../support/once.js'
import { invalidArgument } from './error.js'
import { hashKey } from '../keys/hash.js'
import { hasNaN, withNaNGreatest } from '../keys/ordering.js'

export interface HashPartitioner {
  readonly _tag: 'Hash'
  readonly partitions: number
}

/** Made by sorting. A key's partition is the number of bounds below it, counted from the end when descending. */
export interface RangePartitioner<K> {
  readonly _tag: 'Range'
  readonly partitions: number
  readonly bounds: ReadonlyArray<unknown>
  readonly ord: Ord<K>
  readonly ascending: boolean
}

export interface CustomPartitioner<K> {
  readonly _tag: 'Custom'
  readonly partitions: number
  readonly place: (key: K) => number
}

/** A rule that gives each key its partition. */
export type Partitioner<K = unknown> = HashPartitioner | RangePartitioner<K> | CustomPartitioner<K>

export const hash = (partitions: number): Partitioner => ({ _tag: 'Hash', partitions })

export const make = <K>(partitions: number, place: (key: K) => number): Partitioner<K> => ({
  _tag: 'Custom',
  partitions,
  place
})

export const range = <K>(bounds: ReadonlyArray<K>, ord: Ord<K>, ascending: boolean): Partitioner<K> => ({
  _tag: 'Range',
  partitions: bounds.length + 1,
  bounds,
  ord,
  ascending
})

const placeByHash =
  ({ partitions }: HashPartitioner) =>
  (key: unknown): number => {
    const remainder = (hashKey(key) % partitions) | 0
    return remainder < 0 ? remainder + partitions : remainder
  }

// It runs for each record, where the callback of `firstIndexWhere` would add half to its time.
const placeByRange = <K>({ bounds, ord: given, ascending }: RangePartitioner<K>): ((key: K) => number) => {
  const total = once(() => withNaNGreatest(given))
  // A bound with NaN can be anywhere, since it may be in any field.
  const usual = bounds.some((bound) => hasNaN(bound)) ? total() : given
  return (key) => {
    const ord = hasNaN(key) ? total() : usual
    let low = 0
    for (let high = bounds.length; low < high;) {
      const middle = (low + high) >>> 1
      if (ord.compare(key, bounds[middle] as K) > 0) low = middle + 1
      else high = middle
    }
    return ascending ? low : bounds.length - low
  }
}

const placeByFunction =
  <K>({ partitions, place }: CustomPartitioner<K>) =>
  (key: K): number => {
    const index = place(key)
    if (Number.isInteger(index) && index >= 0 && index < partitions) return index | 0
    throw invalidArgument(
      `the partitioner gave ${describe(index)} for the key ${describe(key)}. ` +
        `It has to give a whole number from 0 to ${partitions - 1}.`
    )
  }

export const partitionOf = <K>(partitioner: Partitioner<K>): ((key: K) => number) => {
  switch (partitioner._tag) {
    case 'Hash':
      return placeByHash(partitioner)
    case 'Range':
      return placeByRange(partitioner)
    case 'Custom':
      return placeByFunction(partitioner)
  }
}

const sameBounds = <K>(a: RangePartitioner<K>, b: RangePartitioner<K>): boolean => {
  const { equals } = withNaNGreatest(a.ord)
  return a.bounds.every((bound, i) => equals(bound as K, b.bounds[i] as K))
}

/** Whether two partitioners are known to place every key alike, so that a shuffle can be skipped. */
export const samePartitioner = <K>(a: Partitioner<K>, b: Partitioner<K>): boolean => {
  if (a.partitions !== b.partitions) return false
  switch (a._tag) {
    case 'Hash':
      return b._tag === 'Hash'
    case 'Range':
      return b._tag === 'Range' && a.ord === b.ord && a.ascending === b.ascending && sameBounds(a, b)
    case 'Custom':
      return b._tag === 'Custom' && a.place === b.place
  }
}
