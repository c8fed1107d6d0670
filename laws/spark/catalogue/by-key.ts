import { flow } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { add, bag, chain, decode, encode, isPair, natural, settleTies, type Value } from '../values.js'
import {
  type Catalogue,
  drawPlacement,
  drawRule,
  drawSizing,
  entry,
  onPairs,
  partitionerOf,
  placementOf,
  type Situation,
  type Sizing,
  type Transformation
} from './entry.js'

/** A zero that is not neutral shows how often it is used. */
export const drawZero = ({ dice }: Situation): { readonly zero: number } => ({ zero: dice.pick([0, 1000, 1000]) })

const drawZeroAndPlacement = (
  situation: Situation
): ReturnType<typeof drawZero> & ReturnType<typeof drawPlacement> => ({
  ...drawZero(situation),
  ...drawPlacement(situation)
})

export const byKey: Catalogue<Transformation> = {
  partitionBy: onPairs({ order: 'lost' }, drawRule, (rule) => RDD.partitionBy(partitionerOf(rule))),
  groupBy: entry({ order: 'lost' }, drawPlacement, (args, { keyOf }) =>
    flow(RDD.groupBy(keyOf, placementOf(args)), RDD.mapValues(bag))
  ),
  groupByKey: onPairs({ order: 'lost' }, drawPlacement, (args) =>
    flow(RDD.groupByKey(placementOf(args)), RDD.mapValues(bag))
  ),
  reduceByKey: onPairs({ order: 'lost' }, drawPlacement, (args) => RDD.reduceByKey(add, placementOf(args))),
  foldByKey: onPairs({ order: 'lost' }, drawZeroAndPlacement, (args) =>
    RDD.foldByKey(args.zero, add, placementOf(args))
  ),
  aggregateByKey: onPairs({ needsOrder: true, order: 'lost' }, drawZeroAndPlacement, (args) =>
    RDD.aggregateByKey(args.zero, chain, add, placementOf(args))
  ),
  combineByKey: onPairs({ order: 'lost' }, drawPlacement, (args) =>
    RDD.combineByKey(
      (value: Value) => add(value, 10_000),
      (sum, value) => add(add(sum, value), 100),
      add,
      placementOf(args)
    )
  )
}

/** Spark's bounds depend on RDD ids, unless its sample of 60 keys for each new partition takes in every key. */
const drawSort = (situation: Situation): (Sizing & { readonly ascending: boolean }) | undefined => {
  const sizing = drawSizing(situation)
  const inputs = situation.partitions.length
  const sampled = Math.ceil((60 * Math.abs(sizing.partitions ?? inputs)) / inputs)
  const reproducible = situation.partitions.every((partition) => partition.length <= sampled)
  return reproducible ? { ...sizing, ascending: situation.dice.chance(0.6) } : undefined
}

const tiesSettled = (keyOf: (value: Value) => Value): Transformation =>
  RDD.mapPartitions((values: Iterable<Value>) => settleTies(values, keyOf), { preservesPartitioning: true })

const keyOfPair = (value: Value): Value => (isPair(value) ? value[0] : value)

export const order: Catalogue<Transformation> = {
  sortBy: entry({ order: 'made' }, drawSort, ({ ascending, partitions }, { keyOf }) =>
    flow(RDD.sortBy(keyOf, natural, { ascending, partitions }), tiesSettled(keyOf))
  ),
  sortByKey: onPairs({ order: 'made' }, drawSort, ({ ascending, partitions }) =>
    flow(RDD.sortByKey(natural, { ascending, partitions }), tiesSettled(keyOfPair))
  ),
  repartitionAndSortWithinPartitions: onPairs({ order: 'made' }, drawRule, (rule) =>
    flow(RDD.repartitionAndSortWithinPartitions(partitionerOf(rule), natural), tiesSettled(keyOfPair))
  ),
  filterByRange: onPairs(
    {},
    ({ dice, keys }) => {
      const ends = [dice.pick(keys), dice.pick(keys)]
      const [lower, upper] = (dice.chance(0.9) ? ends.sort(natural.compare) : ends).map(encode)
      return { lower, upper }
    },
    ({ lower, upper }) => RDD.filterByRange(natural, decode(lower), decode(upper))
  )
}
