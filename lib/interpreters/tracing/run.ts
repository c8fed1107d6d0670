/** Runs an action one element at a time, and takes notes. */
import * as E from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import type { Action } from '../../algebra/action.js'
import { expecting } from '../../support/arguments.js'
import { type Job, type JobResult, openSession, type Options as Common, runSync } from '../../algebra/driver.js'
import { Failure, invalidArgument, type RddError } from '../../algebra/error.js'
import type { Host } from '../../algebra/host.js'
import type { Placed } from '../../algebra/placement.js'
import { sum } from '../../trace/measures.js'
import { outline } from '../../trace/outline.js'
import { showWithin } from '../../trace/show.js'
import type { Trace } from '../../trace/trace.js'
import { digits } from '../../trace/words.js'
import { JobLog, Recorder } from './logs.js'
import { compute } from './nodes.js'
import { Reporter } from './report.js'
import { Scheduler, Stream } from './streams.js'
import type { Storage, Workshop } from './workshop.js'

export interface Options extends Common {
  /** How many records the trace keeps of each partition at each step. The default is 20; `Infinity` keeps all. */
  readonly recordsPerPartition?: number
}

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

const begin = (shop: Workshop, node: Placed, partition: number, reader?: Stream): Stream => {
  const call = shop.log.outline.callOf(node)
  const isResult = call.node === node
  const log = isResult ? shop.log.partition(call, partition) : reader?.log
  if (isResult && log !== undefined) {
    log.openings++
    reader?.log?.reads.add(log)
  }
  return new Stream(node, partition, log, isResult, (self) => compute(self, shop))
}

const collect = (stream: Stream, limit: number, scheduler: Scheduler): ReadonlyArray<unknown> => {
  const values: Array<unknown> = []
  try {
    while (values.length < limit) {
      const item = scheduler.pull(stream)
      if (item === undefined) break
      values.push(item.value)
    }
  } finally {
    scheduler.close(stream)
  }
  scheduler.check()
  return values
}

const tracedJobs = (recorder: Recorder, reporter: Reporter): ((job: Job) => JobResult) => {
  const storage: Storage = { finished: new Map(), sent: new Map() }
  const isStored = (node: Placed): boolean => storage.finished.get(node)?.size === node.partitions
  let held = 0
  return ({ operator, plan, partitions, limit, host }) => {
    const scheduler = new Scheduler()
    const log = new JobLog(outline(plan, isStored), recorder)
    const needed = held + sum(log.outline.calls, ({ node }) => node.partitions)
    if (needed > MOST_PARTITIONS) throw tooLarge(needed)
    held = needed
    const shop: Workshop = {
      host,
      storage,
      log,
      scheduler,
      open: (reader, node, partition) => reader.adopt(begin(shop, node, partition, reader))
    }
    try {
      return partitions.map((partition) => collect(begin(shop, plan, partition), limit, scheduler))
    } finally {
      reporter.report(operator.name, log, scheduler.fault)
    }
  }
}

const freeze = (value: unknown): void => {
  if (typeof value !== 'object' || value === null || value === O.none || Object.isFrozen(value)) return
  Object.values(value).forEach(freeze)
  Object.freeze(value)
}

export const runTraced = <A>(action: Action<A>, host: Host, options: Options): Traced<A> => {
  const { recordsPerPartition: kept = 20 } = options
  const isCount = kept === Infinity || (Number.isInteger(kept) && kept >= 0)
  const problem = expecting(isCount, 'recordsPerPartition', 'a whole number from 0, or Infinity', kept)
  const reporter = new Reporter()
  const result =
    problem === undefined
      ? runSync(action, openSession(host, options, false), tracedJobs(new Recorder(kept), reporter))
      : E.left(invalidArgument(problem).error)
  const error = E.isLeft(result) ? O.some(result.left.message) : O.none
  const answer = E.isRight(result) ? O.some(showWithin(LONGEST_RESULT)(result.right)) : O.none
  const trace = { jobs: reporter.jobs, result: answer, error }
  freeze(trace)
  return { result, trace }
}
