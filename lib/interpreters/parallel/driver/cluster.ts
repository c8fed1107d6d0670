/** What the jobs of a context share, and the making of one attempt at one batch of tasks. */
import type { Placed } from '../../../algebra/placement.js'
import { blocksRead } from '../../../engine/contract.js'
import type { FastPaths } from '../../../engine/fast-paths.js'
import { recordsOf } from '../../../engine/memory/pages.js'
import { Planner, type Stage } from '../../../engine/planning/planner.js'
import { missingTasks, splitBytes, type TaskSet } from '../../../engine/planning/schedule.js'
import type { RemoteFiles } from '../../../io/remote/driver.js'
import { serve } from '../../../io/remote/ports.js'
import { decodePage } from '../../../serialization/index.js'
import { unlessAborted } from '../../../support/abort.js'
import { warnerOf } from '../../options.js'
import { Shipper } from '../../remote/shipping.js'
import { Retention } from '../../retention.js'
import { Dropped } from '../garbage.js'
import type { Destination, BatchRequest } from '../protocol.js'
import { TaskControl } from '../task-control.js'
import type { Options, Resources } from './options.js'
import { SharedMemory, type SharedProgram } from './shared-memory.js'
import { SegmentStore } from './store.js'
import type { Outcome, PagesListener } from './thread.js'
import type { Threads } from './threads.js'

/** A batch of tasks, ready to be sent. */
export interface BatchAttempt extends TaskSet {
  readonly program: SharedProgram
  readonly tasks: BatchRequest['tasks']
  readonly signal: AbortSignal
}

/** `Unready` is a batch whose input another one has found damaged. */
export type AttemptResult = Outcome | { readonly _tag: 'Unready' }

const stopped: AttemptResult = { _tag: 'Stopped' }

/** Past this many tasks, adding up the blocks of each would cost more than the order can gain. */
const MOST_TASKS_TO_WEIGH = 256

const prefixLength = (partitions: ReadonlyArray<number>, holds: (partition: number, i: number) => boolean): number => {
  const end = partitions.findIndex((partition, i) => !holds(partition, i))
  return end < 0 ? partitions.length : end
}

export const part = (attempt: BatchAttempt, from: number, to: number): BatchAttempt => ({
  ...attempt,
  partitions: attempt.partitions.slice(from, to),
  tasks: attempt.tasks.slice(from, to)
})

export class Cluster {
  readonly planner: Planner
  readonly shipper: Shipper
  readonly sharedMemory = new SharedMemory()
  readonly retention = new Retention((stage) => this.drop(stage))
  private readonly store: SegmentStore
  /** By partition, so that jobs that need the same task wait for one attempt. */
  private readonly storing = new WeakMap<Stage, Map<number, Promise<unknown>>>()
  private readonly dropped = new Dropped()
  private readonly running = new Set<Promise<unknown>>()

  constructor(
    readonly threads: Threads,
    private readonly resources: Resources,
    readonly options: Options,
    fastPaths: FastPaths,
    readonly remote: RemoteFiles
  ) {
    this.planner = new Planner({ fastPaths, sharesRecords: false, onWarning: warnerOf(options) })
    this.shipper = new Shipper(options)
    this.store = new SegmentStore(resources.storeBytes, resources.workers, options.tempDir)
  }

  missing(last: TaskSet): ReadonlyArray<TaskSet> {
    return missingTasks(last, (stage, partition) => this.store.has(stage, partition))
  }

  /** The bytes that each task reads, or zeros where they would not change the order. */
  sizesOf({ stage, partitions }: TaskSet): ReadonlyArray<number> {
    const { pipe, fastPaths } = stage.program
    const workers = this.threads.size
    if (!fastPaths.largestFirst || workers === 1 || partitions.length <= workers) return partitions.map(() => 0)
    return partitions.map((partition) => {
      const slice = stage.slice(partition)
      const blocks = partitions.length <= MOST_TASKS_TO_WEIGH ? blocksRead(pipe, slice) : []
      return blocks.reduce(
        (bytes, block) => bytes + this.store.sizeOf(stage.inputs.get(block.stage) as Stage, block.index),
        splitBytes(slice)
      )
    })
  }

  records(bytes: Uint8Array): ReadonlyArray<unknown> {
    return recordsOf(decodePage(bytes, this.shipper.classes))
  }

  unpersist(plan: Placed): void {
    const stage = this.planner.cacheOf(plan)
    if (stage !== undefined) this.retention.release(stage.id)
  }

  /** Makes sure that the output of the first task is in the store, and of as many after it as can go with it. */
  async keep(attempt: BatchAttempt): Promise<AttemptResult> {
    const { stage, partitions, signal } = attempt
    const storing = this.storing.get(stage) ?? new Map<number, Promise<unknown>>()
    this.storing.set(stage, storing)
    for (let other; !signal.aborted && (other = storing.get(partitions[0])) !== undefined;) {
      await unlessAborted(other, signal).catch(() => undefined)
    }
    if (signal.aborted) return stopped
    const stored = prefixLength(partitions, (partition) => this.store.has(stage, partition))
    if (stored > 0) return { _tag: 'Done', tasks: stored, milliseconds: 0 }
    const canJoin = (partition: number, i: number): boolean =>
      partition === partitions[0] + i && !storing.has(partition) && !this.store.has(stage, partition)
    const batch = part(attempt, 0, prefixLength(partitions, canJoin))
    const result = this.threads
      .inTurn(signal, () => this.write(batch))
      .finally(() => batch.partitions.forEach((partition) => storing.delete(partition)))
    for (const partition of batch.partitions) storing.set(partition, result)
    return (await result) ?? stopped
  }

  async collect(attempt: BatchAttempt, onPages: PagesListener): Promise<AttemptResult> {
    const send = (): Promise<AttemptResult> => this.send(attempt, { _tag: 'Collect' }, new TaskControl(), onPages)
    return (await this.threads.inTurn(attempt.signal, send)) ?? stopped
  }

  /**
   * The task waits for the calls of `taken`. It takes no turn: a reader may well start a job between two elements,
   * while this task waits for that reader.
   */
  stream(
    attempt: BatchAttempt,
    skip: number,
    onPage: (bytes: Uint8Array, taken: () => void) => void
  ): Promise<AttemptResult> {
    const control = new TaskControl()
    return this.send(attempt, { _tag: 'Stream', skip }, control, (pages) => {
      for (const [, bytes] of pages) onPage(bytes, () => control.taken())
    })
  }

  /** All tasks have to be told to stop first. */
  async close(): Promise<void> {
    this.retention.close()
    await Promise.allSettled(this.running)
    this.store.close()
  }

  private drop(stage: number): void {
    const before = this.store.bytes
    this.store.drop(stage)
    if (this.dropped.add(before - this.store.bytes, this.store.bytes)) this.threads.collectGarbage()
  }

  private async write(batch: BatchAttempt): Promise<AttemptResult> {
    const { stage, partitions } = batch
    const result = await this.store.withDestination(stage, (to) => this.send(batch, to, new TaskControl()))
    if (result._tag === 'Done' && result.segment !== undefined) {
      this.store.commit({ stage, partitions: partitions.slice(0, result.tasks) }, result.segment)
    }
    return result
  }

  private async send(
    attempt: BatchAttempt,
    destination: Destination,
    control: TaskControl,
    onPages?: PagesListener
  ): Promise<AttemptResult> {
    const { stage, program, tasks, signal } = attempt
    if (signal.aborted) return stopped
    const inputs = this.store.inputsOf(attempt)
    if (inputs === undefined) return { _tag: 'Unready' }
    const request: BatchRequest = {
      operator: stage.program.output.operator,
      programId: program.id,
      program: program.packed,
      tasks,
      inputs,
      destination,
      tempDir: this.options.tempDir,
      budget: this.resources.taskBytes,
      measures: this.options.onProfile !== undefined,
      control: control.memory
    }
    const running = this.threads.run(request, signal, {
      onPages,
      onFiles: (connection) => serve(this.remote.service, connection)
    })
    this.running.add(running)
    const outcome = await running.finally(() => this.running.delete(running))
    if (outcome._tag === 'Damaged') {
      for (const [i, j] of outcome.segments) this.store.forget(inputs[i].stage, inputs[i].segments[j])
    }
    return outcome
  }
}
