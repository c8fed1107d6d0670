/** What a trace says about how its job could do less work, and about functions that are not pure. */
import * as O from 'fp-ts/lib/Option.js'
import { counted, digits } from '../support/words.js'
import { stepFinder, type StepOf, steps, sum, total, traffic } from './measures.js'
import type { Impurity, Inbox, Shuffle, Side, Step, Trace } from './trace.js'

interface About<Tag extends string> {
  readonly _tag: Tag
  /** The id of the step to change. */
  readonly step: number
  /** The finding with its numbers, and the cure. */
  readonly message: string
}

/** A finding about one step. */
export type Advice =
  /** One partition of a shuffle got far more records than the others. */
  | (About<'Skew'> & {
      readonly partition: number
      readonly records: number
      readonly hotKey: string
      readonly hotKeyRecords: number
    })
  /** Grouping moved every record where combining would have moved few, or its groups are sorted by hand. */
  | (About<'Grouping'> & { readonly records: number; readonly keys: number })
  /** A step forgot the partitioner, so the step `shuffle` sent every record to where it already was. */
  | (About<'LostPartitioner'> & { readonly shuffle: number; readonly records: number })
  /** An RDD that is not cached was computed several times. */
  | (About<'Recomputed'> & { readonly times: number; readonly records: number })
  /** A function changed a record that it was given, or answered differently on a second pass. */
  | (About<Impurity['_tag']> & { readonly operator: string; readonly partition: number })

/**
 * A partition is skewed from this many records, and `ratio` times the mean of the others. With two or three partitions
 * even half of all records do not reach that, so `hotRatio` is enough where one key makes the difference.
 */
const SKEW = { records: 20, ratio: 3, hotRatio: 1.5 }

const named = ({ id, operator }: Step): string => `${operator} (#${id})`

const distinctIn = ({ keys }: Inbox): number => (O.isSome(keys) ? keys.value.distinct : 0)

const skew = (step: Step, { inboxes, sides }: Shuffle): ReadonlyArray<Advice> => {
  if (inboxes.length < 2 || sides.every(({ skipped }) => skipped)) return []
  const partition = inboxes.reduce((best, { count }, i) => (count > inboxes[best].count ? i : best), 0)
  const { count: records, keys } = inboxes[partition]
  const all = total(inboxes)
  const others = (all - records) / (inboxes.length - 1)
  if (O.isNone(keys) || records < SKEW.records) return []
  const { hottest: hotKey, hottestCount: hotKeyRecords } = keys.value
  const otherKeys = sum(inboxes, distinctIn) - 1
  const isHot = hotKeyRecords * otherKeys >= SKEW.ratio * (all - hotKeyRecords) && 2 * hotKeyRecords >= records - others
  if (records < (isHot ? SKEW.hotRatio : SKEW.ratio) * others) return []
  const cure =
    isHot || 2 * hotKeyRecords >= records
      ? 'A key cannot be split, so more partitions will not help: combine before the shuffle, or salt the key.'
      : 'Several keys share the partition: try another number of partitions, or another partitioner.'
  const message =
    `${named(step)} is skewed: partition ${partition} got ${digits(records)} of ${counted(all, 'record')}, ` +
    `and its hottest key, ${hotKey}, has ${digits(hotKeyRecords)}. ${cure}`
  return [{ _tag: 'Skew', step: step.id, message, partition, records, hotKey, hotKeyRecords }]
}

/**
 * Matches a string or a comment whole, or captures the name in a call that sorts. The parser would more than double a
 * browser's bundle, for what only chooses between two pieces of advice.
 */
const SORTS = /(["'`])(?:\\.|(?!\1).)*\1?|\/\/.*|\/\*[^]*?\*\/|\b(sort|toSorted|sortBy|orderBy)\)?\s*\(/g

const sorts = ({ code }: Step): boolean =>
  code?.functions.some(({ source }) => [...source.matchAll(SORTS)].some((match) => match.at(2) !== undefined)) === true

/** A function that makes no keys is there for the groups, which are then never built as arrays. */
const usesItsGroups = ({ code }: Step, { sides }: Shuffle): boolean =>
  (code?.functions.length ?? 0) > 0 && !sides.some(({ rekeyed }) => rekeyed)

const grouping = (step: Step, shuffle: Shuffle, all: ReadonlyArray<Step>): ReadonlyArray<Advice> => {
  const { gather, inboxes, sides } = shuffle
  const records = traffic(shuffle).sent
  const keys = sum(inboxes, distinctIn)
  if (gather !== 'Group' || records === 0 || usesItsGroups(step, shuffle)) return []
  const sorter = all.find((later) => later.inputs.includes(step.id) && sorts(later))
  if (sorter !== undefined) {
    const message =
      `${named(sorter)} sorts the groups of ${named(step)} by hand, so each has to fit in memory. ` +
      'flatMapSortedGroups, scanByKey and asOfJoin sort the values of each key for you, on disk if they have to.'
    return [{ _tag: 'Grouping', step: step.id, message, records, keys }]
  }
  if (inboxes.some((inbox) => inbox.count > 0 && O.isNone(inbox.keys))) return []
  const senders = sides[0].outboxes.filter(({ count }) => count > 0)
  const combined = sum(senders, ({ count }) => Math.min(count, keys))
  if (records < 2 * keys && combined === records) return []
  const message =
    `${named(step)} moved ${counted(records, 'record')} for ${counted(keys, 'key')}. If you only need a summary ` +
    `of each group, reduceByKey or aggregateByKey combines first, and moves one record for each key in each ` +
    `partition${combined < records ? `: at most ${digits(combined)}` : ''}.`
  return [{ _tag: 'Grouping', step: step.id, message, records, keys }]
}

/** The nearest step, from `step` back, whose one input still had a partitioner. */
const droppedBy = (step: Step, stepOf: StepOf): Step | undefined => {
  for (let at = step; O.isNone(at.partitioner) && O.isNone(at.shuffle) && at.inputs.length === 1;) {
    const input = stepOf(at.inputs[0])
    if (O.isSome(input.partitioner)) return at
    at = input
  }
  return undefined
}

const lostPartitioner = (step: Step, shuffle: Shuffle, side: Side, stepOf: StepOf): ReadonlyArray<Advice> => {
  const { sent: records, crossed } = traffic({ sides: [side] })
  // Records that all stay, with other partitions to go to, are the sign that their keys did not change.
  if (records === 0 || crossed > 0 || shuffle.inboxes.length < 2) return []
  if (side.rekeyed || shuffle.partitioner._tag === 'Range') return []
  const culprit = droppedBy(stepOf(side.input), stepOf)
  if (culprit === undefined) return []
  const had = O.toUndefined(stepOf(culprit.inputs[0]).partitioner)
  if (had?._tag !== shuffle.partitioner._tag || had.partitions !== shuffle.partitioner.partitions) return []
  const message =
    `${named(culprit)} dropped the partitioner, so ${named(step)} shuffled ${counted(records, 'record')} again, ` +
    'and none changed partition. If the keys stay the same, use mapValues, flatMapValues or preservesPartitioning.'
  return [{ _tag: 'LostPartitioner', step: culprit.id, message, shuffle: step.id, records }]
}

/** A source with no path and no function costs no more to read again than a cache would. */
const isInMemory = ({ inputs, shuffle, detail, code }: Step): boolean =>
  inputs.length === 0 && O.isNone(shuffle) && O.isNone(detail) && (code?.functions.length ?? 0) === 0

const recomputed = (all: ReadonlyArray<Step>, stepOf: StepOf): ReadonlyArray<Advice> => {
  const tallies = new Map<number, { first: Step; times: Array<number>; records: number }>()
  for (const step of all) {
    const tally = tallies.get(step.rdd) ?? { first: step, times: step.partitions.map(() => 0), records: 0 }
    tallies.set(step.rdd, tally)
    step.partitions.forEach(({ computations, count }, partition) => {
      tally.times[partition] += computations
      tally.records += computations * count
    })
  }
  const timesOf = (rdd: number): number => tallies.get(rdd)?.times.reduce((a, b) => Math.max(a, b), 0) ?? 0
  // Caching the last of a run of repeated steps spares those before it.
  const spared = new Set(
    all.flatMap(({ rdd, inputs }) =>
      inputs.map((id) => stepOf(id).rdd).filter((input) => timesOf(input) <= timesOf(rdd))
    )
  )
  return [...tallies].flatMap(([rdd, { first, records }]): ReadonlyArray<Advice> => {
    const times = timesOf(rdd)
    if (times < 2 || spared.has(rdd) || isInMemory(first)) return []
    const message =
      `${named(first)} was computed ${digits(times)} times, making ${counted(records, 'record')} in all. ` +
      'Put RDD.cache after it to compute it once.'
    return [{ _tag: 'Recomputed', step: first.id, message, times, records }]
  })
}

const impurity = (step: Step, { _tag, partition, record }: Impurity): Advice => {
  const message =
    _tag === 'Mutation'
      ? `The function of ${named(step)} changed a record that it was given, to ${record ?? ''}, in partition ` +
        `${partition}. Caches, retries and other jobs can share that record. Return a new value instead.`
      : `The function of ${named(step)} answered differently on a second pass over partition ${partition}: it gave ` +
        `${record ?? 'fewer records'}. A partition may be computed again at any time, so use only the function's ` +
        'arguments, and no clock, counter or unseeded random number.'
  return { _tag, step: step.id, message, operator: step.operator, partition }
}

/** Findings with numbers, in the order of their steps. */
export const advice = (trace: Trace): ReadonlyArray<Advice> => {
  const all = steps(trace)
  const stepOf = stepFinder(all)
  const onShuffles = all.flatMap((step) => {
    if (O.isNone(step.shuffle)) return []
    const shuffle = step.shuffle.value
    const lost = shuffle.sides.flatMap((side) => lostPartitioner(step, shuffle, side, stepOf))
    return [...skew(step, shuffle), ...grouping(step, shuffle, all), ...lost]
  })
  const impure = all.flatMap((step) => (step.impurities ?? []).map((each) => impurity(step, each)))
  return [...impure, ...onShuffles, ...recomputed(all, stepOf)].sort((a, b) => a.step - b.step)
}
