/** Sorting and sampling. */
import * as fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { contramap } from 'fp-ts/lib/Ord.js'
import * as Action from '../../lib/Action.js'
import * as RDD from '../../lib/RDD.js'
import { entries, type Entry, numbers } from '../arbitraries/datasets.js'
import {
  between,
  keyOrdering,
  mapper,
  number,
  ordering,
  partitionCount,
  partitioner,
  rankOf
} from '../arbitraries/functions.js'
import { equation, group, type Law, model, sameValue } from '../kit/law.js'
import { all, onList, onPartitions, sorted, unique } from './models.js'

const byKey = contramap(([key]: Entry) => key)(keyOrdering)

const sortOptions = fc.record({ ascending: fc.boolean(), partitions: partitionCount })

const sorting = group('Order', [
  model({
    name: 'sorting is a stable permutation',
    statement: '`sortByKey` is the stable sort of the list, ascending or descending.',
    equality: 'list',
    given: { as: entries, options: sortOptions },
    left: ({ as, options }) => RDD.sortByKey(keyOrdering, options)(as),
    right: ({ as, options }) => onList(as, (list) => sorted(list, byKey, options.ascending))
  }),
  equation({
    name: 'sortBy from sortByKey',
    statement: '`sortBy` is `keyBy`, `sortByKey` and `values`.',
    equality: 'partitions',
    given: { as: numbers, f: mapper, ord: ordering, options: sortOptions },
    left: ({ as, f, ord, options }) => RDD.sortBy(f, ord, options)(as),
    right: ({ as, f, ord, options }) => pipe(as, RDD.keyBy(f), RDD.sortByKey(ord, options), RDD.values)
  }),
  sameValue({
    name: 'sorting keeps ties together',
    statement: 'After a sort, keys that tie share a partition, and there are no more partitions than were asked for.',
    given: { as: entries, options: sortOptions },
    left: ({ as, options }) =>
      onPartitions(RDD.sortByKey(keyOrdering, options)(as), (parts) => [
        parts.flatMap((part) => unique(part.map(([key]) => rankOf(key)))).length,
        parts.length <= options.partitions
      ]),
    right: ({ as }) => onList(as, (list) => [unique(list.map(([key]) => rankOf(key))).length, true])
  }),
  model({
    name: 'sorting within partitions',
    statement: '`repartitionAndSortWithinPartitions` is `partitionBy` and a stable sort of each partition.',
    equality: 'partitions',
    given: { as: entries, p: partitioner },
    left: ({ as, p }) => RDD.repartitionAndSortWithinPartitions(p, keyOrdering)(as),
    right: ({ as, p }) => onPartitions(RDD.partitionBy(p)(as), (parts) => parts.map((part) => sorted(part, byKey)))
  }),
  equation({
    name: 'filterByRange is a filter',
    statement: 'Skipping the partitions outside a range loses no key within it, and both ends count.',
    equality: 'list',
    given: { as: entries, options: sortOptions, lower: between(0, 3), upper: between(0, 5) },
    left: ({ as, options, lower, upper }) =>
      pipe(as, RDD.sortByKey(keyOrdering, options), RDD.filterByRange(keyOrdering, lower, upper)),
    right: ({ as, options, lower, upper }) =>
      pipe(
        as,
        RDD.sortByKey(keyOrdering, options),
        RDD.filter(([key]) => lower <= rankOf(key) && rankOf(key) <= upper)
      )
  }),
  sameValue({
    name: 'takeOrdered and top are prefixes',
    statement: '`takeOrdered` and `top` give the start of the stable sort, ascending and descending.',
    given: { as: numbers, n: between(0, 5), ord: ordering },
    left: ({ as, n, ord }) => all(RDD.takeOrdered(n, ord)(as), RDD.top(n, ord)(as)),
    right: ({ as, n, ord }) => onList(as, (list) => [true, false].map((up) => sorted(list, ord, up).slice(0, n)))
  }),
  sameValue({
    name: 'min and max are first in order',
    statement: '`min` and `max` give the first of the least and of the greatest elements.',
    given: { as: numbers, ord: ordering },
    left: ({ as, ord }) => all(RDD.min(ord)(as), RDD.max(ord)(as)),
    right: ({ as, ord }) => onList(as, (list) => [true, false].map((up) => O.fromNullable(sorted(list, ord, up).at(0))))
  })
])

const fraction = fc.constantFrom(0.1, 0.4, 0.5, 0.9)

const weights = fc.tuple(between(1, 5), fc.array(between(0, 5), { maxLength: 3 })).map(([w, ws]) => [...ws, w])

const sampling = group('Sampling', [
  equation({
    name: 'randomSplit covers its input once',
    statement: 'The union of the splits has every element exactly once.',
    equality: 'bag',
    given: { as: numbers, weights, seed: number },
    left: ({ as, weights, seed }) => RDD.randomSplit(weights, seed)(as).reduce((a, b) => RDD.union(b)(a)),
    right: ({ as }) => as
  }),
  equation({
    name: 'sample is blind to values',
    statement: 'A seed picks positions, so `map` moves across `sample`.',
    equality: 'partitions',
    given: { as: numbers, f: mapper, replace: fc.boolean(), fraction, seed: number },
    left: ({ as, f, replace, fraction, seed }) => pipe(as, RDD.map(f), RDD.sample(replace, fraction, seed)),
    right: ({ as, f, replace, fraction, seed }) => pipe(as, RDD.sample(replace, fraction, seed), RDD.map(f))
  }),
  model({
    name: 'sliding crosses partitions',
    statement: '`sliding` gives the full windows of the list, wherever it is cut.',
    equality: 'list',
    given: { as: numbers, size: between(1, 4), step: between(1, 4) },
    left: ({ as, size, step }) => RDD.sliding(size, step)(as),
    right: ({ as, size, step }) =>
      onList(as, (list) =>
        list.flatMap((_, i) => (i % step === 0 && i + size <= list.length ? [list.slice(i, i + size)] : []))
      )
  }),
  model({
    name: 'a sample is a subsequence',
    statement: 'Without replacement, a sample keeps the order and repeats no element.',
    equality: 'list',
    given: { n: partitionCount, fraction, seed: number },
    left: ({ n, fraction, seed }) => RDD.sample(false, fraction, seed)(RDD.range(0, 40, { partitions: n })),
    right: ({ n, fraction, seed }) =>
      onList(RDD.sample(false, fraction, seed)(RDD.range(0, 40, { partitions: n })), (list) =>
        unique(list).toSorted((a, b) => a - b)
      )
  }),
  equation({
    name: 'sampling all or nothing',
    statement: '`sampleByKey` with fractions of 1 and 0 is a filter on the key.',
    equality: 'partitions',
    given: { as: numbers, seed: number },
    left: ({ as, seed }) =>
      pipe(
        as,
        RDD.keyBy((a) => (a % 2 === 0 ? 'even' : 'odd')),
        RDD.sampleByKey(false, { even: 1, odd: 0 }, seed),
        RDD.values
      ),
    right: ({ as }) => RDD.filter((a: number) => a % 2 === 0)(as)
  }),
  sameValue({
    name: 'takeSample has the size asked for',
    statement: 'Without replacement, `takeSample` gives `n` different elements, or all that there are.',
    given: { size: between(0, 30), n: between(0, 12), partitions: partitionCount, seed: number },
    left: ({ size, n, partitions, seed }) =>
      pipe(
        RDD.range(0, size, { partitions }),
        RDD.takeSample(false, n, seed),
        Action.map((list) => [list.length, unique(list).length])
      ),
    right: ({ size, n }) => Action.of([Math.min(size, n), Math.min(size, n)])
  })
])

export const orderLaws: ReadonlyArray<Law> = [sorting, sampling].flat()
