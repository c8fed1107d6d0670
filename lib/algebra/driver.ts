/** The half of every interpreter that runs an `Action`. The other half computes jobs. */
import * as E from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import * as Action from './action.js'
import { partitionCountProblem } from '../support/arguments.js'
import { describe } from '../support/describe.js'
import { blame, invalidArgument, type RddError, RddException } from './error.js'
import type { Host } from './host.js'
import { isNode, type Operator } from './node.js'
import { place, type Placed, type Session } from './placement.js'

/** A request to compute some partitions of a placed plan. */
export interface Job {
  /** The action or operator that asks. */
  readonly operator: Operator
  readonly plan: Placed
  readonly partitions: ReadonlyArray<number>
  /** Elements past this many in a partition are not needed. An interpreter may stop there. */
  readonly limit: number
  readonly host: Host
}

/** The elements of each partition that a job asked for, in its order. */
export type JobResult = ReadonlyArray<ReadonlyArray<unknown>>

/** The options of every interpreter. */
export interface Options {
  /** Partitions where an operator is given no number. The default is the number of cores. */
  readonly defaultParallelism?: number
}

export const openSession = (host: Host, { defaultParallelism }: Options, canAwait: boolean): Session => ({
  host,
  canAwait,
  parallelism: defaultParallelism ?? host.cores,
  defaultParallelism: O.fromNullable(defaultParallelism),
  placed: new WeakMap()
})

type Frame =
  | Extract<Action.Step, { readonly _tag: 'Then' | 'Bind' | 'Recover' }>
  | { readonly _tag: 'Leave'; readonly outer: Operator | undefined }

const frameNames = { Then: 'Action.map', Bind: 'Action.flatMap', Recover: 'Action.orElse' } as const

const asAction = (step: Action.Step): Action.Action<unknown> => step as unknown as Action.Action<unknown>

const inSequence = (steps: ReadonlyArray<Action.Step>): Action.Step => {
  const results: Array<unknown> = []
  const rest = (): Action.Action<unknown> =>
    results.length === steps.length
      ? Action.of(results)
      : Action.flatMap(asAction(steps[results.length]), (result) => (results.push(result), rest()))
  return Action.toStep(rest())
}

const notAnAction = (value: unknown): Error =>
  invalidArgument(
    isNode(value)
      ? 'expected an Action, but got an RDD. End the pipeline with an action such as RDD.collect.'
      : `expected an Action, but got ${describe(value)}.`
  )

/** Runs an action with a stack of its own, and yields each job. A failed job is thrown into the generator. */
function* drive<A>(action: Action.Action<A>, session: Session): Generator<Job, E.Either<RddError, A>, JobResult> {
  const problem = partitionCountProblem(session.parallelism, 'defaultParallelism')
  if (problem !== undefined) return E.left(invalidArgument(problem).error)
  const frames: Array<Frame> = []
  let step = Action.toStep(action)
  let within: Operator | undefined
  let suspect = 'run'
  for (;;) {
    try {
      if (!Action.isStep(step)) throw notAnAction(step)
      switch (step._tag) {
        case 'Pure':
        case 'Fail': {
          const frame = frames.pop()
          if (frame === undefined) return step._tag === 'Pure' ? E.right(step.value as A) : E.left(step.error)
          if (frame._tag === 'Leave') {
            within = frame.outer
            break
          }
          suspect = frameNames[frame._tag]
          if (step._tag === 'Fail') step = frame._tag === 'Recover' ? frame.f(step.error) : step
          else if (frame._tag === 'Bind') step = frame.f(step.value)
          else if (frame._tag === 'Then') step = { _tag: 'Pure', value: frame.f(step.value) }
          break
        }
        case 'Then':
        case 'Bind':
        case 'Recover':
          frames.push(step)
          step = step.first
          break
        case 'Named':
          frames.push({ _tag: 'Leave', outer: within })
          within = step.operator
          step = step.first
          break
        case 'All':
          step = inSequence(step.steps)
          break
        case 'Effect':
          step = { _tag: 'Pure', value: step.run(session) }
          break
        case 'Inspect':
          step = Action.toStep(place(step.node, session))
          break
        case 'Job': {
          const again: Action.Step = step
          const { operator, node, limit } = again
          const plan = session.placed.get(node)
          if (plan === undefined) {
            step = { _tag: 'Bind', first: { _tag: 'Inspect', node }, f: () => again }
            break
          }
          const partitions = again.partitions ?? Array.from({ length: plan.partitions }, (_, i) => i)
          const result: JobResult =
            partitions.length === 0 ? [] : yield { operator, plan, partitions, limit, host: session.host }
          step = { _tag: 'Pure', value: result.map((part) => (part.length > limit ? part.slice(0, limit) : part)) }
        }
      }
    } catch (thrown) {
      step = { _tag: 'Fail', error: blame(thrown, within?.name ?? suspect).error }
    }
  }
}

/** Runs an action, given a way to compute a job. What `compute` throws fails that job. */
export const runSync = <A>(
  action: Action.Action<A>,
  session: Session,
  compute: (job: Job) => JobResult
): E.Either<RddError, A> => {
  const driver = drive(action, session)
  let next = driver.next()
  while (next.done !== true) {
    try {
      next = driver.next(compute(next.value))
    } catch (thrown) {
      next = driver.throw(thrown)
    }
  }
  return next.value
}

/** As `runSync`, for jobs that take their time. */
export const runAsync = async <A>(
  action: Action.Action<A>,
  session: Session,
  compute: (job: Job) => Promise<JobResult>
): Promise<E.Either<RddError, A>> => {
  const driver = drive(action, session)
  let next = driver.next()
  while (next.done !== true) {
    try {
      next = driver.next(await compute(next.value))
    } catch (thrown) {
      next = driver.throw(thrown)
    }
  }
  return next.value
}

export const orThrow = <A>(result: E.Either<RddError, A>): A => {
  if (E.isLeft(result)) throw new RddException(result.left)
  return result.right
}
