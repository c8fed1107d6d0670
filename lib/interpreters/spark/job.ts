/** One of our jobs as Spark jobs: one for each cached stage that is missing, and one for the result. */
import type { Job } from '../../algebra/driver.js'
import { blame, Failure } from '../../algebra/error.js'
import type { Operator } from '../../algebra/node.js'
import { decodePage } from '../../serialization/index.js'
import { allRecords } from '../../engine/memory/pages.js'
import type { Progress } from '../../engine/options.js'
import type { TaskSet } from '../../engine/planning/schedule.js'
import type { Controls } from '../context.js'
import { JobMonitor } from '../monitor.js'
import { decodeFailure } from '../remote/reports.js'
import type { Lease } from '../retention.js'
import type { Application, SparkRequest, TaskListener } from './application.js'
import { sparkFailure, withMemoryAdvice } from './errors.js'
import type { TaskReport } from './payloads.js'
import type { Stages } from './stages.js'

/** A task that failed in JavaScript. */
interface FailedTask {
  readonly stage: number
  readonly index: number
  readonly failure: Failure
}

const noNode = (words: string): Failure =>
  sparkFailure(
    'cannot start Node on an executor. Set shipNode to send executors a Node that runs on their system, or install ' +
      `Node 20.19 or later on each, on PATH or at the path in executorNode. It ${words}`
  )

const lost = (words: string): Failure =>
  new Failure({
    _tag: 'TaskLost',
    message:
      'the task is out of attempts, and lost its Node worker in the last. If that ran out of memory, use more ' +
      `partitions or a lower memoryLimit. It ${words}`
  })

/** Tasks are by index here: see `Stages`. */
export class SparkJob {
  private readonly taskSets: ReadonlyArray<TaskSet>
  private readonly last: TaskSet
  private readonly lease: Lease
  readonly monitor: JobMonitor
  private readonly stopper = new AbortController()
  private readonly signal: AbortSignal

  constructor(
    private readonly application: Application,
    private readonly stages: Stages,
    readonly job: Job,
    controls: Controls
  ) {
    ;({ taskSets: this.taskSets, lease: this.lease } = stages.prepare(job))
    this.last = this.taskSets[this.taskSets.length - 1]
    // Progress comes in events, where there is no caller to throw to.
    const onProgress = (progress: Progress): void => {
      try {
        if (!this.signal.aborted) controls.onProgress?.(progress)
      } catch (thrown) {
        this.stopper.abort(blame(thrown, 'onProgress'))
      }
    }
    this.monitor = new JobMonitor(job, this.taskSets, { ...controls, onProgress })
    this.signal = AbortSignal.any([controls.signal, this.stopper.signal])
    application.listeners.add(this.count)
  }

  /** Fills the caches first. Left to Spark, each would be computed within its reader, in one more Node worker. */
  async begin(): Promise<void> {
    this.monitor.start()
    for (const tasks of this.taskSets) if (tasks.stage.role === 'kept') await this.complete(tasks)
  }

  /** The elements of some of the job's partitions, by their places in the job. */
  async fetch(indices = this.last.partitions): Promise<ReadonlyArray<ReadonlyArray<unknown>>> {
    const pages = new Map(indices.map((index) => [index, new Array<Uint8Array>()]))
    await this.complete({ ...this.last, partitions: indices }, (index, bytes) => pages.get(index)?.push(bytes))
    const decoded = (bytes: Uint8Array): ReturnType<typeof decodePage> => decodePage(bytes, this.stages.classes)
    return Array.from(pages.values(), (part) => allRecords(part.splice(0).map(decoded)))
  }

  /** Cancels whatever is still running. */
  close(): void {
    this.stopper.abort()
    this.application.listeners.delete(this.count)
    if (this.monitor.isComplete) this.taskSets.forEach(this.lease.finished)
    this.lease.end()
    this.stages.drop(this.last.stage.id)
  }

  /** Takes the metrics of a task, if the job needed its stage. */
  measured({ stage: id, metrics }: TaskReport): void {
    const tasks = this.taskSets.find(({ stage }) => stage.id === id)
    if (tasks !== undefined) this.monitor.add(tasks.stage, metrics)
  }

  private readonly count: TaskListener = (id, index) => this.monitor.taskDone(id, index)

  private async complete(tasks: TaskSet, onPage?: SparkRequest['onPage']): Promise<void> {
    const earlier = this.taskSets.filter(({ stage }) => stage.id < tasks.stage.id)
    const failed = await this.attempt(tasks, onPage)
    if (failed !== undefined) throw await this.firstFailure([...earlier, tasks], failed)
    // Spark's listeners may lag behind a result, or drop events.
    for (const { stage, partitions } of tasks.stage === this.last.stage ? [...earlier, tasks] : [tasks]) {
      for (const index of partitions) this.count(stage.id, index)
    }
    for (const index of tasks.partitions) this.stages.markDone(tasks.stage.id, index)
    this.signal.throwIfAborted()
  }

  /**
   * Spark reports the task that failed soonest. The error must not depend on timing, so the unfinished tasks that
   * `Lazy` would have run before that one get their chance to fail.
   */
  private async firstFailure(taskSets: ReadonlyArray<TaskSet>, failed: FailedTask): Promise<Failure> {
    const precedes = (stage: number, index: number): boolean =>
      stage < failed.stage || (stage === failed.stage && index < failed.index)
    for (const { stage, partitions } of taskSets) {
      const open = partitions.filter((index) => precedes(stage.id, index) && !this.stages.isDone(stage.id, index))
      const earlier = open.length === 0 ? undefined : await this.attempt({ stage, partitions: open })
      if (earlier !== undefined && precedes(earlier.stage, earlier.index)) return this.firstFailure(taskSets, earlier)
    }
    return failed.failure
  }

  /** The operator and the partition of a task. Spark may have run one of any earlier stage again. */
  private siteOf(id: number, index: number): readonly [operator: Operator, partition: number] {
    const lineage = new Map([[this.last.stage.id, this.last.stage]])
    for (const stage of lineage.values()) for (const input of stage.inputs.values()) lineage.set(input.id, input)
    const stage = lineage.get(id) ?? this.last.stage
    return [stage.program.output.operator, stage === this.last.stage ? this.job.partitions[index] : index]
  }

  private async attempt(
    { stage, partitions }: TaskSet,
    onPage?: SparkRequest['onPage']
  ): Promise<FailedTask | undefined> {
    const request = { description: this.job.operator.name, stage: stage.id, indices: partitions, onPage }
    const outcome = await this.application.run(request, this.signal)
    switch (outcome.name) {
      case 'done':
        return undefined
      case 'failed':
        return {
          stage: outcome.number(),
          index: outcome.number(),
          failure: decodeFailure(outcome.bytes(), this.stages.classes)
        }
      case 'lost': {
        const site = this.siteOf(outcome.number(), outcome.number())
        throw blame(lost(outcome.string()), ...site)
      }
      case 'no node':
        throw noNode(outcome.string())
      default:
        throw sparkFailure(withMemoryAdvice(`Spark has failed the job: ${outcome.string()}`))
    }
  }
}
