/** Equations that look true and are not. */
import * as fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as Action from '../../lib/Action.js'
import * as Partitioner from '../../lib/Partitioner.js'
import * as RDD from '../../lib/RDD.js'
import { fromPartitions } from '../arbitraries/datasets.js'
import { type Equality, type Law, partitionsOf } from '../kit/law.js'
import { onLists } from './models.js'

/** A false `Law` whose only input is its counterexample, so that `checkLaw` refutes it. */
export interface NonLaw extends Law {
  /** The counterexample in words. */
  readonly example: string
  /** What the left and the right side give for it. */
  readonly results: readonly [unknown, unknown]
  readonly reason: string
}

type Side = readonly [action: Action.Action<unknown>, result: unknown]

const nonLaw = ({
  left,
  right,
  ...words
}: Record<'name' | 'statement' | 'example' | 'reason', string> & {
  equality: Equality
  left: Side
  right: Side
}): NonLaw =>
  Object.freeze({
    ...words,
    group: 'Non-laws',
    maxRuns: 1,
    results: [left[1], right[1]] as const,
    inputs: () => fc.constant({}),
    left: () => left[0],
    right: () => right[0]
  })

const parts = <A>(...partitions: ReadonlyArray<ReadonlyArray<A>>): RDD.RDD<A> => fromPartitions(partitions)

const add = (a: number, b: number): number => a + b
const subtract = (a: number, b: number): number => a - b
const isEven = (n: number): boolean => n % 2 === 0
const byParity = Partitioner.make(2, (key: number) => key % 2)
const keyed = RDD.keyBy((n: number) => n)
const placed = RDD.partitionBy(byParity)(keyed(parts([0, 1])))
const loose = keyed(parts([2]))
const keysIn = (as: RDD.RDD<RDD.Pair<number, unknown>>): Action.Action<unknown> => RDD.collect(RDD.keys(as))

/** Statements that look like laws and are false, each with a counterexample. */
export const nonLaws: ReadonlyArray<NonLaw> = Object.freeze([
  nonLaw({
    name: 'union commutes as a list',
    statement: 'The order of the sides of a union does not matter.',
    equality: 'list',
    example: '`[[1]]` and `[[2]]`',
    reason: 'A union appends partitions. It commutes as a bag.',
    left: [pipe(parts([1]), RDD.union(parts([2])), RDD.collect), [1, 2]],
    right: [pipe(parts([2]), RDD.union(parts([1])), RDD.collect), [2, 1]]
  }),
  nonLaw({
    name: 'union is idempotent',
    statement: 'The union of an RDD with itself is that RDD.',
    equality: 'bag',
    example: '`[[1]]`',
    reason: 'Unlike the `union` of fp-ts, it keeps duplicates.',
    left: [pipe(parts([1]), RDD.union(parts([1])), RDD.collect), [1, 1]],
    right: [RDD.collect(parts([1])), [1]]
  }),
  nonLaw({
    name: 'union associates as a list under partitioners',
    statement: 'The bracketing of `union` never changes the order.',
    equality: 'list',
    example: 'the keys `[[0], [1]]` twice, with one partitioner, and `[[2]]` with none',
    reason: 'As in Spark, two sides with one partitioner are joined partition by partition. With none it associates.',
    left: [keysIn(pipe(placed, RDD.union(placed), RDD.union(loose))), [0, 0, 1, 1, 2]],
    right: [keysIn(pipe(placed, RDD.union(pipe(placed, RDD.union(loose))))), [0, 1, 0, 1, 2]]
  }),
  nonLaw({
    name: 'any empty RDD is a unit of union',
    statement: 'A union with an RDD that has no elements changes nothing.',
    equality: 'partitions',
    example: '`[[1]]` and `[[]]`',
    reason: 'Empty partitions stay. Only `RDD.empty` has none.',
    left: [pipe(parts([1]), RDD.union(parts([])), partitionsOf), [[1], []]],
    right: [partitionsOf(parts([1])), [[1]]]
  }),
  nonLaw({
    name: 'fold takes any zero',
    statement: '`fold` gives the same for every partitioning, whatever its zero.',
    equality: 'value',
    example: 'a sum from 5 over `[[1, 2]]` and `[[1], [2]]`',
    reason: 'The zero is used once for each partition and once more.',
    left: [RDD.fold(5, add)(parts([1, 2])), 13],
    right: [RDD.fold(5, add)(parts([1], [2])), 18]
  }),
  nonLaw({
    name: 'fold can count',
    statement: 'A `fold` that adds one for each element is `count`.',
    equality: 'value',
    example: '`[[7, 8, 9]]`',
    reason: 'The same function merges the partial results, and so counts partitions. Use `aggregate`.',
    left: [RDD.fold(0, (n) => n + 1)(parts([7, 8, 9])), 1],
    right: [RDD.count(parts([7, 8, 9])), 3]
  }),
  nonLaw({
    name: 'reduce takes any function',
    statement: '`reduce` gives the same for every partitioning, whatever its function.',
    equality: 'value',
    example: 'subtraction over `[[3, 2, 1]]` and `[[3], [2, 1]]`',
    reason: 'Partitions bracket the elements, so the function has to be associative.',
    left: [RDD.reduce(subtract)(parts([3, 2, 1])), { _tag: 'Some', value: 0 }],
    right: [RDD.reduce(subtract)(parts([3], [2, 1])), { _tag: 'Some', value: 2 }]
  }),
  nonLaw({
    name: 'a sum of floats ignores partitioning',
    statement: '`sum` gives the same for every partitioning.',
    equality: 'value',
    example: '`[[0.1, 0.2, 0.3]]` and `[[0.1], [0.2, 0.3]]`',
    reason: 'Floating-point addition rounds, and so is not associative.',
    left: [RDD.sum(parts([0.1, 0.2, 0.3])), 0.6000000000000001],
    right: [RDD.sum(parts([0.1], [0.2, 0.3])), 0.6]
  }),
  nonLaw({
    name: 'filter moves across zipWithIndex',
    statement: 'Filtering before `zipWithIndex` is filtering after it.',
    equality: 'bag',
    example: 'the even numbers of `[[1, 2]]`',
    reason: 'An index counts the elements that reach it.',
    left: [pipe(parts([1, 2]), RDD.filter(isEven), RDD.zipWithIndex, RDD.collect), [[2, 0]]],
    right: [
      RDD.collect(RDD.filter(([n]: RDD.Pair<number, number>) => isEven(n))(RDD.zipWithIndex(parts([1, 2])))),
      [[2, 1]]
    ]
  }),
  nonLaw({
    name: 'filter moves across take',
    statement: 'Filtering before `take` is filtering after it.',
    equality: 'value',
    example: 'one even number of `[[1, 2]]`',
    reason: '`take` counts the elements that reach it.',
    left: [pipe(parts([1, 2]), RDD.filter(isEven), RDD.take(1)), [2]],
    right: [Action.Functor.map(RDD.take(1)(parts([1, 2])), (ns) => ns.filter(isEven)), []]
  }),
  nonLaw({
    name: 'cartesian is in array order',
    statement: 'A collected product, and so `ap`, is in the order of two nested loops.',
    equality: 'list',
    example: 'the sums of `[[10, 20]]` and `[[1], [2]]`',
    reason: 'It goes through one pair of partitions at a time. The bags are equal.',
    left: [
      pipe(
        parts([10, 20]),
        RDD.cartesian(parts([1], [2])),
        RDD.map(([a, b]) => a + b),
        RDD.collect
      ),
      [11, 21, 12, 22]
    ],
    right: [
      onLists(parts([10, 20]), parts([1], [2]), (as, bs) => as.flatMap((a) => bs.map((b) => a + b))),
      [11, 12, 21, 22]
    ]
  }),
  nonLaw({
    name: 'equal lists can be substituted',
    statement: 'RDDs that collect alike stay alike under any operator.',
    equality: 'bag',
    example: 'the size of each partition of `[[1, 2]]` and `[[1], [2]]`',
    reason: '`mapPartitions`, `zip`, `cartesian` and `sample` see partitions. A rewrite below them has to keep those.',
    left: [RDD.collect(RDD.mapPartitions((as) => [[...as].length])(parts([1, 2]))), [2]],
    right: [RDD.collect(RDD.mapPartitions((as) => [[...as].length])(parts([1], [2]))), [1, 1]]
  }),
  nonLaw({
    name: 'a shuffle keeps the list',
    statement: '`partitionBy` leaves the collected order alone.',
    equality: 'list',
    example: 'the keys `[[1, 2]]`, placed by parity',
    reason: 'Pairs are ordered by their new partition first. The bag is kept.',
    left: [keysIn(RDD.partitionBy(byParity)(keyed(parts([1, 2])))), [2, 1]],
    right: [keysIn(keyed(parts([1, 2]))), [1, 2]]
  }),
  nonLaw({
    name: 'subtract undoes union',
    statement: 'Subtracting what a union added restores the RDD.',
    equality: 'bag',
    example: '`[[1, 2]]` and `[[1]]`',
    reason: 'One match on the right removes every copy on the left.',
    left: [pipe(parts([1, 2]), RDD.union(parts([1])), RDD.subtract(parts([1])), RDD.collect), [2]],
    right: [RDD.collect(parts([1, 2])), [1, 2]]
  })
])
