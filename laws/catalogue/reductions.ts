/** Actions, against the same work on the collected list. */
import { pipe } from 'fp-ts/lib/function.js'
import type { Monoid } from 'fp-ts/lib/Monoid.js'
import * as O from 'fp-ts/lib/Option.js'
import * as Action from '../../lib/Action.js'
import * as Aggregator from '../../lib/Aggregator.js'
import * as RDD from '../../lib/RDD.js'
import { numbers, scatteredNumbers } from '../arbitraries/datasets.js'
import { between, mapper, mix, monoid, number, ordering } from '../arbitraries/functions.js'
import { equation, group, type Law, sameValue } from '../kit/law.js'
import { all, onList, onPartitions, push, pushAll, times, total } from './models.js'

const concatAll = (m: Monoid<number>, ns: ReadonlyArray<number>): number => ns.reduce((a, b) => m.concat(a, b), m.empty)

export const reductionLaws: ReadonlyArray<Law> = group('Reductions', [
  sameValue({
    name: 'collect joins the partitions',
    statement: '`collect` is the partitions in order, and `count` and `getNumPartitions` count them.',
    given: { as: numbers },
    left: ({ as }) => all(RDD.collect(as), RDD.count(as), RDD.getNumPartitions(as)),
    right: ({ as }) => onPartitions(as, (parts) => [parts.flat(), parts.flat().length, parts.length])
  }),
  sameValue({
    name: 'observe is aggregateWith',
    statement: 'The `result` of `observe` is `aggregateWith` of its input, after no job, a partial one, or several.',
    given: { as: numbers, m: monoid, n: between(0, 3) },
    left: ({ as, m, n }) => {
      const after = (...jobs: ReadonlyArray<(rdd: RDD.RDD<number>) => Action.Action<unknown>>) => {
        const { rdd, result } = RDD.observe(Aggregator.fromMonoid(m))(as)
        return pipe(
          all(...jobs.map((job) => job(rdd))),
          Action.flatMap(() => result)
        )
      }
      return all(after(), after(RDD.count), after(RDD.take(n)), after(RDD.take(n), RDD.collect, RDD.count))
    },
    right: ({ as, m }) => onList(as, (list) => times(4, () => concatAll(m, list))),
    maxRuns: 10
  }),
  equation({
    name: 'observe keeps partitions',
    statement: '`observe` changes no element, and moves none.',
    equality: 'partitions',
    given: { as: numbers },
    left: ({ as }) => RDD.observe(Aggregator.count)(as).rdd,
    right: ({ as }) => as
  }),
  sameValue({
    name: 'first and isEmpty see the head',
    statement: '`first` is the head of the list, and `isEmpty` says that there is none.',
    given: { as: numbers },
    left: ({ as }) => all(RDD.first(as), RDD.isEmpty(as)),
    right: ({ as }) => onList(as, (list) => [O.fromNullable(list.at(0)), list.length === 0])
  }),
  sameValue({
    name: 'reduce ignores partitioning',
    statement: 'For an associative function, commutative or not, `reduce` is that of the list.',
    given: { as: numbers, m: monoid },
    left: ({ as, m }) => RDD.reduce(m.concat)(as),
    right: ({ as, m }) => onList(as, (list) => (list.length === 0 ? O.none : O.some(concatAll(m, list))))
  }),
  sameValue({
    name: 'fold uses its zero once more than it has partitions',
    statement: 'For any zero and function, `fold` folds each partition and then the results, in order.',
    given: { as: numbers, zero: number },
    left: ({ as, zero }) => RDD.fold(zero, mix)(as),
    right: ({ as, zero }) => onPartitions(as, (parts) => parts.map((part) => part.reduce(mix, zero)).reduce(mix, zero))
  }),
  sameValue({
    name: 'foldMap is a homomorphism',
    statement: '`foldMap` of a union concatenates the `foldMap` of its sides.',
    given: { as: numbers, bs: numbers, m: monoid, f: mapper },
    left: ({ as, bs, m, f }) => pipe(as, RDD.union(bs), RDD.foldMap(m)(f)),
    right: ({ as, bs, m, f }) =>
      pipe(
        [as, bs],
        Action.traverseArray((side) => onList(side, (list) => concatAll(m, list.map(f)))),
        Action.map(([a, b]) => m.concat(a, b))
      )
  }),
  sameValue({
    name: 'each partition has its own zero',
    statement: '`aggregate` that pushes onto a mutable array is `collect`.',
    given: { as: numbers },
    left: ({ as }) => RDD.aggregate<number, Array<number>>([], push, pushAll)(as),
    right: ({ as }) => RDD.collect(as)
  }),
  sameValue({
    name: 'treeAggregate is aggregate',
    statement: 'For a monoid, merging in a tree of any depth gives what merging in a row does.',
    given: { as: scatteredNumbers, levels: between(1, 4) },
    left: ({ as, levels }) => RDD.treeAggregate<number, Array<number>>([], push, pushAll, levels)(as),
    right: ({ as }) => RDD.aggregate<number, Array<number>>([], push, pushAll)(as)
  }),
  sameValue({
    name: 'treeReduce is reduce',
    statement: 'For an associative function, `treeReduce` of any depth is `reduce`.',
    given: { as: scatteredNumbers, m: monoid, levels: between(1, 4) },
    left: ({ as, m, levels }) => RDD.treeReduce(m.concat, levels)(as),
    right: ({ as, m }) => RDD.reduce(m.concat)(as)
  }),
  sameValue({
    name: 'aggregators share a pass',
    statement: '`Aggregator.struct` gives what its members give in jobs of their own.',
    given: { as: numbers, ord: ordering, f: mapper },
    left: ({ as, ord, f }) => {
      const sum = Aggregator.contramap(f)(Aggregator.sum)
      const members = { count: Aggregator.count, sum, min: Aggregator.min(ord), max: Aggregator.max(ord) }
      return RDD.aggregateWith(Aggregator.struct(members))(as)
    },
    right: ({ as, ord, f }) =>
      pipe(
        all(RDD.count(as), RDD.sum(RDD.map(f)(as)), RDD.min(ord)(as), RDD.max(ord)(as)),
        Action.map(([count, sum, min, max]) => ({ count, sum, min, max }))
      )
  }),
  sameValue({
    name: 'stats merges moments',
    statement: 'Up to rounding, `stats` gives the sum and the sum of squares that the list has.',
    given: { as: numbers },
    left: ({ as }) =>
      pipe(
        RDD.stats(as),
        Action.map(({ count, mean, variance }) =>
          (count === 0 ? [0, 0] : [count * mean, count * (variance + mean * mean)]).map(Math.round)
        )
      ),
    right: ({ as }) => onList(as, (list) => [total(list), total(list.map((n) => n * n))])
  }),
  sameValue({
    name: 'histogram counts between edges',
    statement: 'A bucket counts from its lower edge up to its upper, which only the last one includes.',
    given: { as: numbers, low: between(0, 2), width: between(1, 3) },
    left: ({ as, low, width }) =>
      pipe(
        RDD.histogram([low, low + width, low + 2 * width])(as),
        Action.map(({ counts }) => counts)
      ),
    right: ({ as, low, width }) =>
      onList(as, (list) => [
        list.filter((n) => low <= n && n < low + width).length,
        list.filter((n) => low + width <= n && n <= low + 2 * width).length
      ])
  })
])
