/** Plain code on arrays, which the laws hold the operators against. */
import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import type { Ord } from 'fp-ts/lib/Ord.js'
import * as Action from '../../lib/Action.js'
import * as RDD from '../../lib/RDD.js'
import { equivalent } from '../kit/equality.js'
import { partitionsOf } from '../kit/law.js'

type List<A> = ReadonlyArray<A>

export const onList = <A, B>(as: RDD.RDD<A>, f: (as: List<A>) => B): Action.Action<B> =>
  pipe(RDD.collect(as), Action.map(f))

export const onLists = <A, B, C>(
  as: RDD.RDD<A>,
  bs: RDD.RDD<B>,
  f: (as: List<A>, bs: List<B>) => C
): Action.Action<C> =>
  pipe(
    RDD.collect(as),
    Action.flatMap((xs) => onList(bs, (ys) => f(xs, ys)))
  )

export const onPartitions = <A, B>(as: RDD.RDD<A>, f: (partitions: List<List<A>>) => B): Action.Action<B> =>
  pipe(partitionsOf(as), Action.map(f))

export const all = (...actions: List<Action.Action<unknown>>): Action.Action<List<unknown>> =>
  Action.sequenceArray(actions)

export const times = <A>(n: number, f: (index: number) => A): List<A> => Array.from({ length: n }, (_, i) => f(i))

export const includes = (as: List<unknown>, a: unknown): boolean => as.some((other) => equivalent(a, other))

export const unique = <A>(as: List<A>): List<A> => as.filter((a, i) => !includes(as.slice(0, i), a))

export const valuesAt = <V>(pairs: List<RDD.Pair<unknown, V>>, key: unknown): List<V> =>
  pairs.filter(([other]) => equivalent(key, other)).map(([, value]) => value)

export const keysOf = <K>(pairs: List<RDD.Pair<K, unknown>>): List<K> => unique(pairs.map(([key]) => key))

/** Keys in first-seen order, each with its values in order. */
export const grouped = <K, V>(pairs: List<RDD.Pair<K, V>>): List<RDD.Pair<K, List<V>>> =>
  keysOf(pairs).map((key) => [key, valuesAt(pairs, key)])

export const sorted = <A>(as: List<A>, ord: Ord<A>, ascending = true): List<A> =>
  as.toSorted((a, b) => (ascending ? ord.compare(a, b) : ord.compare(b, a)))

export const total = (ns: List<number>): number => ns.reduce((a, b) => a + b, 0)

/** A `seq` and a `comb` that mutate their accumulator. */
export const push = <A>(acc: Array<A>, a: A): Array<A> => (acc.push(a), acc)

export const pushAll = <A>(acc: Array<A>, more: Array<A>): Array<A> => (acc.push(...more), acc)

/** The kind and the size of the partitioner, if there is one. */
export const partitionerOf = (as: RDD.RDD<unknown>): Action.Action<O.Option<unknown>> =>
  pipe(RDD.getPartitioner(as), Action.map(O.map(({ _tag, partitions }) => [_tag, partitions])))

export const layoutAndPartitions = (as: RDD.RDD<unknown>): Action.Action<unknown> =>
  all(partitionerOf(as), partitionsOf(as))
