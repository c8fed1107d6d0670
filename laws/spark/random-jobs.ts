/**
 * Grows random jobs a step at a time. Each step is run on `Strict`, only to learn what may follow it:
 * a step that fails there stays in the job, for Spark to judge.
 */
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import { RDD, Strict } from 'rdd-ts'
import type { Scope, Situation, Traits, Values } from './catalogue/entry.js'
import { actions, sources, transformations } from './catalogue/index.js'
import { Dice } from './dice.js'
import type { Call, Job, Pipeline } from './job.js'
import { applyStep, build, scopeOf } from './outcome.js'
import { keyKinds } from './random-keys.js'
import { decode, isPair, show, type Value } from './values.js'

const MOST_PARTITIONS = 48
const MOST_CHARACTERS = 6000

interface Setting {
  readonly dice: Dice
  readonly scope: Scope
  readonly keys: ReadonlyArray<Value>
  readonly defaultParallelism: number | undefined
}

interface Draft {
  readonly pipeline: Pipeline
  readonly rdd: Values
  /** Nothing if the pipeline fails. */
  readonly partitions: ReadonlyArray<ReadonlyArray<Value>> | undefined
  /** Whether Spark promises the order inside partitions. */
  readonly ordered: boolean
  readonly cached: boolean
}

const partitionsOf = (rdd: Values, { defaultParallelism }: Setting): Draft['partitions'] => {
  const result = pipe(rdd, RDD.glom, RDD.collect, Strict.runWith({ defaultParallelism }))()
  return E.isRight(result) ? result.right : undefined
}

const situationOf = (setting: Setting, draft: Draft | undefined, spoil: boolean): Situation => ({
  dice: setting.dice,
  keys: setting.keys,
  hasDefaultParallelism: setting.defaultParallelism !== undefined,
  partitions: draft?.partitions ?? [],
  cached: draft?.cached ?? false,
  spoil
})

const start = (setting: Setting, op: string, spoil = false): Draft => {
  const pipeline = { source: { op, ...sources[op].draw(situationOf(setting, undefined, spoil)) }, steps: [] }
  const rdd = build(pipeline, setting.scope)
  return { pipeline, rdd, partitions: partitionsOf(rdd, setting), ordered: true, cached: false }
}

const startAnywhere = (setting: Setting): Draft =>
  start(setting, setting.dice.chance(0.03) ? 'empty' : setting.dice.pick(['parallelize', 'range', 'generate']))

const append = (setting: Setting, draft: Draft, step: Call): Draft => {
  const rdd = applyStep(draft.rdd, step, setting.scope)
  const pipeline = { ...draft.pipeline, steps: [...draft.pipeline.steps, step] }
  return { ...draft, pipeline, rdd, partitions: partitionsOf(rdd, setting) }
}

const sortEachPartition = { op: 'mapPartitions', f: 'sort', preservesPartitioning: true }

const holdsPairs = ({ partitions = [] }: Draft): boolean => partitions.flat().every(isPair)

/** Adds what an operator needs of its input. Sorting is also how partitions come to be compared as bags. */
const prepare = (setting: Setting, draft: Draft, { needsPairs, needsOrder }: Traits): Draft => {
  const keyed = needsPairs && !holdsPairs(draft) ? append(setting, draft, { op: 'keyBy' }) : draft
  return needsOrder && !keyed.ordered ? { ...append(setting, keyed, sortEachPartition), ordered: true } : keyed
}

const drawOthers = (setting: Setting, draft: Draft, traits: Traits, spoil: boolean): ReadonlyArray<Draft> => {
  const { dice } = setting
  const branch = { ...draft, pipeline: { steps: [] } }
  if (traits.others === undefined) return []
  if (traits.others === 'alike' && !spoil) return [dice.chance(0.3) ? branch : grow(setting, branch, 'map')]
  if (traits.others === 'alike' && dice.chance(0.5)) return [grow(setting, branch, 'filter')]
  const needs = { ...traits, needsPairs: holdsPairs(draft) }
  return dice.several(1, traits.others === 'upToThree' ? 3 : 1, () =>
    prepare(setting, wander(setting, dice.chance(0.35) ? branch : startAnywhere(setting), 1), needs)
  )
}

const isSmall = ({ partitions = [] }: Draft): boolean =>
  partitions.length <= MOST_PARTITIONS && show(partitions).length <= MOST_CHARACTERS

const losesOrder = ({ order }: Traits, args: { readonly shuffle?: boolean }): boolean =>
  order === 'lost' || (order === 'lostIfShuffled' && args.shuffle === true)

/** Adds an operator, unless its result would be large or not reproducible. */
const grow = (setting: Setting, before: Draft, op: string, spoil = false): Draft => {
  const entry = transformations[op]
  const draft = prepare(setting, before, entry)
  const args = entry.draw(situationOf(setting, draft, spoil))
  if (args === undefined) return before
  const others = drawOthers(setting, draft, entry, spoil)
  const inputs = [draft, ...others]
  const step = { op, ...args, ...(others.length > 0 && { others: others.map((other) => other.pipeline) }) }
  const grown = {
    ...append(setting, draft, step),
    ordered: entry.order === 'made' || (!losesOrder(entry, args) && inputs.every((input) => input.ordered)),
    cached: entry.caches ?? inputs.some((input) => input.cached)
  }
  return isSmall(grown) ? grown : before
}

/** Adds random steps, and often a partitioner last, for the next operator to keep, drop or use. */
const wander = (setting: Setting, draft: Draft, mostSteps: number): Draft => {
  const { dice } = setting
  const ops = dice.several(0, mostSteps, () => dice.pick(Object.keys(transformations)))
  const last = dice.pick([['partitionBy'], ['partitionBy'], ['sortByKey'], ['keyBy'], ['map'], []])
  return [...ops, ...last].reduce((sofar, op) => grow(setting, sofar, op), draft)
}

// Splitting files has many corners, so it gets more turns.
const lastOperators = [...Object.keys(sources), ...Object.keys(transformations), 'textFile', 'textFile', 'textFile']

const randomJob = (dice: Dice, index: number, newFolder: () => string): Job => {
  const drawKey = dice.pick(Object.values(keyKinds))
  const keys = dice.several(dice.pick([1, 4]), 9, () => drawKey(dice))
  const defaultParallelism = dice.pick([undefined, undefined, 2, 5])
  const setting = { dice, defaultParallelism, keys: keys.map(decode), scope: scopeOf(keys, newFolder) }
  const op = lastOperators[index % lastOperators.length]
  const spoil = dice.chance(0.1)
  const draft =
    op in sources ? start(setting, op, spoil) : grow(setting, wander(setting, startAnywhere(setting), 2), op, spoil)
  if (draft.partitions === undefined) return { defaultParallelism, keys, pipeline: draft.pipeline }
  const actionName = dice.pick(Object.keys(actions))
  const ready = prepare(setting, draft, { ...actions[actionName], needsOrder: true })
  const args = actions[actionName].draw(situationOf(setting, ready, dice.chance(0.1)))
  return { defaultParallelism, keys, pipeline: ready.pipeline, action: args && { op: actionName, ...args } }
}

/** Each source and transformation takes its turn as a job's last operator, where its layout is in plain view. */
export const randomJobs = (count: number, seed: number, newFolder: () => string): ReadonlyArray<Job> => {
  const dice = new Dice(seed)
  return Array.from({ length: count }, (_, index) => randomJob(dice, index, newFolder))
}
