/** Sources, and the operators that move nothing. */
import * as fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as Action from '../../lib/Action.js'
import * as RDD from '../../lib/RDD.js'
import { fromPartitions, layoutOf, numbers } from '../arbitraries/datasets.js'
import { between, expander, mapper, mix, number, partitionCount, predicate } from '../arbitraries/functions.js'
import { equation, group, type Law, model } from '../kit/law.js'
import { onList, onPartitions, times } from './models.js'

const sources = group('Sources', [
  model({
    name: 'parallelize slices evenly',
    statement: 'Partition `i` of `n` holds the positions from `i · length / n`, rounded down, up to the next such.',
    equality: 'partitions',
    given: { as: fc.array(number), n: partitionCount },
    left: ({ as, n }) => RDD.parallelize(as, n),
    right: ({ as, n }) =>
      Action.of(times(n, (i) => as.slice(Math.floor((i * as.length) / n), Math.floor(((i + 1) * as.length) / n))))
  }),
  model({
    name: 'generate keeps its partitions',
    statement: 'Partition `i` of `generate` is what its function gives for `i`.',
    equality: 'partitions',
    given: { parts: layoutOf(number) },
    left: ({ parts }) => fromPartitions(parts),
    right: ({ parts }) => Action.of(parts)
  })
])

const fusion = group('Fusion', [
  equation({
    name: 'filters fuse',
    statement: 'Two filters are one, of both predicates.',
    equality: 'partitions',
    given: { as: numbers, p: predicate, q: predicate },
    left: ({ as, p, q }) => pipe(as, RDD.filter(p), RDD.filter(q)),
    right: ({ as, p, q }) => RDD.filter((a: number) => p(a) && q(a))(as)
  }),
  equation({
    name: 'filter moves before map',
    statement: 'Mapping `f` and filtering by `p` is filtering by `p` of `f` and then mapping.',
    equality: 'partitions',
    given: { as: numbers, f: mapper, p: predicate },
    left: ({ as, f, p }) => pipe(as, RDD.map(f), RDD.filter(p)),
    right: ({ as, f, p }) => RDD.map(f)(RDD.filter((a: number) => p(f(a)))(as))
  }),
  equation({
    name: 'flatMaps fuse',
    statement: 'Two `flatMap`s are one, with the second inside the first.',
    equality: 'partitions',
    given: { as: numbers, f: expander, g: expander },
    left: ({ as, f, g }) => pipe(as, RDD.flatMap(f), RDD.flatMap(g)),
    right: ({ as, f, g }) => RDD.flatMap((a: number) => [...f(a)].flatMap((b) => [...g(b)]))(as)
  }),
  equation({
    name: 'map and filter are flatMaps',
    statement: 'A filter and a map are one `flatMap` that gives one element or none.',
    equality: 'partitions',
    given: { as: numbers, f: mapper, p: predicate },
    left: ({ as, f, p }) => pipe(as, RDD.filter(p), RDD.map(f)),
    right: ({ as, f, p }) => RDD.flatMap((a: number) => (p(a) ? [f(a)] : []))(as)
  }),
  equation({
    name: 'mapPartitions fuse',
    statement: 'Two `mapPartitions` are one, of the composition.',
    equality: 'partitions',
    given: { as: numbers, n: between(0, 3) },
    left: ({ as, n }) =>
      pipe(
        as,
        RDD.mapPartitions((part) => [...part, n].reverse()),
        RDD.mapPartitions((part) => [...part].slice(n))
      ),
    right: ({ as, n }) => RDD.mapPartitions((part: Iterable<number>) => [...part, n].reverse().slice(n))(as)
  }),
  equation({
    name: 'flatMap undoes glom',
    statement: 'Flattening the arrays of `glom` restores the partitions.',
    equality: 'partitions',
    given: { as: numbers },
    left: ({ as }) => RDD.flatMap((part: ReadonlyArray<number>) => part)(RDD.glom(as)),
    right: ({ as }) => as
  })
])

const positions = group('Positions', [
  model({
    name: 'mapPartitionsWithIndex sees each partition',
    statement: 'Its function is called with every partition and its index, empty ones too.',
    equality: 'list',
    given: { as: numbers },
    left: ({ as }) => RDD.mapPartitionsWithIndex((i, part) => [[i, [...part]]])(as),
    right: ({ as }) => onPartitions(as, (parts) => parts.map((part, i) => [i, part]))
  }),
  model({
    name: 'mapWith and flatMapWith see the index',
    statement: 'They are `map` and `flatMap` with a value that is made from the index of the partition.',
    equality: 'partitions',
    given: { as: numbers, f: mapper },
    left: ({ as, f }) =>
      pipe(
        as,
        RDD.mapWith(f, mix),
        RDD.flatMapWith(f, (a, made) => [a, made])
      ),
    right: ({ as, f }) => onPartitions(as, (parts) => parts.map((part, i) => part.flatMap((a) => [mix(a, f(i)), f(i)])))
  }),
  model({
    name: 'zipWithIndex counts through',
    statement: '`zipWithIndex` pairs each element with its position in the collected list.',
    equality: 'list',
    given: { as: numbers },
    left: ({ as }) => RDD.zipWithIndex(as),
    right: ({ as }) => onList(as, (list) => list.map((a, i) => [a, i]))
  }),
  model({
    name: 'zipWithUniqueId interleaves',
    statement: 'Element `j` of partition `i` of `n` gets the id `j · n + i`.',
    equality: 'partitions',
    given: { as: numbers },
    left: ({ as }) => RDD.zipWithUniqueId(as),
    right: ({ as }) =>
      onPartitions(as, (parts) => parts.map((part, i) => part.map((a, j) => [a, j * parts.length + i])))
  }),
  equation({
    name: 'zip of two maps',
    statement: 'Zipping two maps of one RDD is one map to pairs.',
    equality: 'partitions',
    given: { as: numbers, f: mapper, g: mapper },
    left: ({ as, f, g }) => pipe(as, RDD.map(f), RDD.zip(RDD.map(g)(as))),
    right: ({ as, f, g }) => RDD.map((a: number) => [f(a), g(a)])(as)
  }),
  model({
    name: 'zipPartitions pairs by index',
    statement: '`zipPartitions` gets the partitions that have the same index, whatever their lengths.',
    equality: 'list',
    given: { as: numbers, p: predicate },
    left: ({ as, p }) => RDD.zipPartitions(RDD.filter(p)(as), (xs, ys) => [[[...ys], [...xs]]])(as),
    right: ({ as, p }) => onPartitions(as, (parts) => parts.map((part) => [part.filter(p), part]))
  })
])

export const narrowLaws: ReadonlyArray<Law> = [sources, fusion, positions].flat()
