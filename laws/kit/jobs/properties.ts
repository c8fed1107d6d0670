/** What has to hold of a job. Each property is a pair of runs that have to agree. */
import * as E from 'fp-ts/lib/Either.js'
import type { Eq } from 'fp-ts/lib/Eq.js'
import * as Action from '../../../lib/Action.js'
import * as Key from '../../../lib/Key.js'
import * as Partitioner from '../../../lib/Partitioner.js'
import * as RDD from '../../../lib/RDD.js'
import type { Trace } from '../../../lib/Trace.js'
import * as Tracing from '../../../lib/Tracing.js'
import { copyOf, MUTATION_RULE } from '../copy.js'
import {
  brokenMessage,
  lengthNote,
  type Counterexample,
  type Rule,
  showBriefly,
  showOutcome,
  totality
} from '../counterexample.js'
import { type Difference, differenceOf, grave } from '../difference.js'
import { type Case, elementsOf, type Partitions } from '../search/cases.js'
import { type Finding, gravest, type Property } from '../search/search.js'
import { divergence } from './divergence.js'
import { observe, type Observation } from './observe.js'

/** The partitions of each input of a job. */
export type Layouts = ReadonlyArray<ReadonlyArray<ReadonlyArray<unknown>>>

/** Two runs of whole jobs that disagree. */
export interface JobCounterexample extends Counterexample<{ readonly left: Layouts; readonly right: Layouts }> {
  /** The first operator at which the runs part. Where their plans differ, it is that of the right run. */
  readonly operator: string
  /** What each run is, in a few words. */
  readonly titles: { readonly left: string; readonly right: string }
  readonly traces: { readonly left: Trace; readonly right: Trace }
}

export type AnyJob = (...rdds: ReadonlyArray<RDD.RDD<unknown>>) => Action.Action<unknown>

/** A job with its data. */
interface Run {
  readonly name: string
  readonly job: AnyJob
  readonly inputs: Case<unknown>
  /** Whether inputs of pairs come with a hash partitioner, as they do after a shuffle. */
  readonly keyed?: boolean
}

/** The same `Run` twice stands for one action that is run twice. */
type Runs = readonly [Run, Run]

const violations = {
  'no mutation': MUTATION_RULE,
  preservesPartitioning: 'A function that is said to preserve partitioning has to leave each key where it belongs.'
}

const hasKey = (element: unknown): boolean => {
  try {
    return Array.isArray(element) && element.length === 2 && Number.isInteger(Key.hash(element[0]))
  } catch {
    return false
  }
}

const isKeyed = (partitions: Partitions<unknown>): boolean =>
  partitions.some((as) => as.length > 0) && partitions.every((as) => as.every(hasKey))

const actionOf = ({ job, inputs, keyed = false }: Run): Action.Action<unknown> => {
  const rdds = copyOf(inputs).map((partitions) => {
    const rdd = RDD.generate(partitions.length, (i) => partitions[i])
    return keyed && isKeyed(partitions)
      ? RDD.partitionBy(Partitioner.hash(partitions.length))(rdd as RDD.RDD<readonly [unknown, unknown]>)
      : rdd
  })
  return job(...rdds)
}

/** The default parallelism follows the data, so that it varies, and does not depend on the machine. */
const both = <A>(
  [left, right]: Runs,
  run: (action: Action.Action<unknown>, options: { readonly defaultParallelism: number }) => A
): readonly [A, A] => {
  const action = actionOf(left)
  return [
    run(action, { defaultParallelism: left.inputs[0].length }),
    run(right === left ? action : actionOf(right), { defaultParallelism: right.inputs[0].length })
  ]
}

type Outcome = Observation['result']

const compare = (eq: Eq<unknown>, { inputs }: Run, left: Outcome, right: Outcome): Difference | undefined => {
  if (E.isRight(left) && E.isRight(right)) return differenceOf(eq, left.right, right.right, elementsOf(inputs))
  // A job may refuse an empty input, as `histogram` does, if it always refuses it.
  const hasEmptyInput = inputs.some((partitions) => partitions.flat().length === 0)
  return hasEmptyInput && E.isLeft(left) && E.isLeft(right) ? undefined : grave
}

const titleOf = ({ name, inputs, keyed }: Run): string =>
  `${name} over the partitions ${inputs.map(showBriefly).join(' and ')}${keyed ? ', placed by the hash of each key,' : ''}`

/** A job that draws random numbers may need several tries to disagree with itself under `Tracing` too. */
const TRACING_TRIES = 20

const traced = (runs: Runs, disagree: (left: Outcome, right: Outcome) => boolean) => {
  for (let tries = 1; ; tries++) {
    const [left, right] = both(runs, (action, options) => {
      const { result, trace } = Tracing.runWith(options)(action)()
      return { result: copyOf(result), trace }
    })
    const shows = disagree(left.result, right.result)
    if (shows || tries === TRACING_TRIES) return { left, right, shows }
  }
}

const refute = (rule: Rule, eq: Eq<unknown>, runs: Runs): Finding<JobCounterexample> | undefined => {
  const [first, second] = both(runs, observe)
  const violation = first.violation ?? second.violation
  const difference = violation ? grave : compare(eq, runs[0], first.result, second.result)
  if (difference === undefined) return undefined
  const bothFail = E.isLeft(first.result) && E.isLeft(second.result)
  const broken = violation ? { name: violation.rule, meaning: violations[violation.rule] } : bothFail ? totality : rule
  const report = (seed: number): JobCounterexample => {
    const again = traced(runs, (a, b) => violation !== undefined || compare(eq, runs[0], a, b) !== undefined)
    const [left, right] = again.shows ? [again.left.result, again.right.result] : [first.result, second.result]
    const [one, operator] = violation ? [violation.operator, violation.operator] : divergence(first, second)
    const titles = { left: titleOf(runs[0]), right: runs[0] === runs[1] ? 'a second run' : titleOf(runs[1]) }
    const place = violation
      ? `${operator} ${violation.detail}.`
      : bothFail
        ? `The runs fail at ${operator}.`
        : `The runs part at ${one === operator ? one : `${one} in the first and ${operator} in the second`}.`
    const lines = [`${titles.left} ${showOutcome(left)}`, `${titles.right} ${showOutcome(right)}`, place]
    return {
      property: broken.name,
      input: { left: runs[0].inputs, right: runs[1].inputs },
      left,
      right,
      seed,
      message: brokenMessage(broken, seed, [...lines, ...lengthNote(elementsOf(runs[0].inputs)), ...difference.advice]),
      operator,
      titles,
      traces: { left: again.left.trace, right: again.right.trace }
    }
  }
  return { property: broken.name, mildness: difference.mildness, report }
}

type JobProperty = (eq: Eq<unknown>) => Property<JobCounterexample>

const property =
  (rule: Rule, pairs: (inputs: Case<unknown>) => ReadonlyArray<Runs>): JobProperty =>
  (eq) => ({ name: rule.name, refute: (inputs) => gravest(pairs(inputs), (runs) => refute(rule, eq, runs)) })

const joined = (inputs: Case<unknown>): Case<unknown> => inputs.map((partitions) => [partitions.flat()])

export const determinism = (name: string, job: AnyJob): JobProperty =>
  property(
    {
      name: 'determinism',
      meaning: 'A second run has to give the same result. Keep no state between elements, and seed random numbers.'
    },
    (inputs) => {
      const run = { name, job, inputs }
      return [[run, run]]
    }
  )

export const anyPartitioning = (name: string, job: AnyJob): JobProperty =>
  property(
    { name: 'independence of partitioning', meaning: 'Where the data is cut into partitions must not matter.' },
    (inputs) => [
      [
        { name, job, inputs: joined(inputs) },
        { name, job, inputs }
      ]
    ]
  )

export const anyOrder = (name: string, job: AnyJob): JobProperty =>
  property(
    {
      name: 'independence of order',
      meaning: 'The order of the data must not matter. If it is fixed, pass { commutative: false }.'
    },
    (inputs) => {
      const whole = joined(inputs)
      const reordered = (f: (as: ReadonlyArray<unknown>) => ReadonlyArray<unknown>): Runs => [
        { name, job, inputs: whole },
        { name, job, inputs: whole.map(([as]) => [f(as)]) }
      ]
      // A reversal alone would keep the middle element, and each element's neighbours.
      const dealt = reordered((as) => [1, 0].flatMap((turn) => as.filter((_, i) => i % 2 === turn)))
      return [reordered((as) => [...as].reverse()), dealt]
    }
  )

/** A claim to preserve partitioning is put to use only where the input has a partitioner. */
export const keyedInputs = (name: string, job: AnyJob): JobProperty =>
  property({ name: 'determinism', meaning: 'A second run has to give the same result.' }, (inputs) => {
    const run = { name, job, inputs, keyed: true }
    return inputs.some(isKeyed) && elementsOf(inputs).length < 8 ? [[run, run]] : []
  })

export const equivalence = (first: AnyJob, second: AnyJob): JobProperty =>
  property({ name: 'equivalence', meaning: 'The two jobs have to give the same result.' }, (inputs) =>
    [inputs, joined(inputs)].map((layout) => [
      { name: 'the first job', job: first, inputs: layout },
      { name: 'the second job', job: second, inputs: layout }
    ])
  )

export const agreesWith = (name: string, job: AnyJob, model: (...lists: Layouts[number]) => unknown): JobProperty => {
  const modelled: AnyJob = (...rdds) =>
    Action.map((lists: Layouts[number]) => model(...lists))(Action.traverseArray(RDD.collect)(rdds))
  return property({ name: 'model', meaning: 'The result has to be that of the model.' }, (inputs) =>
    inputs.some((partitions) => partitions.flat().length === 0) &&
    E.isLeft(observe(actionOf({ name, job: modelled, inputs }), {}).result)
      ? []
      : [
          [
            { name: 'the model', job: modelled, inputs: joined(inputs) },
            { name, job, inputs }
          ]
        ]
  )
}
