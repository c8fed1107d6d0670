/** Generated RDDs: small, skewed, and often with empty partitions or with none. */
import * as fc from 'fast-check'
import * as O from 'fp-ts/lib/Option.js'
import * as RDD from '../../lib/RDD.js'
import { described, show } from '../kit/show.js'
import { between, number, partitionCount, partitioner } from './functions.js'

export type Entry = RDD.Pair<unknown, number>

export const fromPartitions = <A>(partitions: ReadonlyArray<ReadonlyArray<A>>): RDD.RDD<A> =>
  partitions.length === 0 ? RDD.empty : RDD.generate(partitions.length, (i) => partitions[i])

export const layoutOf = <A>(element: fc.Arbitrary<A>, most = 4): fc.Arbitrary<ReadonlyArray<ReadonlyArray<A>>> =>
  fc.array(fc.array(element, { maxLength: most + 2 }), { maxLength: most })

const datasetOf = <A>(element: fc.Arbitrary<A>, most = 4): fc.Arbitrary<RDD.RDD<A>> =>
  fc.oneof(
    layoutOf(element, most).map((parts) => described(`the partitions ${show(parts)}`, fromPartitions(parts))),
    fc
      .tuple(fc.array(element, { maxLength: most * most, size: 'max' }), between(1, most))
      .map(([as, n]) => described(`parallelize(${show(as)}, ${n})`, RDD.parallelize(as, n)))
  )

export const numbers: fc.Arbitrary<RDD.RDD<number>> = datasetOf(number)

/** For products, whose sizes multiply. */
export const fewNumbers: fc.Arbitrary<RDD.RDD<number>> = datasetOf(number, 2)

/** For reductions in a tree, which needs many partitions to have levels. */
export const scatteredNumbers: fc.Arbitrary<RDD.RDD<number>> = fc
  .array(fc.array(number, { maxLength: 3 }), { maxLength: 18, size: 'max' })
  .map((parts) => described(`the partitions ${show(parts)}`, fromPartitions(parts)))

/** Keys that are equal but not identical, that look alike but differ, and that differ but hash alike. */
export const awkwardKey = (n: number): unknown =>
  [
    ...[0, -0, 1, '1', 1n, [1], -1, 2 ** 32, 0.5, NaN, null, undefined, true, '', 'Aa', 'BB', '__proto__'],
    ...[[1, 'a'], [1, ['a']], { x: 1, y: 2 }, { y: 2, x: 1 }, { x: 2, y: 1 }, O.none, O.some(1), new Date(1)]
  ][n % 25]

const smallKey = between(-2, 5)
const textKey = fc.constantFrom('', 'a', 'b', 'Aa', 'BB', 'é😀')

export const key: fc.Arbitrary<unknown> = fc.oneof(smallKey, textKey, between(0, 24).map(awkwardKey))

/** Engines treat keys of one kind specially, so some datasets keep to one. */
const looseEntries: fc.Arbitrary<RDD.RDD<Entry>> = fc.oneof(
  ...[smallKey, key, textKey, between(0, 24).map(awkwardKey)].map((kind) => datasetOf<Entry>(fc.tuple(kind, number)))
)

/** A third of them have a partitioner, so that shuffles are skipped. */
export const entries: fc.Arbitrary<RDD.RDD<Entry>> = fc.oneof(
  { weight: 2, arbitrary: looseEntries },
  {
    weight: 1,
    arbitrary: fc
      .tuple(looseEntries, partitioner)
      .map(([as, p]) => described(`${show(as)}, partitioned by ${show(p)}`, RDD.partitionBy(p)(as)))
  }
)

/** Long enough to fill several of an engine's pages and sorted runs. */
export const manyNumbers: fc.Arbitrary<RDD.RDD<number>> = fc
  .tuple(between(0, 3000), partitionCount)
  .map(([end, partitions]) => described(`range(0, ${end}) in ${partitions}`, RDD.range(0, end, { partitions })))
