/** The operators that regroup partitions, or keep them. */
import * as fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as Action from '../../lib/Action.js'
import * as RDD from '../../lib/RDD.js'
import { entries, fewNumbers, numbers } from '../arbitraries/datasets.js'
import { partitionCount, partitioner } from '../arbitraries/functions.js'
import { equivalent } from '../kit/equality.js'
import { equation, group, type Law, model, partitionsOf, sameValue } from '../kit/law.js'
import { all, layoutAndPartitions, onLists, onPartitions, times } from './models.js'

const { concat, empty } = RDD.getMonoid<unknown>()

const product = <A, B>(as: RDD.RDD<A>, bs: RDD.RDD<B>): RDD.RDD<RDD.Pair<A, B>> => RDD.cartesian(bs)(as)

const union = group('Union', [
  model({
    name: 'union appends partitions',
    statement: 'With no partitioner, a union has the partitions of its left side and then those of its right.',
    equality: 'partitions',
    given: { as: numbers, bs: numbers },
    left: ({ as, bs }) => concat(as, bs),
    right: ({ as, bs }) => onLists(RDD.glom(as), RDD.glom(bs), (xs, ys) => [...xs, ...ys])
  }),
  sameValue({
    name: 'union identity',
    statement: '`empty` is the unit of `union` on both sides, and even the partitioner stays.',
    given: { as: entries },
    left: ({ as }) => layoutAndPartitions(concat(empty, concat(as, empty))),
    right: ({ as }) => layoutAndPartitions(as)
  }),
  equation({
    name: 'union associativity',
    statement: 'Whatever partitioners the sides have, the bracketing of `union` does not change the elements.',
    equality: 'bag',
    given: { as: entries, bs: entries, cs: entries },
    left: ({ as, bs, cs }) => concat(concat(as, bs), cs),
    right: ({ as, bs, cs }) => concat(as, concat(bs, cs))
  }),
  equation({
    name: 'union commutativity',
    statement: 'The order of the sides of a union does not change the elements.',
    equality: 'bag',
    given: { as: entries, bs: entries },
    left: ({ as, bs }) => concat(as, bs),
    right: ({ as, bs }) => concat(bs, as)
  }),
  equation({
    name: 'empty partitions add nothing',
    statement: 'An RDD of empty partitions is a unit of `union` too, but only for the list.',
    equality: 'list',
    given: { as: numbers, n: partitionCount },
    left: ({ as, n }) => concat(RDD.parallelize([], n), as),
    right: ({ as }) => as
  }),
  model({
    name: 'union under one partitioner',
    statement: 'Sides that have the same partitioner are joined partition by partition.',
    equality: 'partitions',
    given: { as: entries, bs: entries, p: partitioner },
    left: ({ as, bs, p }) => concat(RDD.partitionBy(p)(as), RDD.partitionBy(p)(bs)),
    right: ({ as, bs, p }) =>
      onLists(RDD.glom(RDD.partitionBy(p)(as)), RDD.glom(RDD.partitionBy(p)(bs)), (xs, ys) =>
        xs.map((part, i) => [...part, ...ys[i]])
      )
  })
])

const cartesian = group('Cartesian', [
  model({
    name: 'cartesian pairs partitions',
    statement: 'There is one partition for each pair of partitions. Both go left side outermost.',
    equality: 'partitions',
    given: { as: numbers, bs: fewNumbers },
    left: ({ as, bs }) => product(as, bs),
    right: ({ as, bs }) =>
      onLists(RDD.glom(as), RDD.glom(bs), (lefts, rights) =>
        lefts.flatMap((xs) => rights.map((ys) => xs.flatMap((x) => ys.map((y) => [x, y]))))
      )
  }),
  equation({
    name: 'cartesian associativity',
    statement: 'The bracketing of a product changes only the nesting of its pairs.',
    equality: 'partitions',
    given: { as: fewNumbers, bs: fewNumbers, cs: fewNumbers },
    left: ({ as, bs, cs }) =>
      pipe(
        product(product(as, bs), cs),
        RDD.map(([[a, b], c]) => [a, [b, c]])
      ),
    right: ({ as, bs, cs }) => product(as, product(bs, cs))
  }),
  equation({
    name: 'cartesian commutativity',
    statement: 'Swapping the sides of a product swaps its pairs.',
    equality: 'bag',
    given: { as: numbers, bs: fewNumbers },
    left: ({ as, bs }) => product(as, bs),
    right: ({ as, bs }) =>
      pipe(
        product(bs, as),
        RDD.map(([b, a]) => [a, b])
      )
  }),
  equation({
    name: 'cartesian distributes on the right',
    statement: 'A product with a union is the union of the products.',
    equality: 'bag',
    given: { as: fewNumbers, bs: fewNumbers, cs: fewNumbers },
    left: ({ as, bs, cs }) => product(as, concat(bs, cs)),
    right: ({ as, bs, cs }) => concat(product(as, bs), product(as, cs))
  })
])

const regrouping = group('Regrouping', [
  model({
    name: 'coalesce joins neighbours',
    statement: '`coalesce(n)` joins even runs of neighbouring partitions, and never makes more of them.',
    equality: 'partitions',
    given: { as: numbers, n: partitionCount },
    left: ({ as, n }) => RDD.coalesce(n)(as),
    right: ({ as, n }) =>
      onPartitions(as, (parts) => {
        const count = Math.min(n, parts.length)
        const start = (i: number): number => Math.floor((i * parts.length) / count)
        return times(count, (i) => parts.slice(start(i), start(i + 1)).flat())
      })
  }),
  equation({
    name: 'repartition keeps the bag',
    statement: '`repartition` loses and repeats nothing.',
    equality: 'bag',
    given: { as: numbers, n: partitionCount },
    left: ({ as, n }) => RDD.repartition(n)(as),
    right: ({ as }) => as
  }),
  sameValue({
    name: 'repartition deals evenly',
    statement: 'One partition is dealt to exactly `n`, whose sizes differ by one at most.',
    given: { size: fc.nat(20), n: partitionCount },
    left: ({ size, n }) =>
      onPartitions(RDD.repartition(n)(RDD.range(0, size, { partitions: 1 })), (parts) =>
        parts.map((part) => part.length).sort((a, b) => a - b)
      ),
    right: ({ size, n }) => Action.of(times(n, (i) => Math.floor((size + i) / n)))
  })
])

/** Differs each time that it is computed. */
const noise = (partitions: number): RDD.RDD<number> => RDD.generate(partitions, () => [Math.random()])

const sameInTwoJobs = (as: RDD.RDD<unknown>): Action.Action<boolean> => onLists(as, as, equivalent)

const level = fc.constantFrom<RDD.StorageLevel>('MEMORY_ONLY', 'MEMORY_AND_DISK', 'DISK_ONLY')

const caching = group('Caching', [
  sameValue({
    name: 'cache is the identity',
    statement: '`cache`, `persist` at any level and `setName` change neither partitions nor partitioner.',
    given: { as: entries, level },
    left: ({ as, level }) => layoutAndPartitions(pipe(as, RDD.persist(level), RDD.setName('kept'), RDD.cache)),
    right: ({ as }) => layoutAndPartitions(as)
  }),
  sameValue({
    name: 'a partial read caches no less',
    statement: 'After `take` has read a part of a cached RDD, the next job sees all of it.',
    given: { as: numbers, n: fc.nat(4), level },
    left: ({ as, n, level }) => pipe(RDD.persist(level)(as), (kept) => all(RDD.take(n)(kept), partitionsOf(kept))),
    right: ({ as, n }) => all(RDD.take(n)(as), partitionsOf(as))
  }),
  sameValue({
    name: 'cache computes once',
    statement: 'Two jobs of one run see the same cached elements, even random ones.',
    given: { n: partitionCount, level },
    left: ({ n, level }) => sameInTwoJobs(RDD.persist(level)(noise(n))),
    right: () => Action.of(true),
    maxRuns: 6
  }),
  sameValue({
    name: 'a shuffle runs once',
    statement: 'Two jobs of one run see the same output of a shuffle, even of random elements.',
    given: { n: partitionCount },
    left: ({ n }) => sameInTwoJobs(RDD.repartition(2)(noise(n))),
    right: () => Action.of(true),
    maxRuns: 3
  })
])

export const layoutLaws: ReadonlyArray<Law> = [union, cartesian, regrouping, caching].flat()
