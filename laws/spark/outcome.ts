/** Our side of the comparison: a job as an `Action`, and what has to agree with Spark's outcome. */
import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { Action, RDD } from 'rdd-ts'
import { inspect } from '../../lib/algebra/action.js'
import type { Placed } from '../../lib/algebra/placement.js'
import type { Scope, Values } from './catalogue/entry.js'
import { actions, sources, transformations } from './catalogue/index.js'
import { type Call, type Dataset, type Failed, isFailed, type Job, type Outcome, type Pipeline } from './job.js'
import { amount, decode, type Encoded, REFUSAL, show } from './values.js'

export const scopeOf = (encodedKeys: ReadonlyArray<Encoded>, newFolder: () => string): Scope => {
  const keys = encodedKeys.map(decode)
  return { keyOf: (value) => keys[amount(value) % keys.length], others: [], newFolder }
}

export const applyStep = (rdd: Values, step: Call, scope: Scope): Values => {
  const others = (step.others ?? []).map((other) => build(other, scope, rdd))
  return transformations[step.op].apply(step, { ...scope, others })(rdd)
}

export const build = ({ source, steps }: Pipeline, scope: Scope, start: Values = RDD.empty): Values =>
  steps.reduce(
    (rdd, step) => applyStep(rdd, step, scope),
    source === undefined ? start : sources[source.op].apply(source, scope)
  )

const shufflesIn = (root: Placed): number => {
  const nodes = new Set([root])
  for (const node of nodes) for (const parent of node.parents) nodes.add(parent)
  return [...nodes].flatMap((node) => (node._tag === 'Shuffle' ? node.moves : [])).filter(Boolean).length
}

const datasetOf = (rdd: Values): Action.Action<Dataset> =>
  pipe(
    Action.Do,
    Action.bind('partitions', () => pipe(rdd, RDD.map(show), RDD.glom, RDD.collect)),
    Action.bind('plan', () => inspect(rdd)),
    Action.map(({ partitions, plan }) => ({
      partitions,
      partitioner: O.isSome(plan.partitioner) ? plan.partitioner.value._tag : 'None',
      shuffles: shufflesIn(plan as Placed)
    }))
  )

const attempted = <A>(action: Action.Action<A>): Action.Action<A | Failed> =>
  pipe(
    action,
    Action.orElse(({ message }): Action.Action<A | Failed> => Action.of({ failed: message }))
  )

export const outcomeOf = ({ keys, pipeline, action }: Job, newFolder: () => string): Action.Action<Outcome> => {
  const scope = scopeOf(keys, newFolder)
  const rdd = build(pipeline, scope)
  const alone = pipe(attempted(datasetOf(rdd)), Action.bindTo('dataset'))
  if (action === undefined) return alone
  return pipe(
    alone,
    Action.bind('result', () => attempted(actions[action.op].apply(action, scope)(rdd)))
  )
}

const TOLERANCE = 1e-9

const same = (ours: unknown, sparks: unknown, tolerance: number): boolean => {
  if (isFailed(ours) && isFailed(sparks)) return ours.failed.includes(REFUSAL) === sparks.failed.includes(REFUSAL)
  if (typeof ours === 'number') {
    // JSON has no NaN or infinity, so Spark's arrive as text.
    return typeof sparks === 'number'
      ? Math.abs(ours - sparks) <= tolerance
      : String(ours) === sparks && !Number.isFinite(ours)
  }
  if (!(ours instanceof Object && sparks instanceof Object)) return ours === sparks
  const [ourFields, sparkFields] = [new Map(Object.entries(ours)), new Map(Object.entries(sparks))]
  return (
    ourFields.size === sparkFields.size &&
    [...ourFields].every(([name, field]) => same(field, sparkFields.get(name), tolerance))
  )
}

/** Outcomes agree when they are equal, but for the words of a failure and the last digits of a statistic. */
export const agree = (job: Job, ours: Outcome, sparks: Outcome): boolean =>
  same(ours, sparks, job.action !== undefined && actions[job.action.op].approximate === true ? TOLERANCE : 0)
