/** Runs an action one element at a time, and takes notes. */
import * as E from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import type { Action } from '../../algebra/action.js'
import { expecting } from '../../support/arguments.js'
import { type Job, type JobResult, type Options as Common, runSync } from '../../algebra/driver.js'
import { Failure, invalidArgument, type RddError } from '../../algebra/error.js'
import { showWithin } from '../../algebra/literal.js'
import type { Placed } from '../../algebra/placement.js'
import type { DriverObserver } from '../../algebra/session.js'
import type { FileSystemOptions } from '../../io/memory-file-system.js'
import { digits } from '../../support/words.js'
import { sum } from '../../trace/measures.js'
import { outline } from '../../trace/outline.js'
import type { Trace } from '../../trace/trace.js'
import { syncSession } from '../options.js'
import type { Item } from './lineage.js'
import { JobLog, Recorder } from './logs.js'
import { compute } from './nodes.js'
import { PurityCheck } from './purity.js'
import { Reporter } from './report.js'
import { each, Trampoline, Stream } from './streams.js'
import type { Storage, JobContext } from './context.js'

/** The options of `Tracing.runWith`. */
export interface Options extends Common, FileSystemOptions {
  /** How many records the trace keeps of each partition at each step. The default is 20; `Infinity` keeps all. */
  readonly recordsPerPartition?: number
  /**
   * The order of the work. With `'lazy'`, the default, each element goes through all steps of its stage, as on `Lazy`.
   * With `'strict'`, each step finishes all partitions before the next begins, as on `Strict`.
   */
  readonly evaluation?: 'lazy' | 'strict'
}

/** The outcome of a run, and how it came about. */
export interface Traced<A> {
  readonly result: E.Either<RddError, A>
  readonly trace: Trace
}

/** The most partitions in a trace, over all steps. Each takes a kilobyte or more of the heap. */
const MOST_PARTITIONS = 2_000_000

const LONGEST_RESULT = 500

const tooLarge = (partitions: number): Failure =>
  new Failure({
    _tag: 'Unsupported',
    message:
      `the trace would hold ${digits(partitions)} partitions over all its steps, and the most is ` +
      `${digits(MOST_PARTITIONS)}. Trace fewer steps or partitions, or run this job on Lazy.`
  })

const begin = (job: JobContext, node: Placed, partition: number, reader?: Stream): Stream => {
  const call = job.log.outline.callOf(node)
  const isResult = call.node === node
  const log = isResult ? job.log.partition(call, partition) : reader?.log
  const evaluated = job.evaluated.get(node)
  if (isResult && log !== undefined) {
    if (evaluated === undefined) log.openings++
    reader?.log?.reads.add(log)
  }
  if (evaluated !== undefined) {
    return Object.assign(new Stream(node, partition, undefined, false, () => each(evaluated[partition])), {
      computes: false
    })
  }
  return new Stream(node, partition, log, isResult, (self) => compute(self, job))
}

const collect = (stream: Stream, limit: number, trampoline: Trampoline): ReadonlyArray<Item> => {
  const items: Array<Item> = []
  try {
    while (items.length < limit) {
      const item = trampoline.pull(stream)
      if (item === undefined) break
      items.push(item)
    }
  } finally {
    trampoline.close(stream)
  }
  trampoline.check()
  return items
}

const evaluateEachStep = (job: JobContext): void => {
  for (const { node } of job.log.outline.calls) {
    const all = (_: unknown, index: number): ReadonlyArray<Item> =>
      collect(begin(job, node, index), Infinity, job.trampoline)
    job.evaluated.set(node, Array.from({ length: node.partitions }, all))
  }
}

const tracedJobs = (recorder: Recorder, reporter: Reporter, isStrict: boolean): ((job: Job) => JobResult) => {
  const storage: Storage = { finished: new Map(), sent: new Map() }
  const isStored = (node: Placed): boolean => storage.finished.get(node)?.size === node.partitions
  let held = 0
  let latest: JobLog | undefined
  const purity = new PurityCheck((node, impurity) => latest?.impure(node, impurity))
  return ({ operator, plan, partitions, limit, host, report, onWarning }) => {
    const trampoline = new Trampoline(purity)
    const log = new JobLog(outline(plan, isStored), recorder)
    const needed = held + sum(log.outline.calls, ({ node }) => node.partitions)
    if (needed > MOST_PARTITIONS) throw tooLarge(needed)
    held = needed
    latest = log
    reporter.begin(operator, log)
    const job: JobContext = {
      host,
      report,
      onWarning,
      storage,
      log,
      trampoline,
      purity,
      evaluated: new Map(),
      open: (reader, node, partition) => reader.adopt(begin(job, node, partition, reader))
    }
    try {
      if (isStrict) evaluateEachStep(job)
      return partitions.map((index) => collect(begin(job, plan, index), limit, trampoline).map(({ value }) => value))
    } finally {
      reporter.report(operator, log, trampoline.fault)
    }
  }
}

const freeze = (value: unknown): void => {
  if (typeof value !== 'object' || value === null || value === O.none || Object.isFrozen(value)) return
  Object.values(value).forEach(freeze)
  Object.freeze(value)
}

export const runTraced = <A>(action: Action<A>, options: Options): Traced<A> => {
  const { recordsPerPartition: kept = 20, evaluation = 'lazy' } = options
  const isCount = kept === Infinity || (Number.isInteger(kept) && kept >= 0)
  const problem =
    expecting(isCount, 'recordsPerPartition', 'a whole number from 0, or Infinity', kept) ??
    expecting(['lazy', 'strict'].includes(evaluation), 'evaluation', "'lazy' or 'strict'", evaluation)
  const reporter = new Reporter()
  const observer: DriverObserver = {
    finished: (operator, value) => reporter.driver?.finished(operator, value),
    merging: (merge, zero) => reporter.driver?.merging(merge, zero) ?? merge
  }
  const session = { ...syncSession(options), observer }
  const result =
    problem === undefined
      ? runSync(action, session, tracedJobs(new Recorder(kept), reporter, evaluation === 'strict'))
      : E.left(invalidArgument(problem).error)
  const error = E.isLeft(result) ? O.some(result.left.message) : O.none
  const answer = E.isRight(result) ? O.some(showWithin(LONGEST_RESULT)(result.right)) : O.none
  const trace = { jobs: reporter.jobs(), result: answer, error }
  freeze(trace)
  return { result, trace }
}
