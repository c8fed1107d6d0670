/** What the asynchronous interpreters have in common: runs, streams and their lifetime, around a backend. */
import * as E from 'fp-ts/lib/Either.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import * as Action from '../algebra/action.js'
import { callbackProblem, expecting, type Problem } from '../support/arguments.js'
import { operator } from '../algebra/build.js'
import { type Job, type JobResult, openSession, orThrow, jobOf, type Run, runAsync } from '../algebra/driver.js'
import { blame, type Failure, invalidArgument, isFailure, type RddError, RddException } from '../algebra/error.js'
import { parentsFirst } from '../algebra/fold.js'
import type { Host } from '../algebra/host.js'
import { locate } from '../algebra/locate.js'
import { type Layout, type Node, type Operator, type RDD, toNode } from '../algebra/node.js'
import { type Known, optionsProblem } from '../support/options.js'
import type { Placed } from '../algebra/placement.js'
import { microBatchesOf } from '../operators/shared/micro-batches.js'
import { eachOnce } from '../algebra/session.js'
import { cancelled, type EngineOptions } from '../engine/options.js'
import { unbatched } from '../support/unbatched.js'
import type { Listeners } from './monitor.js'
import { unknownOptionProblem, warnerOf } from './options.js'
import { openOptimizer } from '../optimizer/index.js'
import { closeSession, withResources } from '../operators/shared/resources.js'

/** The options that one run or stream can have for itself, within a context. */
export type RunOptions = Pick<EngineOptions, 'signal' | 'onProgress'>

/** Caches, and workers if the interpreter has any, that outlast a run. Any number of runs and streams may use them at once. */
export interface Context {
  readonly run: <A>(action: Action.Action<A>) => TaskEither<RddError, A>
  /** The run stops on this `signal` as well as on the context's. This `onProgress` replaces the context's. */
  readonly runWith: (options: RunOptions) => <A>(action: Action.Action<A>) => TaskEither<RddError, A>
  /** The elements in order, computed only a little ahead of the reader. A failure is thrown as an `RddException`. */
  readonly stream: <A>(rdd: RDD<A>, options?: RunOptions) => AsyncIterable<A>
}

/** A job has to stop its tasks when `signal` fires, and then to throw. What it throws then is replaced. */
export interface Controls extends Listeners {
  readonly signal: AbortSignal
}

/** Of a backend whose driver makes the requests to S3 and the web. See `io/remote/driver.ts`. */
interface RemoteAccess extends Required<Pick<Run, 'settle'>> {
  readonly isUsed: boolean
  readonly isGuessing: boolean
  readonly close: () => Promise<void>
}

export interface Backend {
  readonly host: Host
  readonly remote?: RemoteAccess
  readonly compute: (job: Job, controls: Controls) => Promise<JobResult>
  /** The elements of a job in order, in batches. */
  readonly batches: (job: Job, controls: Controls) => AsyncIterable<ReadonlyArray<unknown>>
  /** Frees what a cache holds. */
  readonly unpersist?: (plan: Placed) => void
  readonly turnIfDue?: Run['turnIfDue']
  /** Called once, when no job is computing. The signal of each open stream has fired. */
  readonly close: () => Promise<void>
}

/** Checks the options and starts a backend, or throws a `Failure`. */
type Open = () => Backend | Promise<Backend>

/** Two runs can be placing the same node. Both have to go on with one placement, or they would not share a cache. */
class FirstPlacements extends WeakMap<Node, Placed> {
  override set(node: Node, placed: Placed): this {
    return this.has(node) ? this : super.set(node, placed)
  }
}

const runOptions: Known<RunOptions> = { signal: 'value', onProgress: 'value' }

const runOptionsProblem = ({ signal, onProgress }: RunOptions): Problem =>
  expecting(signal === undefined || signal instanceof AbortSignal, 'signal', 'an AbortSignal', signal) ??
  callbackProblem(onProgress, 'onProgress')

const ended = (): Failure =>
  invalidArgument('the context has ended. Finish its runs and streams inside the function given to withContext.')

/** Calls back at once if the signal has fired. Gives the way to stop listening. */
const onCancel = (signal: AbortSignal | undefined, callback: (failure: Failure) => void): (() => void) => {
  if (signal === undefined) return () => undefined
  const cancel = (): void => callback(cancelled(signal))
  if (signal.aborted) cancel()
  signal.addEventListener('abort', cancel)
  return () => signal.removeEventListener('abort', cancel)
}

class OpenContext {
  private readonly session: Run
  private readonly active = new Set<AbortController>()
  private readonly runs = new Set<Promise<unknown>>()
  private readonly stopListening: () => void
  private stopReason: Failure | undefined

  constructor(
    private readonly backend: Backend,
    private readonly options: EngineOptions
  ) {
    this.session = {
      ...openSession(backend.host, options, true),
      placed: new FirstPlacements(),
      optimizer: openOptimizer(options),
      turnIfDue: backend.turnIfDue,
      settle: backend.remote?.settle.bind(backend.remote)
    }
    withResources(this.session, { ...options, unpersist: backend.unpersist })
    this.stopListening = onCancel(options.signal, (failure) => this.stop(failure))
  }

  async run<A>(
    action: Action.Action<A>,
    options: RunOptions,
    kind: Pick<Run, 'isOnlyRun' | 'isStream'> = {}
  ): Promise<E.Either<RddError, A>> {
    const problem = optionsProblem(options, runOptions) ?? runOptionsProblem(options)
    if (problem !== undefined) return E.left(invalidArgument(problem).error)
    const [controls, release] = this.control(options)
    const compute = async (job: Job): Promise<JobResult> => {
      try {
        controls.signal.throwIfAborted()
        if (this.backend.remote?.isUsed === true) await this.prepare(job, controls)
        return await this.backend.compute(job, controls)
      } catch (thrown) {
        throw controls.signal.aborted ? controls.signal.reason : thrown
      }
    }
    const run = runAsync(
      action,
      { ...this.session, signal: controls.signal, onWarning: this.warner(), ...kind },
      compute
    )
    this.runs.add(run)
    try {
      return await run
    } finally {
      this.runs.delete(run)
      release()
    }
  }

  /** A source that is read on the driver may be slow or endless, so it is taken in micro-batches. */
  async *batches(rdd: RDD<unknown>, options: RunOptions): AsyncIterable<ReadonlyArray<unknown>> {
    const stream = operator('stream')
    const next = microBatchesOf(rdd)
    if (next === undefined) {
      yield* this.jobBatches(stream, rdd, options)
      return
    }
    for (;;) {
      const batch = orThrow(await this.run(Action.named(stream, rdd, next(1)), options))
      if (batch === undefined) return
      yield* this.jobBatches(stream, batch, options)
    }
  }

  async close(): Promise<void> {
    this.stopListening()
    this.stop(ended())
    await Promise.allSettled(this.runs)
    await this.backend.close().finally(() => Promise.all([closeSession(this.session), this.backend.remote?.close()]))
  }

  /** A split may read its file when it is first looked at, and a planner cannot wait. */
  private async prepare({ plan }: Job, { signal }: Controls): Promise<void> {
    const { remote } = this.backend
    if (remote?.isUsed !== true) return
    const sources = parentsFirst(plan, () => false).filter((node) => node._tag === 'Source')
    for (const wait of remote.settle(() => sources.map(({ splits }) => [...splits]), signal)) await wait()
  }

  private async *jobBatches(
    stream: Operator,
    rdd: RDD<unknown>,
    options: RunOptions
  ): AsyncIterable<ReadonlyArray<unknown>> {
    const plan = orThrow(
      await this.run(Action.named(stream, rdd, Action.input(rdd)), options, { isStream: true })
    ) as Layout as Placed
    const [controls, release] = this.control(options)
    try {
      controls.signal.throwIfAborted()
      const job = jobOf(stream, plan, { ...this.session, onWarning: this.warner() })
      await this.prepare(job, controls)
      if (job.partitions.length > 0) yield* this.backend.batches(job, controls)
    } catch (thrown) {
      const { error } = blame(controls.signal.aborted ? controls.signal.reason : thrown, stream)
      throw new RddException(locate(error, stream, toNode(rdd)))
    } finally {
      release()
    }
  }

  private warner(): (message: string) => void {
    const warn = eachOnce(warnerOf(this.options))
    return (message) => {
      if (this.backend.remote?.isGuessing !== true) warn(message)
    }
  }

  private stop(reason: Failure): void {
    this.stopReason = reason
    for (const controller of this.active) controller.abort(reason)
  }

  /** One signal for the three reasons to stop. Its reason is the `Failure` to report. */
  private control({ signal, onProgress = this.options.onProgress }: RunOptions): readonly [Controls, () => void] {
    const controller = new AbortController()
    const stopListening = onCancel(signal, (failure) => controller.abort(failure))
    if (this.stopReason !== undefined) controller.abort(this.stopReason)
    this.active.add(controller)
    const release = (): void => {
      stopListening()
      this.active.delete(controller)
    }
    return [{ signal: controller.signal, onProgress, onProfile: this.options.onProfile }, release]
  }
}

const opened = async (open: Open, options: EngineOptions): Promise<E.Either<RddError, OpenContext>> => {
  try {
    const problem = unknownOptionProblem(options) ?? runOptionsProblem(options)
    if (problem !== undefined) throw invalidArgument(problem)
    return E.right(new OpenContext(await open(), options))
  } catch (thrown) {
    return E.left((isFailure(thrown) ? thrown : blame(thrown, 'run')).error)
  }
}

const publicContext = (context: OpenContext): Context => {
  const runWith: Context['runWith'] = (options) => (action) => () => context.run(action, options)
  return {
    runWith,
    run: runWith({}),
    stream: <A>(rdd: RDD<A>, options: RunOptions = {}) => unbatched<A>(() => context.batches(rdd, options))
  }
}

/** Closes the backend however `use` ends. */
const using =
  <Err, A>(
    open: Open,
    options: EngineOptions,
    use: (context: OpenContext) => Promise<E.Either<Err, A>>
  ): TaskEither<RddError | Err, A> =>
  async () => {
    const context = await opened(open, options)
    if (E.isLeft(context)) return context
    try {
      return await use(context.right)
    } finally {
      await context.right.close()
    }
  }

/** `withContext`, for any backend. */
export const inContext = <Err, A>(
  open: Open,
  options: EngineOptions,
  use: (context: Context) => TaskEither<Err, A>
): TaskEither<RddError | Err, A> => using(open, options, (context) => use(publicContext(context))())

/** A run with a context of its own. */
export const runAlone = <A>(open: Open, options: EngineOptions, action: Action.Action<A>): TaskEither<RddError, A> =>
  using(open, options, (context) => context.run(action, {}, { isOnlyRun: true }))

/** A stream with a context of its own, which lasts for one pass. */
export const streamAlone = <A>(open: Open, options: EngineOptions, rdd: RDD<A>): AsyncIterable<A> =>
  unbatched(async function* () {
    const context = orThrow(await opened(open, options))
    try {
      yield* context.batches(rdd, {})
    } finally {
      await context.close()
    }
  })
