import { flow } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { bag, type Value } from '../values.js'
import {
  asPairs,
  type Catalogue,
  drawPlacement,
  type Entry,
  entry,
  noArguments,
  onPairs,
  type Pairs,
  placementOf,
  type Transformation,
  type Values
} from './entry.js'

type Placement = ReturnType<typeof placementOf>

const byElement = (operator: (that: Values, placement: Placement) => Transformation): Entry<Transformation> =>
  entry({ others: 'one', order: 'lost' }, drawPlacement, (args, { others }) => operator(others[0], placementOf(args)))

const byKey = (operator: (that: Pairs, placement: Placement) => (rdd: Pairs) => Values): Entry<Transformation> =>
  onPairs({ others: 'one', order: 'lost' }, drawPlacement, (args, { others }) =>
    operator(asPairs(others[0]), placementOf(args))
  )

const bags = (groups: ReadonlyArray<ReadonlyArray<Value>>): string => groups.map(bag).join('')

export const twoInputs: Catalogue<Transformation> = {
  union: entry({ others: 'one' }, noArguments, (_, { others }) => RDD.union(others[0])),
  cartesian: entry({ others: 'one' }, noArguments, (_, { others }) => RDD.cartesian(others[0])),
  zip: entry({ others: 'alike', needsOrder: true }, noArguments, (_, { others }) => RDD.zip(others[0])),
  zipPartitions: entry({ others: 'alike' }, noArguments, (_, { others }) =>
    RDD.zipPartitions(others[0], (as: Iterable<Value>, bs) => [...bs, ...as])
  ),
  intersection: byElement(RDD.intersection),
  subtract: byElement(RDD.subtract),
  subtractByKey: byKey(RDD.subtractByKey),
  join: byKey(RDD.join),
  leftOuterJoin: byKey(RDD.leftOuterJoin),
  rightOuterJoin: byKey(RDD.rightOuterJoin),
  fullOuterJoin: byKey(RDD.fullOuterJoin),
  cogroup: byKey((that, placement) => flow(RDD.cogroup(that, placement), RDD.mapValues(bags))),
  groupWith: onPairs({ others: 'upToThree', order: 'lost' }, noArguments, (_, { others }) =>
    flow(RDD.groupWith(...others.map(asPairs)), RDD.mapValues(bags))
  )
}
