/** The half of every interpreter that runs an `Action`. The other half computes jobs. */
import * as E from 'fp-ts/lib/Either.js'
import * as Action from './action.js'
import { partitionCountProblem } from '../support/arguments.js'
import { describe } from '../support/describe.js'
import { once } from '../support/once.js'
import { blame, cannotAwait, invalidArgument, type RddError, RddException } from './error.js'
import { parentsFirst } from './fold.js'
import type { Host } from './host.js'
import { locate } from './locate.js'
import { refusal, unfinishedMistake } from './mistakes.js'
import { isNode, type Node, type Observation, type Operator } from './node.js'
import { isPlaced, place, type Placed } from './placement.js'
import type { Session } from './session.js'
import { unlessAborted } from '../support/abort.js'
import { upTo } from '../support/runs.js'

/** A request to compute some partitions of a placed plan. */
export interface Job {
  /** The action or operator that asks. */
  readonly operator: Operator
  readonly plan: Placed
  readonly partitions: ReadonlyArray<number>
  /** Elements past this many in a partition are not needed. An interpreter may stop there. */
  readonly limit: number
  readonly host: Host
  /** For the `TaskContext` of its tasks. */
  readonly report?: (observation: Observation) => void
  readonly onWarning?: (message: string) => void
  /** What the optimiser did to the plan. */
  readonly rewrites?: ReadonlyArray<Rewrite>
}

/** A rule of the optimiser, and the operator that it was applied to. */
export interface Rewrite {
  readonly rule: string
  readonly operator: Operator
}

/** One run in a session, as only the driver sees it. */
export interface Run extends Session, Pick<Purpose, 'isStream'> {
  /** The session ends with it. */
  readonly isOnlyRun?: boolean
  readonly signal?: AbortSignal
  /** Gives a promise to wait for when the run has held the thread long enough. */
  readonly turnIfDue?: () => Promise<void> | undefined
  /** Runs work that may use remote files, and yields what has to be awaited for it. The work may be run again. */
  readonly settle?: <A>(work: () => A, signal: AbortSignal | undefined) => Generator<() => Promise<unknown>, A>
}

/** Why a plan is placed, if it is to be computed. */
export interface Purpose {
  readonly operator: Operator
  /** At most this many of its first elements are wanted. */
  readonly limit: number
  /** No other job of the session will follow. */
  readonly isLast: boolean
  /** Its elements are streamed, so their reader runs while it does. */
  readonly isStream?: boolean
}

/** Places an equal plan that costs less. */
export interface Optimizer {
  readonly place: (root: Node, session: Session, purpose: Purpose | undefined) => Action.Action<Placed>
  readonly rewritesOf: (plan: Placed) => ReadonlyArray<Rewrite>
  /** The node that stores what this one was written to. */
  readonly variantOf: (node: Node) => Node
}

/** The elements of each partition that a job asked for, in its order. */
export type JobResult = ReadonlyArray<ReadonlyArray<unknown>>

export { openSession, type Options } from './session.js'

type Named = Extract<Action.Step, { readonly _tag: 'Named' }>

/** What the driver cannot do by itself: compute a job, or await. */
type Request = Job | (() => Promise<unknown>)

type Frame =
  | Extract<Action.Step, { readonly _tag: 'Then' | 'Bind' | 'Recover' }>
  | { readonly _tag: 'Leave'; readonly named: Named; readonly outer: Operator | undefined }
  | { readonly _tag: 'Cancelable' }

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
      : `expected an Action, but got ${describe(value)}.${typeof value === 'function' ? ' Is a call missing its brackets?' : ''}`
  )

const refuseAsAction = (value: unknown): Action.Step => {
  const mistake = unfinishedMistake(value)
  if (mistake === undefined) throw notAnAction(value)
  return Action.toStep(refusal(...mistake, value))
}

/** A later report of a partition replaces an earlier one, so each counts once however often it is computed. */
const reporter = (plan: Placed, { observed }: Session): ((observation: Observation) => void) => {
  const operators = once(() => new Map(parentsFirst(plan, () => false).map(({ operator }) => [operator.id, operator])))
  return ({ operatorId, partition, summary }) => {
    const operator = operators().get(operatorId)
    if (operator === undefined) return
    observed.set(operator, (observed.get(operator) ?? new Map<number, unknown>()).set(partition, summary))
  }
}

export const jobOf = (
  operator: Operator,
  plan: Placed,
  session: Session,
  partitions: ReadonlyArray<number> = upTo(plan.partitions),
  limit = Infinity
): Job => ({
  operator,
  plan,
  partitions,
  limit,
  host: session.host,
  report: reporter(plan, session),
  onWarning: session.onWarning,
  rewrites: session.optimizer?.rewritesOf(plan)
})

/** Whether nothing that is left to do after the action under way could run a job. */
const endsRun = (frames: ReadonlyArray<Frame>): boolean => {
  const outermost = frames.find(({ _tag }) => _tag !== 'Then' && _tag !== 'Cancelable')
  if (outermost?._tag !== 'Leave' || outermost.named.rereads === true) return false
  // A job that is run to place a node comes before the job that wants the node.
  return frames.findLast(({ _tag }) => _tag === 'Leave') === outermost
}

/** A context aborts its signal with the `Failure` to report. */
const startedUnlessAborted = async (
  start: () => Promise<unknown>,
  signal: AbortSignal | undefined
): Promise<unknown> => {
  signal?.throwIfAborted()
  return unlessAborted(Promise.resolve(start()), signal)
}

/** Runs an action with a stack of its own, and yields each request. A failed one is thrown into the generator. */
function* drive<A>(action: Action.Action<A>, session: Run): Generator<Request, E.Either<RddError, A>> {
  const problem = partitionCountProblem(session.parallelism, 'defaultParallelism')
  if (problem !== undefined) return E.left(invalidArgument(problem).error)
  const frames: Array<Frame> = []
  let step = Action.toStep(action)
  let within: Operator | undefined
  let suspect = 'run'
  let uncancelable = 0
  for (;;) {
    try {
      const turn = session.turnIfDue?.()
      if (turn !== undefined) yield () => turn
      if (!Action.isStep(step)) step = refuseAsAction(step)
      switch (step._tag) {
        case 'Pure':
        case 'Fail': {
          const frame = frames.pop()
          if (frame === undefined) return step._tag === 'Pure' ? E.right(step.value as A) : E.left(step.error)
          if (frame._tag === 'Leave') {
            const { operator, node } = frame.named
            within = frame.outer
            if (step._tag === 'Pure') session.observer?.finished(operator, step.value)
            else if (within === undefined) step = { _tag: 'Fail', error: locate(step.error, operator, node) }
            break
          }
          if (frame._tag === 'Cancelable') {
            uncancelable--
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
          frames.push({ _tag: 'Leave', named: step, outer: within })
          within = step.operator
          step = step.first
          break
        case 'All':
          step = inSequence(step.steps)
          break
        case 'Effect': {
          const { run }: Extract<Action.Step, { readonly _tag: 'Effect' }> = step
          const signal = uncancelable > 0 ? undefined : session.signal
          const work = (): unknown => run(session, signal)
          step = { _tag: 'Pure', value: session.settle === undefined ? work() : yield* session.settle(work, signal) }
          break
        }
        case 'Wait': {
          if (!session.canAwait) throw cannotAwait()
          const { run }: Extract<Action.Step, { readonly _tag: 'Wait' }> = step
          const signal = uncancelable > 0 ? undefined : session.signal
          step = { _tag: 'Pure', value: yield () => startedUnlessAborted(() => run(session, signal), signal) }
          break
        }
        case 'Uncancelable':
          frames.push({ _tag: 'Cancelable' })
          uncancelable++
          step = step.first
          break
        case 'Inspect': {
          const { node, limit }: Extract<Action.Step, { readonly _tag: 'Inspect' }> = step
          const isLast = session.isOnlyRun === true && endsRun(frames)
          const purpose =
            limit === undefined || within === undefined
              ? undefined
              : { operator: within, limit, isLast, isStream: session.isStream }
          step = Action.toStep(session.optimizer?.place(node, session, purpose) ?? place(node, session))
          break
        }
        case 'Job': {
          const again: Action.Step = step
          const { operator, node: plan, limit } = again
          if (!isNode(plan) || !isPlaced(plan)) {
            const first = { _tag: 'Inspect', node: plan, limit: Infinity } as const
            step = { _tag: 'Bind', first, f: (placed) => ({ ...again, node: placed as Placed }) }
            break
          }
          const job = jobOf(operator, plan, session, again.partitions, limit)
          const result = (job.partitions.length === 0 ? [] : yield job) as JobResult
          step = { _tag: 'Pure', value: result.map((part) => (part.length > limit ? part.slice(0, limit) : part)) }
        }
      }
    } catch (thrown) {
      step = { _tag: 'Fail', error: blame(thrown, within ?? suspect).error }
    }
  }
}

/** Runs an action in a session that cannot await, given a way to compute a job. What `compute` throws fails that job. */
export const runSync = <A>(
  action: Action.Action<A>,
  session: Run,
  compute: (job: Job) => JobResult
): E.Either<RddError, A> => {
  const driver = drive(action, session)
  let next = driver.next()
  while (next.done !== true) {
    try {
      next = driver.next(compute(next.value as Job))
    } catch (thrown) {
      next = driver.throw(thrown)
    }
  }
  return next.value
}

/** As `runSync`, for jobs that take their time. */
export const runAsync = async <A>(
  action: Action.Action<A>,
  session: Run,
  compute: (job: Job) => Promise<JobResult>
): Promise<E.Either<RddError, A>> => {
  const driver = drive(action, session)
  let next = driver.next()
  while (next.done !== true) {
    try {
      next = driver.next(await (typeof next.value === 'function' ? next.value() : compute(next.value)))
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
