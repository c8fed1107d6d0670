/** Rules that give each key its partition. */
import type { Eq } from 'fp-ts/lib/Eq.js'
import * as Rules from './algebra/partitioner.js'
import type { Partitioner } from './algebra/partitioner.js'

export type { Partitioner }

/** Spark's `HashPartitioner`: the key's `hashCode`, modulo the number of partitions. */
export const hash: (partitions: number) => Partitioner = Rules.hash

/** Places keys with your function, which gives a whole number below `partitions`. */
export const make: <K>(partitions: number, place: (key: K) => number) => Partitioner<K> = Rules.make

/** The partition of a key. */
export const partitionOf: <K>(partitioner: Partitioner<K>) => (key: K) => number = Rules.partitionOf

/** Equal partitioners let a shuffle be skipped. Those of `make` are equal when they share one function. */
export const getEq = <K>(): Eq<Partitioner<K>> => ({ equals: Rules.samePartitioner })
