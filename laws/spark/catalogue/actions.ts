import { flow, pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { Action, RDD } from 'rdd-ts'
import {
  add,
  amount,
  bag,
  chain,
  decode,
  encode,
  measure,
  natural,
  oddMeasure,
  refuse,
  show,
  type Value
} from '../values.js'
import { drawZero } from './by-key.js'
import { type Catalogue, entry, noArguments, onPairs, type Question, type Situation, type Values } from './entry.js'

const showing =
  <Input, A>(display: (a: A) => unknown, action: (rdd: Input) => Action.Action<A>) =>
  (rdd: Input): Action.Action<unknown> =>
    pipe(action(rdd), Action.map(display))

const list = (values: ReadonlyArray<Value>): ReadonlyArray<string> => values.map(show)

const asList = (action: (rdd: Values) => Action.Action<ReadonlyArray<Value>>): Question => showing(list, action)

const asOption = (action: (rdd: Values) => Action.Action<O.Option<Value>>): Question => showing(show, action)

const done = (): string => 'done'

/** Spark notices a negative amount only when it meets an element. */
const drawAmount = ({ dice, spoil, partitions }: Situation): { readonly n: number } => ({
  n: spoil && partitions.flat().length > 0 ? -1 : dice.pick([0, 1, 2, 5, 12, 50])
})

const drawDepth = ({ dice, spoil }: Situation): { readonly depth: number } => ({
  depth: spoil ? 0 : dice.between(1, 4)
})

const drawEdges = ({ dice, spoil }: Situation): ReadonlyArray<number> =>
  spoil ? [1] : [...new Set([0, 1, ...dice.several(0, 5, () => dice.between(-12, 32) / 10)])].sort((a, b) => a - b)

/** For actions that Spark fails on an RDD of no partitions. */
const givenPartitions = ({ partitions }: Situation): object | undefined => (partitions.length > 0 ? {} : undefined)

const numbers = RDD.map(measure)

export const memoryActions: Catalogue<Question> = {
  collect: entry({ needsOrder: true }, noArguments, () => asList(RDD.collect)),
  count: entry({}, noArguments, () => RDD.count),
  isEmpty: entry({}, noArguments, () => RDD.isEmpty),
  getNumPartitions: entry({}, noArguments, () => RDD.getNumPartitions),
  first: entry({ needsOrder: true }, noArguments, () => asOption(RDD.first)),
  take: entry({ needsOrder: true }, drawAmount, ({ n }) => asList(RDD.take(n))),
  takeOrdered: entry({}, drawAmount, ({ n }) => asList(RDD.takeOrdered(n, natural))),
  top: entry({}, drawAmount, ({ n }) => asList(RDD.top(n, natural))),
  takeSample: entry(
    { needsOrder: true },
    ({ dice, spoil }) => ({
      withReplacement: dice.chance(0.5),
      n: spoil ? -1 : dice.pick([0, 1, 3, 6, 16, 20]),
      seed: dice.seed()
    }),
    ({ withReplacement, n, seed }) => asList(RDD.takeSample(withReplacement, n, seed))
  ),
  min: entry({}, noArguments, () => asOption(RDD.min(natural))),
  max: entry({}, noArguments, () => asOption(RDD.max(natural))),
  reduce: entry({}, noArguments, () => asOption(RDD.reduce(add))),
  treeReduce: entry({}, drawDepth, ({ depth }) => asOption(RDD.treeReduce(add, depth))),
  fold: entry({}, drawZero, ({ zero }) => RDD.fold(zero, add)),
  aggregate: entry({ needsOrder: true }, drawZero, ({ zero }) => RDD.aggregate(zero, chain, add)),
  treeAggregate: entry(
    { needsOrder: true },
    (situation) => ({ ...drawZero(situation), ...drawDepth(situation) }),
    ({ zero, depth }) => RDD.treeAggregate(zero, chain, add, depth)
  ),
  countByValue: entry({}, noArguments, (): Question => flow(RDD.countByValue, Action.map(bag))),
  countByKey: onPairs({}, noArguments, () => flow(RDD.countByKey, Action.map(bag))),
  collectAsMap: onPairs({ needsOrder: true }, noArguments, () => flow(RDD.collectAsMap, Action.map(bag))),
  reduceByKeyLocally: onPairs({}, givenPartitions, () => flow(RDD.reduceByKeyLocally(add), Action.map(bag))),
  lookup: onPairs(
    {},
    ({ dice, keys }) => ({ key: encode(dice.pick(keys)) }),
    ({ key }) => flow(RDD.lookup(decode(key)), Action.map(bag))
  ),
  sum: entry({ approximate: true }, noArguments, () => flow(numbers, RDD.sum)),
  mean: entry({ approximate: true }, noArguments, () =>
    flow(
      numbers,
      RDD.mean,
      Action.map((mean) => (O.isSome(mean) ? [mean.value] : []))
    )
  ),
  stats: entry({ approximate: true }, givenPartitions, () =>
    flow(
      numbers,
      RDD.stats,
      Action.map((s) => [s.count, s.mean, s.min, s.max, s.variance, s.stdev, s.sampleVariance, s.sampleStdev])
    )
  ),
  histogram: entry(
    {},
    (situation) => ({
      ...(situation.dice.chance(0.3) && { odd: true }),
      ...(situation.dice.chance(0.5) ? { edges: drawEdges(situation) } : { buckets: situation.dice.between(1, 12) })
    }),
    (args) =>
      flow(
        RDD.map(args.odd === true ? oddMeasure : measure),
        RDD.histogram('edges' in args ? args.edges : args.buckets),
        Action.map(({ edges, counts }) => [edges, counts])
      )
  ),
  // A worker's side effects are out of sight, so these two show what they visit by failing on it.
  foreach: entry(
    {},
    ({ dice }) => ({ refused: dice.between(0, 19) }),
    ({ refused }) =>
      showing(
        done,
        RDD.foreach((value: Value) => {
          if (amount(value) % 20 === refused) refuse()
        })
      )
  ),
  foreachPartition: entry(
    {},
    ({ dice }) => ({ refused: dice.between(0, 4) }),
    ({ refused }) =>
      showing(
        done,
        RDD.foreachPartition((values: Iterable<Value>) => {
          if ([...values].length === refused) refuse()
        })
      )
  ),
  // For inputs too large for Spark's bounds to be reproducible: all but the cuts between partitions.
  sortByKey: onPairs(
    {},
    ({ dice }) => ({ ascending: dice.chance(0.5), partitions: 2 }),
    ({ ascending, partitions }) =>
      flow(
        RDD.sortByKey(natural, { ascending, partitions }),
        RDD.collect,
        Action.map((pairs) => [pairs.map(([key]) => show(key)), bag(pairs)])
      )
  )
}
