import { RDD } from 'rdd-ts'
import { decode, encode, isPair, show, type Value } from '../values.js'
import {
  type Catalogue,
  drawCount,
  drawSizing,
  entry,
  noArguments,
  onPairs,
  placementOf,
  type Situation,
  type Transformation
} from './entry.js'

export const layout: Catalogue<Transformation> = {
  distinct: entry({ order: 'lost' }, drawSizing, (sizing) => RDD.distinct<Value>(placementOf(sizing))),
  coalesce: entry(
    { needsOrder: true, order: 'lostIfShuffled' },
    (situation) => ({ ...drawCount(situation), shuffle: situation.cached || situation.dice.chance(0.25) }),
    ({ partitions, shuffle }) => RDD.coalesce(partitions, { shuffle })
  ),
  repartition: entry({ needsOrder: true, order: 'lost' }, drawCount, ({ partitions }) => RDD.repartition(partitions)),
  zipWithIndex: entry({ needsOrder: true }, noArguments, (): Transformation => RDD.zipWithIndex),
  zipWithUniqueId: entry({ needsOrder: true }, noArguments, (): Transformation => RDD.zipWithUniqueId),
  cache: entry({ caches: true }, noArguments, (): Transformation => RDD.cache),
  persist: entry(
    { caches: true },
    ({ dice }) => ({ level: dice.pick(['MEMORY_ONLY', 'MEMORY_AND_DISK', 'DISK_ONLY'] as const) }),
    ({ level }) => RDD.persist(level)
  ),
  setName: entry({}, noArguments, () => RDD.setName('named'))
}

/** Spark changes its method at 0.4, and with replacement again at 40, where we part from it. */
const drawFraction = ({ dice }: Situation, withReplacement: boolean): number =>
  dice.pick([0, 0.05, 0.2, 0.4, 0.41, 0.7, 1, dice.between(1, 99) / 100, ...(withReplacement ? [2.5, 39] : [])])

const keysIn = ({ partitions }: Situation): ReadonlyArray<Value> => {
  const keys = partitions.flat().filter(isPair)
  return [...new Map(keys.map(([key]) => [show(key), key])).values()]
}

export const sampling: Catalogue<Transformation> = {
  sample: entry(
    { needsOrder: true },
    (situation) => {
      const withReplacement = situation.dice.chance(0.5)
      const fraction = situation.spoil ? (withReplacement ? -0.5 : 1.5) : drawFraction(situation, withReplacement)
      return { withReplacement, fraction, seed: situation.dice.seed() }
    },
    ({ withReplacement, fraction, seed }) => RDD.sample(withReplacement, fraction, seed)
  ),
  sampleByKey: onPairs(
    { needsOrder: true },
    (situation) => {
      const withReplacement = situation.dice.chance(0.5)
      const keys = keysIn(situation).slice(situation.spoil ? 1 : 0)
      const choices = situation.dice.several(1, 3, () => drawFraction(situation, withReplacement))
      // With replacement, Spark fails on a fraction of 0.
      const fractions = keys.map(() => Math.max(situation.dice.pick(choices), withReplacement ? 0.01 : 0))
      return { withReplacement, keys: keys.map(encode), fractions, seed: situation.dice.seed() }
    },
    ({ withReplacement, keys, fractions, seed }) =>
      RDD.sampleByKey(withReplacement, new Map(keys.map((key, i) => [decode(key), fractions[i]])), seed)
  ),
  randomSplit: entry(
    { needsOrder: true },
    ({ dice, spoil }) => {
      const weights = [spoil ? -1 : dice.pick([0.1, 1, 3]), ...dice.several(0, 3, () => dice.pick([0, 0.3, 1, 2]))]
      return { weights, chosen: dice.between(0, weights.length - 1), seed: dice.seed() }
    },
    ({ weights, chosen, seed }): Transformation =>
      (rdd) =>
        RDD.randomSplit(weights, seed)(rdd)[chosen]
  )
}
