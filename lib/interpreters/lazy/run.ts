/** Runs the engine's tasks one after another, on this thread. */
import * as E from 'fp-ts/lib/Either.js'
import type { IOEither } from 'fp-ts/lib/IOEither.js'
import type { Action } from '../../algebra/action.js'
import { type Job, type JobResult, openSession, runSync } from '../../algebra/driver.js'
import { attempt, invalidArgument, type RddError } from '../../algebra/error.js'
import { localClasses } from '../../serialization/index.js'
import type { Page } from '../../serialization/page.js'
import { blocksRead, type TaskEnvironment } from '../../engine/contract.js'
import type { FastPaths } from '../../engine/fast-paths.js'
import { cancelled, type EngineOptions, engineOptionsProblem } from '../../engine/options.js'
import { allRecords } from '../../engine/pages.js'
import { Planner, type Stage } from '../../engine/planner.js'
import { missingRounds } from '../../engine/schedule.js'
import { runTask } from '../../engine/task.js'
import { defaultMemoryLimit, host, openScratch, type Scratch } from '../../io/platform.js'
import { BlockStore } from './store.js'

/** The limit is shared by the store and by a task's tables and buffers, and leaves room for garbage. */
const SHARES = 4

class LazyRun {
  private readonly planner: Planner
  private readonly classes = localClasses()
  private readonly budget: number
  private readonly scratch: Scratch
  private readonly store: BlockStore

  constructor(
    private readonly options: EngineOptions,
    fastPaths: FastPaths
  ) {
    this.planner = new Planner({ fastPaths, sharesRecords: true })
    this.budget = (options.memoryLimit ?? defaultMemoryLimit()) / SHARES
    this.scratch = openScratch(options.tempDir, this.classes)
    this.store = new BlockStore(this.budget, this.scratch.spill)
  }

  compute(job: Job): JobResult {
    const { onProgress, signal } = this.options
    const last = { stage: this.planner.plan(job), partitions: job.partitions }
    const rounds = missingRounds(this.planner, last, (stage, partition) => this.store.has(stage, partition))
    const totalTasks = rounds.reduce((total, round) => total + round.partitions.length, 0)
    const results: Array<ReadonlyArray<unknown>> = []
    let completedTasks = 0
    const report = ({ label }: Stage): void =>
      attempt('onProgress', undefined, () =>
        onProgress?.({ job: job.operator.name, stage: label, completedTasks, totalTasks })
      )
    report(rounds[0].stage)
    for (const { stage, partitions } of rounds) {
      for (const partition of partitions) {
        if (signal?.aborted === true) throw cancelled(signal)
        if (stage === last.stage) results.push(this.fetch(stage, partition, job.limit))
        else this.keep(stage, partition)
        completedTasks++
        report(stage)
      }
    }
    return results
  }

  close(): void {
    this.scratch.close()
  }

  private fetch(stage: Stage, partition: number, limit: number): ReadonlyArray<unknown> {
    const pages: Array<Page> = []
    this.run(stage, partition, limit, (_, page) => pages.push(page))
    return allRecords(pages)
  }

  private keep(stage: Stage, partition: number): void {
    const delivery = this.store.deliver(stage, partition)
    // Merging may mutate the combiners that it reads: once it has started, they are used up.
    const usedUp = stage.role === 'merged' ? blocksRead(stage.program.pipe, stage.slice(partition)) : []
    try {
      this.run(stage, partition, Infinity, delivery.write)
    } catch (thrown) {
      delivery.abandon()
      for (const block of usedUp) this.store.forget(block.stage)
      throw thrown
    }
    delivery.commit()
    for (const block of usedUp) this.store.release(block)
  }

  private run(stage: Stage, partition: number, limit: number, write: TaskEnvironment['write']): void {
    const { spill, close } = openScratch(this.options.tempDir, this.classes)
    const read: TaskEnvironment['read'] = (block) => this.store.read(block)
    try {
      runTask(
        stage.program,
        { slice: stage.slice(partition), limit },
        { host, budget: this.budget, read, write, spill }
      )
    } finally {
      close()
    }
  }
}

export const lazyRunner =
  (options: EngineOptions, fastPaths: FastPaths) =>
  <A>(action: Action<A>): IOEither<RddError, A> =>
  () => {
    const problem = engineOptionsProblem(options)
    if (problem !== undefined) return E.left(invalidArgument(problem).error)
    const run = new LazyRun(options, fastPaths)
    try {
      return runSync(action, openSession(host, options, false), (job) => run.compute(job))
    } finally {
      run.close()
    }
  }
