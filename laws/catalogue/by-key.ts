/** Pairs, shuffles and aggregation by key. */
import * as fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import * as Action from '../../lib/Action.js'
import * as Aggregator from '../../lib/Aggregator.js'
import * as Partitioner from '../../lib/Partitioner.js'
import * as RDD from '../../lib/RDD.js'
import { entries, type Entry, key, numbers } from '../arbitraries/datasets.js'
import { expander, mapper, monoid, partitionCount, partitioner, predicate } from '../arbitraries/functions.js'
import { equation, group, type Law, model, partitionsOf, sameValue } from '../kit/law.js'
import {
  all,
  grouped,
  keysOf,
  onList,
  onPartitions,
  partitionerOf,
  push,
  pushAll,
  times,
  total,
  unique,
  valuesAt
} from './models.js'

type Entries = RDD.RDD<Entry>
type Numbers = ReadonlyArray<number>

const groups = (as: Entries, p: Partitioner.Partitioner): RDD.RDD<RDD.Pair<unknown, Numbers>> =>
  RDD.groupByKey({ partitioner: p })(as)

const pairs = group('Pairs', [
  equation({
    name: 'mapValues keeps keys',
    statement: '`mapValues` is a `map` that leaves the key alone.',
    equality: 'partitions',
    given: { as: entries, f: mapper },
    left: ({ as, f }) => RDD.mapValues(f)(as),
    right: ({ as, f }) => RDD.mapToPair(([k, v]: Entry) => [k, f(v)])(as)
  }),
  equation({
    name: 'flatMapValues keeps keys',
    statement: '`flatMapValues` is a `flatMap` that repeats the key.',
    equality: 'partitions',
    given: { as: entries, f: expander },
    left: ({ as, f }) => RDD.flatMapValues(f)(as),
    right: ({ as, f }) => RDD.flatMapToPair(([k, v]: Entry) => Array.from(f(v), (w): Entry => [k, w]))(as)
  }),
  sameValue({
    name: 'mapValues keeps the partitioner',
    statement: 'The partitioner outlasts `mapValues`, `flatMapValues`, `filter` and `sample`.',
    given: { as: entries, f: mapper, g: expander },
    left: ({ as, f, g }) =>
      partitionerOf(pipe(as, RDD.mapValues(f), RDD.flatMapValues(g), RDD.filter(Boolean), RDD.sample(false, 0.5))),
    right: ({ as }) => partitionerOf(as)
  }),
  sameValue({
    name: 'map drops the partitioner',
    statement: 'No partitioner outlasts `map`, `flatMap` or `mapPartitions`, which may change keys.',
    given: { as: entries },
    left: ({ as }) =>
      pipe(
        [RDD.map((a) => a), RDD.flatMap((a) => [a]), RDD.mapPartitions((part) => part)],
        Action.traverseArray((operator) => partitionerOf(operator(as)))
      ),
    right: () => Action.of([O.none, O.none, O.none])
  }),
  equation({
    name: 'keys and values unzip',
    statement: 'Zipping `keys` with `values` restores the pairs.',
    equality: 'partitions',
    given: { as: entries },
    left: ({ as }) => RDD.zip(RDD.values(as))(RDD.keys(as)),
    right: ({ as }) => as
  })
])

const shuffles = group('Shuffles', [
  equation({
    name: 'a shuffle keeps the bag',
    statement: '`partitionBy` loses and repeats nothing.',
    equality: 'bag',
    given: { as: entries, p: partitioner },
    left: ({ as, p }) => RDD.partitionBy(p)(as),
    right: ({ as }) => as
  }),
  sameValue({
    name: 'a key is in one partition',
    statement: 'After a shuffle no two partitions hold equal keys.',
    given: { as: entries, p: partitioner },
    left: ({ as, p }) => onPartitions(RDD.partitionBy(p)(as), (parts) => parts.flatMap(keysOf).length),
    right: ({ as, p }) => onList(RDD.partitionBy(p)(as), (list) => keysOf(list).length)
  }),
  model({
    name: 'a shuffle obeys its partitioner',
    statement: 'Each partition gets the pairs that the partitioner gives it, by source partition and then position.',
    equality: 'partitions',
    given: { as: entries, p: partitioner },
    left: ({ as, p }) => RDD.partitionBy(p)(as),
    right: ({ as, p }) =>
      onList(as, (list) => times(p.partitions, (i) => list.filter(([k]) => Partitioner.partitionOf(p)(k) === i)))
  }),
  equation({
    name: 'filter moves before a shuffle',
    statement: 'Filtering after `partitionBy` is filtering before it.',
    equality: 'partitions',
    given: { as: entries, p: partitioner, q: predicate },
    left: ({ as, p, q }) => RDD.filter(([, v]: Entry) => q(v))(RDD.partitionBy(p)(as)),
    right: ({ as, p, q }) => RDD.partitionBy(p)(RDD.filter(([, v]: Entry) => q(v))(as))
  }),
  equation({
    name: 'a skipped shuffle changes nothing',
    statement: '`reduceByKey` gives the same after `partitionBy` with its partitioner, when it moves nothing.',
    equality: 'partitions',
    given: { as: entries, p: partitioner, m: monoid },
    left: ({ as, p, m }) => pipe(as, RDD.partitionBy(p), RDD.reduceByKey(m.concat, { partitioner: p })),
    right: ({ as, p, m }) => pipe(as, RDD.reduceByKey(m.concat, { partitioner: p }))
  })
])

const aggregation = group('Aggregation by key', [
  model({
    name: 'groupByKey gathers equal keys',
    statement: 'Keys that are equal by value form one group. Keys come in first-seen order, and values in order.',
    equality: 'partitions',
    given: { as: entries, p: partitioner },
    left: ({ as, p }) => groups(as, p),
    right: ({ as, p }) => onPartitions(RDD.partitionBy(p)(as), (parts) => parts.map(grouped))
  }),
  equation({
    name: 'groupBy is keyBy then groupByKey',
    statement: 'Grouping by a function is keying by it and grouping.',
    equality: 'partitions',
    given: { as: numbers, f: mapper, partitions: partitionCount },
    left: ({ as, f, partitions }) => RDD.groupBy(f, { partitions })(as),
    right: ({ as, f, partitions }) => pipe(as, RDD.keyBy(f), RDD.groupByKey({ partitions }))
  }),
  equation({
    name: 'reduceByKey is group then reduce',
    statement: 'For an associative function, commutative or not, `reduceByKey` reduces each group.',
    equality: 'partitions',
    given: { as: entries, p: partitioner, m: monoid },
    left: ({ as, p, m }) => pipe(as, RDD.reduceByKey(m.concat, { partitioner: p })),
    right: ({ as, p, m }) => RDD.mapValues((vs: Numbers) => vs.reduce((a, b) => m.concat(a, b)))(groups(as, p))
  }),
  equation({
    name: 'foldByKey is reduceByKey',
    statement: 'With a neutral zero, `foldByKey` is `reduceByKey`, which `concatByKey` is too.',
    equality: 'partitions',
    given: { as: entries, m: monoid },
    left: ({ as, m }) => pipe(as, RDD.foldByKey(m.empty, m.concat)),
    right: ({ as, m }) => pipe(as, RDD.concatByKey(m))
  }),
  equation({
    name: 'foldMapByKey maps first',
    statement: '`foldMapByKey` is `mapValues` and then `reduceByKey`.',
    equality: 'partitions',
    given: { as: entries, m: monoid, f: mapper },
    left: ({ as, m, f }) => pipe(as, RDD.foldMapByKey(m)(f)),
    right: ({ as, m, f }) => pipe(as, RDD.mapValues(f), RDD.reduceByKey(m.concat))
  }),
  sameValue({
    name: 'each key has its own zero',
    statement: '`aggregateByKey` that pushes onto a mutable array is `groupByKey`, however often it is read.',
    given: { as: entries, p: partitioner },
    left: ({ as, p }) => {
      const pushed = pipe(as, RDD.aggregateByKey<number, Array<number>>([], push, pushAll, { partitioner: p }))
      return all(partitionsOf(pushed), partitionsOf(pushed))
    },
    right: ({ as, p }) => onPartitions(groups(as, p), (parts) => [parts, parts])
  }),
  model({
    name: 'combineByKey combines before it moves',
    statement: 'A combiner is created once for a key in each partition that holds it, and these merge in order.',
    equality: 'bag',
    given: { as: entries, p: partitioner },
    left: ({ as, p }) =>
      pipe(
        as,
        RDD.combineByKey(
          (v: number) => `(${v}`,
          (text, v) => `${text} ${v}`,
          (a, b) => `${a})${b}`,
          { partitioner: p }
        )
      ),
    right: ({ as }) =>
      onPartitions(as, (parts) =>
        grouped(parts.flatMap(grouped)).map(([k, runs]) => [k, runs.map((vs) => `(${vs.join(' ')}`).join(')')])
      )
  }),
  equation({
    name: 'aggregateByKeyWith summarises each group',
    statement: 'An aggregator by key is that aggregator on the values of each group.',
    equality: 'partitions',
    given: { as: entries, p: partitioner },
    left: ({ as, p }) => pipe(as, RDD.aggregateByKeyWith(Aggregator.mean, { partitioner: p })),
    right: ({ as, p }) => RDD.mapValues((vs: Numbers) => O.some(total(vs) / vs.length))(groups(as, p))
  }),
  model({
    name: 'distinct keeps one of each',
    statement: '`distinct` has each element once, under equality by value.',
    equality: 'bag',
    given: { as: entries },
    left: ({ as }) =>
      pipe(
        as,
        RDD.mapValues((v: number) => v % 2),
        RDD.distinct()
      ),
    right: ({ as }) => onList(as, (list) => unique(list.map(([k, v]) => [k, v % 2])))
  }),
  equation({
    name: 'distinct is idempotent',
    statement: 'A second `distinct` changes nothing.',
    equality: 'partitions',
    given: { as: entries, partitions: partitionCount },
    left: ({ as, partitions }) => pipe(RDD.keys(as), RDD.distinct({ partitions }), RDD.distinct()),
    right: ({ as, partitions }) => pipe(RDD.keys(as), RDD.distinct({ partitions }))
  })
])

const entriesOf = Action.map((map: ReadonlyMap<unknown, unknown>) => [...map])

const summarised = (as: Entries, f: (values: Numbers) => unknown): Action.Action<unknown> =>
  onList(as, (list) => grouped(list).map(([k, vs]) => [k, f(vs)]))

const maps = group('Actions by key', [
  sameValue({
    name: 'lookup finds every value',
    statement: '`lookup` gives the values of the equal keys in order, with a partitioner or without.',
    given: { as: entries, other: key, pick: fc.nat(30) },
    left: ({ as, other, pick }) =>
      pipe(
        RDD.collect(as),
        Action.flatMap((list) => RDD.lookup(list.length === 0 ? other : list[pick % list.length][0])(as)),
        Action.flatMap((found) => all(Action.of(found), RDD.lookup(other)(as)))
      ),
    right: ({ as, other, pick }) =>
      onList(as, (list) => [
        list.length === 0 ? [] : valuesAt(list, list[pick % list.length][0]),
        valuesAt(list, other)
      ])
  }),
  sameValue({
    name: 'countByKey counts each group',
    statement: '`countByKey`, and `countByValue` of the keys, give the size of each group in first-seen order.',
    given: { as: entries },
    left: ({ as }) => all(entriesOf(RDD.countByKey(as)), entriesOf(RDD.countByValue(RDD.keys(as)))),
    right: ({ as }) =>
      pipe(
        summarised(as, (vs) => vs.length),
        Action.map((counts) => [counts, counts])
      )
  }),
  sameValue({
    name: 'collectAsMap keeps the last value',
    statement: 'In `collectAsMap` a repeated key has its last value.',
    given: { as: entries },
    left: ({ as }) => entriesOf(RDD.collectAsMap(as)),
    right: ({ as }) => summarised(as, (vs) => vs.at(-1))
  }),
  sameValue({
    name: 'reduceByKeyLocally reduces each group',
    statement: '`reduceByKeyLocally` is `reduceByKey` as a map.',
    given: { as: entries, m: monoid },
    left: ({ as, m }) => entriesOf(pipe(as, RDD.reduceByKeyLocally(m.concat))),
    right: ({ as, m }) => summarised(as, (vs) => vs.reduce((a, b) => m.concat(a, b)))
  })
])

export const byKeyLaws: ReadonlyArray<Law> = [pairs, shuffles, aggregation, maps].flat()
