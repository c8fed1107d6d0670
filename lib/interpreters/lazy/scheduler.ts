/** Runs the engine's tasks one after another, on this thread. */
import type { Job, JobResult } from '../../algebra/driver.js'
import type { Placed } from '../../algebra/placement.js'
import { blocksRead, type Slice, type TaskEnvironment } from '../../engine/contract.js'
import type { FastPaths } from '../../engine/fast-paths.js'
import { Meter } from '../../engine/metrics.js'
import { cancelled, type EngineOptions } from '../../engine/options.js'
import { Planner, type Stage } from '../../engine/planning/planner.js'
import { missingTasks, type TaskSet } from '../../engine/planning/schedule.js'
import { BlockReader } from '../../engine/shuffle/sorted-shuffle.js'
import type { Suspendable } from '../../engine/suspension.js'
import { streamTask, TaskBatch } from '../../engine/task.js'
import { defaultMemoryLimit, openScratch, type Scratch } from '../../io/platform.js'
import { localClasses } from '../../serialization/index.js'
import { searchWarningsIn, withoutObservedCache } from '../cache-identity.js'
import type { RunOptions } from '../context.js'
import { JobMonitor, type Listeners } from '../monitor.js'
import { MEMORY_SHARES, warnerOf } from '../options.js'
import { Retention } from '../retention.js'
import { compacting } from './compact.js'
import { Results } from './results.js'
import { BlockStore } from './store.js'

/** Lets each task wait for remote files. */
export interface TaskWrapper extends Required<Pick<TaskEnvironment, 'source'>> {
  readonly begin: (
    tasks: TaskSet,
    environment: StageRun['environment']
  ) => {
    readonly run: (place: number, slice: Slice, task: Suspendable<void>) => Suspendable<void>
    readonly end: () => void
  }
}

/** A job, and how it is to be run. */
interface JobRequest extends RunOptions, Listeners, Pick<TaskEnvironment, 'subdivide'> {
  readonly job: Job
  readonly wrapper?: TaskWrapper
}

/** What the tasks of one stage share. `each` runs `task` for some partitions, and reports their progress. */
interface StageRun {
  readonly stage: Stage
  readonly environment: Omit<TaskEnvironment, 'write'>
  readonly each: (partitions: ReadonlyArray<number>, task?: (slice: Slice) => Suspendable<void>) => Suspendable<void>
}

/** Lasts for one run or one context. The jobs of a context take turns wherever one of them is suspended. */
export class Scheduler {
  private readonly planner: Planner
  private readonly classes = localClasses()
  private readonly budget: number
  private readonly store: BlockStore
  private readonly retention = new Retention((stage) => this.store.drop(stage))
  /** The stages that a job is writing, so that another job waits for them. */
  private readonly writing = new Map<Stage, Promise<void>>()
  /** Some records have gone to disk, from where they come as copies. */
  private hasSpilled = false

  constructor(
    private readonly options: EngineOptions,
    fastPaths: FastPaths
  ) {
    this.planner = new Planner({ fastPaths, sharesRecords: true, onWarning: warnerOf(options) })
    this.budget = (options.memoryLimit ?? defaultMemoryLimit()) / MEMORY_SHARES
    this.store = new BlockStore(this.budget, () => this.openScratch())
  }

  *compute(request: JobRequest): Suspendable<JobResult> {
    const { partitions, limit } = request.job
    const results = new Results()
    yield* this.runJob(request, ({ stage, environment, each }) => {
      const batch = new TaskBatch({ ...environment, write: (_, page) => results.add(page) })
      return each(partitions, function* (slice) {
        yield* batch.run(stage.program, { slice, limit })
        results.endPartition()
      })
    })
    return results.partitions
  }

  stream(request: JobRequest, send: (records: ReadonlyArray<unknown>) => PromiseLike<unknown>): Suspendable<void> {
    return this.runJob(request, ({ stage, environment, each }) =>
      each(request.job.partitions, (slice) => streamTask(stage.program, slice, environment, send))
    )
  }

  unpersist(plan: Placed): void {
    const stage = this.planner.cacheOf(plan)
    if (stage !== undefined) this.retention.release(stage.id)
  }

  close(): void {
    this.retention.close()
    this.store.close()
  }

  private openScratch(): Scratch {
    const { spill, close } = openScratch(this.options.tempDir, this.classes)
    return { spill: (page) => ((this.hasSpilled = true), spill(page)), close }
  }

  private *runJob(request: JobRequest, runLast: (run: StageRun) => Suspendable<void>): Suspendable<void> {
    const { job } = request
    const taskSets = this.missing({ stage: this.planner.plan(job), partitions: job.partitions })
    const monitor = new JobMonitor(job, taskSets, request)
    monitor.start()
    const planning = { planner: this.planner, needs: (last: TaskSet) => this.missing(last), hasOwnSplits: true }
    // Only when its turn comes is it known whether a stage reads a cache from disk.
    const instead = (stage: Stage): Job | undefined =>
      this.hasSpilled ? withoutObservedCache(job, stage, planning) : undefined
    const other = yield* this.runInOrder(taskSets, (stage) => this.stageRun(stage, request, monitor), runLast, instead)
    if (other !== undefined) return yield* this.runJob({ ...request, job: other }, runLast)
    const readers = this.hasSpilled ? taskSets.filter(({ stage }) => stage.inputs.size > 0) : []
    for (const { stage } of readers) for (const { message } of searchWarningsIn(stage.program)) job.onWarning?.(message)
    monitor.finish()
  }

  private missing(last: TaskSet): ReadonlyArray<TaskSet> {
    return missingTasks(last, (stage, partition) => this.store.has(stage, partition))
  }

  /** Stops early, with the job that has to run instead of the rest. */
  private *runInOrder(
    taskSets: ReadonlyArray<TaskSet>,
    runOf: (stage: Stage) => StageRun,
    runLast: (run: StageRun) => Suspendable<void>,
    instead?: (stage: Stage) => Job | undefined
  ): Suspendable<Job | undefined> {
    const lease = this.retention.lease(taskSets)
    try {
      for (const tasks of taskSets) {
        const other = instead?.(tasks.stage)
        if (other !== undefined) return other
        yield* tasks === taskSets.at(-1) ? runLast(runOf(tasks.stage)) : this.storeOnce(tasks, runOf)
        lease.finished(tasks)
      }
      return undefined
    } finally {
      lease.end()
    }
  }

  private stageRun(stage: Stage, { job, signal, subdivide, wrapper }: JobRequest, monitor: JobMonitor): StageRun {
    const { budget, store } = this
    const scratch = this.openScratch()
    const reader = new BlockReader(budget)
    const read: TaskEnvironment['read'] = (block) => reader.pages(store.slices(block))
    const meter = monitor.measures ? new Meter() : undefined
    if (meter !== undefined) monitor.add(stage, meter.metrics)
    const environment = {
      host: job.host,
      report: job.report,
      onWarning: job.onWarning,
      budget,
      read,
      spill: scratch.spill,
      subdivide,
      source: wrapper?.source,
      meter
    }
    return {
      stage,
      environment,
      each: function* (partitions, task) {
        const remote = wrapper?.begin({ stage, partitions }, environment)
        try {
          for (const [place, partition] of partitions.entries()) {
            yield
            if (signal?.aborted === true) throw cancelled(signal)
            if (task !== undefined) {
              const slice = stage.slice(partition)
              yield* remote?.run(place, slice, task(slice)) ?? task(slice)
            }
            scratch.close()
            monitor.taskDone(stage.id, partition)
          }
        } finally {
          scratch.close()
          remote?.end()
        }
      }
    }
  }

  /** Waits for any other job that is writing the stage, and then runs the tasks that are still missing. */
  private *storeOnce(tasks: TaskSet, runOf: (stage: Stage) => StageRun): Suspendable<void> {
    const { stage } = tasks
    const { store, writing } = this
    while (writing.has(stage)) yield writing.get(stage)
    const stored = tasks.partitions.filter((partition) => store.has(stage, partition))
    const partitions = tasks.partitions.filter((partition) => !store.has(stage, partition))
    const write = (run: StageRun): Suspendable<void> =>
      stage.role === 'shuffle' ? this.writeShuffle(run, partitions) : this.writeRecords(run, partitions)
    let unlock = (): void => undefined
    writing.set(stage, new Promise((resolve) => (unlock = resolve)))
    try {
      yield* runOf(stage).each(stored)
      if (partitions.length === 0) return
      // Another job can have failed while it merged, and so have used up the shuffle.
      if (stage.role === 'merged') yield* this.runInOrder(this.missing({ stage, partitions }), runOf, write)
      else yield* write(runOf(stage))
    } finally {
      writing.delete(stage)
      unlock()
    }
  }

  /** The tasks share their pages, so their output is kept whole or not at all. */
  private *writeShuffle({ stage, environment, each }: StageRun, partitions: ReadonlyArray<number>): Suspendable<void> {
    const { store } = this
    const batch = new TaskBatch({
      ...environment,
      write: compacting(stage.program, (block, page, bytes) => store.write(stage, block, page, bytes)),
      writeSorted: (index, page, bytes) => store.writeSorted(stage, index, page, bytes)
    })
    try {
      yield* each(partitions, function* (slice) {
        yield* batch.run(stage.program, { slice, limit: Infinity })
        if (!stage.program.fastPaths.taskBatches || slice.partition === partitions.at(-1)) batch.finish()
      })
    } catch (thrown) {
      store.drop(stage.id)
      throw thrown
    }
    store.commit(stage, 0)
  }

  private writeRecords({ stage, environment, each }: StageRun, partitions: ReadonlyArray<number>): Suspendable<void> {
    const { store } = this
    return each(partitions, function* (slice) {
      const { partition } = slice
      // Merging may mutate the combiners that it reads: once it has started, they are used up.
      const usedUp = stage.role === 'merged' ? blocksRead(stage.program.pipe, slice) : []
      const write = compacting(stage.program, (_, page, bytes) => store.write(stage, partition, page, bytes))
      try {
        yield* new TaskBatch({ ...environment, write }).run(stage.program, { slice, limit: Infinity })
      } catch (thrown) {
        store.release({ stage: stage.id, index: partition })
        for (const block of usedUp) store.drop(block.stage)
        throw thrown
      }
      store.commit(stage, partition)
      for (const block of usedUp) store.release(block)
    })
  }
}
