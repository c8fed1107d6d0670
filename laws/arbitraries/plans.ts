/** Random plans. Every step takes entries to entries, so any step can follow any other, and a plan shrinks freely. */
import * as fc from 'fast-check'
import { flow, pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import * as RDD from '../../lib/RDD.js'
import { described, show } from '../kit/show.js'
import { awkwardKey, entries, type Entry } from './datasets.js'
import {
  between,
  expander,
  keyOrdering,
  mapper,
  mix,
  number,
  partitionCount,
  partitioner,
  predicate,
  rankOf
} from './functions.js'

type Entries = RDD.RDD<Entry>
type Step = (as: Entries, other: Entries) => Entries

const step = <A>(name: string, argument: fc.Arbitrary<A>, make: (a: A) => Step): fc.Arbitrary<Step> =>
  argument.map((a) => described(a === undefined ? name : `${name} with ${show(a)}`, make(a)))

const plain = (name: string, apply: Step): fc.Arbitrary<Step> =>
  step(name, fc.constant(undefined), () => (as, other) => apply(as, other))

const digest = (ns: ReadonlyArray<number>): number => ns.reduce((acc, n) => mix(acc, n), 0)

const merged = ([[key, a], [, b]]: RDD.Pair<Entry, Entry>): Entry => [key, mix(a, b)]

const numbered = ([[key, value], index]: RDD.Pair<Entry, number>): Entry => [key, mix(value, index)]

const orZero = (n: O.Option<number>): number => (n._tag === 'Some' ? n.value + 1 : 0)

/** Keeps products from growing without bound, and leaves its input half read. */
const trimmed = RDD.mapPartitions(
  function* (as: Iterable<Entry>) {
    let room = 12
    for (const a of as) {
      yield a
      if (--room === 0) return
    }
  },
  { preservesPartitioning: true }
)

const narrow = [
  step('mapValues', mapper, (f) => RDD.mapValues(f)),
  step('filter', predicate, (p) => RDD.filter(([, value]: Entry) => p(value))),
  step('flatMapValues', expander, (f) => RDD.flatMapValues(f)),
  step('map to number keys', mapper, (f) => RDD.mapToPair(([key, value]: Entry) => [f(value), rankOf(key) % 101])),
  step('flatMap to awkward keys', expander, (f) =>
    RDD.flatMapToPair(([, value]: Entry) => Array.from(f(value), (n): Entry => [awkwardKey(n), value]))
  ),
  plain('mapPartitions, stopping early', trimmed),
  plain(
    'mapPartitionsWithIndex, reversing',
    RDD.mapPartitionsWithIndex((i, as) => Array.from(as, ([key, value]): Entry => [key, mix(value, i)]).reverse())
  ),
  plain(
    'glom',
    flow(
      RDD.glom<Entry>,
      RDD.mapToPair((as) => [as.length, digest(as.map(([, value]) => value))])
    )
  ),
  plain('zipWithIndex', flow(RDD.zipWithIndex<Entry>, RDD.map(numbered))),
  plain('zipWithUniqueId', flow(RDD.zipWithUniqueId<Entry>, RDD.map(numbered))),
  step('sample', fc.tuple(fc.boolean(), fc.constantFrom(0.3, 0.8), number), (how) => RDD.sample(...how)),
  step('coalesce', partitionCount, RDD.coalesce),
  plain('cache', RDD.cache),
  plain('filterByRange', RDD.filterByRange(keyOrdering, 1, 4))
]

const wide = [
  step('partitionBy', partitioner, (p) => RDD.partitionBy(p)),
  step('repartition', partitionCount, RDD.repartition),
  step('reduceByKey', partitioner, (p) => RDD.reduceByKey<number>(mix, { partitioner: p })),
  step('aggregateByKey, mutating', partitioner, (p) =>
    flow(
      RDD.aggregateByKey<number, Array<number>>(
        [1],
        (acc, n) => (acc.push(n), acc),
        (acc, more) => (acc.push(digest(more)), acc),
        { partitioner: p }
      ),
      RDD.mapValues(digest)
    )
  ),
  step('groupByKey', partitioner, (p) => (as) => pipe(as, RDD.groupByKey({ partitioner: p }), RDD.mapValues(digest))),
  step('distinct', partitionCount, (partitions) => RDD.distinct({ partitions })),
  step('sortByKey', fc.record({ ascending: fc.boolean(), partitions: partitionCount }), (options) =>
    RDD.sortByKey(keyOrdering, options)
  ),
  step('repartitionAndSortWithinPartitions', partitioner, (p) => RDD.repartitionAndSortWithinPartitions(p, keyOrdering))
]

const binary = [
  plain('union', (as, bs) => RDD.union(bs)(as)),
  plain('cartesian', (as, bs) =>
    pipe(RDD.coalesce(2)(as), RDD.cartesian(RDD.coalesce(2)(bs)), RDD.map(merged), trimmed)
  ),
  step('zip with its own mapValues', mapper, (f) => (as) => pipe(as, RDD.zip(RDD.mapValues(f)(as)), RDD.map(merged))),
  step(
    'zipPartitions',
    partitionCount,
    (n) => (as, bs) =>
      pipe(
        RDD.repartition(n)(as),
        RDD.zipPartitions(RDD.repartition(n)(bs), (xs: Iterable<Entry>, ys) => [...ys, ...xs])
      )
  ),
  step(
    'cogroup',
    partitioner,
    (p) => (as, bs) =>
      pipe(
        as,
        RDD.cogroup(bs, { partitioner: p }),
        RDD.mapValues(([xs, ys]) => mix(digest(xs), digest(ys)))
      )
  ),
  step(
    'join',
    partitioner,
    (p) => (as, bs) => pipe(as, RDD.join(bs, { partitioner: p }), RDD.mapValues(digest), trimmed)
  ),
  step(
    'fullOuterJoin',
    partitioner,
    (p) => (as, bs) =>
      pipe(
        as,
        RDD.fullOuterJoin(bs, { partitioner: p }),
        RDD.mapValues(([a, b]) => mix(orZero(a), orZero(b))),
        trimmed
      )
  ),
  step('subtractByKey', partitioner, (p) => (as, bs) => pipe(as, RDD.subtractByKey(bs, { partitioner: p }))),
  step('subtract', partitionCount, (partitions) => (as, bs) => pipe(as, RDD.subtract(bs, { partitions }))),
  step('intersection', partitionCount, (partitions) => (as, bs) => pipe(as, RDD.intersection(bs, { partitions })))
]

/**
 * Two sources and up to eight steps. A step reads the step before it and, if it has two inputs, any earlier one, so
 * nodes are shared. Every shuffle is told its partitions, so that `defaultParallelism` plays no part.
 */
export const plan: fc.Arbitrary<Entries> = fc
  .tuple(
    entries,
    entries,
    fc.array(fc.tuple(fc.oneof(...narrow, ...wide, ...binary), between(0, 9)), { minLength: 1, maxLength: 8 })
  )
  .map(([first, second, steps]) => {
    const nodes = [first, second]
    const lines = nodes.map(show)
    for (const [apply, pick] of steps) {
      const [last, other] = [nodes.length - 1, pick % nodes.length]
      nodes.push(apply(nodes[last], nodes[other]))
      lines.push(`#${last}, then ${show(apply)} (a second input is #${other})`)
    }
    return described(lines.map((line, i) => `\n    #${i}: ${line}`).join(''), nodes[nodes.length - 1])
  })
