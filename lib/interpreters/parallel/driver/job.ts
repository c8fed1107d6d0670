/** One job on the driver: what it still needs, its attempts and its progress. */
import { tmpdir } from 'node:os'
import type { Job } from '../../../algebra/driver.js'
import { blame, Failure, messageOf } from '../../../algebra/error.js'
import type { Stage } from '../../../engine/planning/planner.js'
import type { TaskSet } from '../../../engine/planning/schedule.js'
import { planForWorkers } from '../../cache-identity.js'
import { Lookahead } from '../../lookahead.js'
import { JobMonitor, type Listeners } from '../../monitor.js'
import type { PackedTask } from '../../remote/receiving.js'
import { decodeFailure, decodeObservation } from '../../remote/reports.js'
import type { Done } from '../protocol.js'
import { type AttemptResult, type BatchAttempt, type Cluster, part } from './cluster.js'
import { runTaskSets } from './run-task-sets.js'
import type { SharedProgram } from './shared-memory.js'

/** As Spark's `spark.task.maxFailures`. */
const ATTEMPTS = 4

/** Makes one attempt at a batch. */
type Send = (batch: BatchAttempt) => Promise<AttemptResult>

type Loss = Extract<AttemptResult, { readonly _tag: 'Died' | 'Damaged' }>

interface TaskState {
  readonly program: SharedProgram
  readonly packed: PackedTask
  losses: number
  /** It was in a batch that went wrong, and it is not known in which task. */
  runsAlone: boolean
}

const taskLost = (loss: Loss, folder: string): Failure =>
  new Failure(
    loss._tag === 'Died'
      ? {
          _tag: 'TaskLost',
          cause: loss.cause,
          message:
            `the task failed ${ATTEMPTS} times, at last because its worker died (${messageOf(loss.cause)}). ` +
            'Look for process.exit or an uncaught error in a callback. If memory ran out, use more partitions.'
        }
      : {
          _tag: 'TaskLost',
          message:
            `the task failed ${ATTEMPTS} times, at last because its input in ${folder} was lost or corrupt. ` +
            'Set tempDir to a folder on a sound disk.'
        }
  )

export class JobRun {
  private readonly last: Stage
  private readonly tasks = new Map<Stage, Map<number, TaskState>>()
  readonly monitor: JobMonitor

  /** Throws, with no task started, if something cannot travel. */
  constructor(
    private readonly cluster: Cluster,
    private readonly job: Job,
    listeners: Listeners
  ) {
    const taskSets = planForWorkers(job, { planner: cluster.planner, needs: (last) => cluster.missing(last) })
    this.last = taskSets[taskSets.length - 1].stage
    cluster.threads.warmUp(taskSets.reduce((widest, { partitions }) => Math.max(widest, partitions.length), 0))
    this.monitor = new JobMonitor(job, taskSets, listeners)
    this.pack(taskSets)
    this.monitor.start()
  }

  /** Runs these tasks of the last stage, after all that they need and that is missing, now or later. */
  async complete(partitions: ReadonlyArray<number>, signal: AbortSignal, fetch: Send): Promise<void> {
    const { cluster, last } = this
    const remaining = new Set(partitions)
    const perform = async (batch: TaskSet, signal: AbortSignal): Promise<Done | undefined> => {
      const { stage } = batch
      const done = await this.withRetries(batch, signal, stage === last ? fetch : (again) => cluster.keep(again))
      for (const bytes of done?.observations ?? []) this.job.report?.(decodeObservation(bytes, cluster.shipper.classes))
      for (const message of done?.warnings ?? []) this.job.onWarning?.(message)
      if (done?.metrics !== undefined) this.monitor.add(stage, done.metrics)
      for (const partition of batch.partitions.slice(0, done?.tasks ?? 0)) {
        if (stage === last) remaining.delete(partition)
        this.monitor.taskDone(stage.id, partition)
      }
      return done
    }
    while (remaining.size > 0) {
      const taskSets = cluster.missing({ stage: last, partitions: [...remaining] })
      this.pack(taskSets)
      const lease = cluster.retention.lease(taskSets)
      const sizesOf = (tasks: TaskSet): ReadonlyArray<number> => cluster.sizesOf(tasks)
      const { remote } = cluster
      const ahead = new Map(remote.isUsed ? taskSets.map((tasks) => [tasks, new Lookahead(remote, tasks)]) : [])
      const onStart = (tasks: TaskSet, place: number): void => ahead.get(tasks)?.reached(place)
      const runner = { workers: cluster.threads.size, sizesOf, perform, onStart, onFinished: lease.finished }
      await runTaskSets(taskSets, signal, runner).finally(() => {
        lease.end()
        for (const lookahead of ahead.values()) lookahead.close()
      })
    }
  }

  private stateOf(stage: Stage, partition: number): TaskState {
    return this.tasks.get(stage)?.get(partition) as TaskState
  }

  /** Tries again at once where a worker died. Lost input has to wait for the next pass. */
  private async withRetries(tasks: TaskSet, signal: AbortSignal, attemptOnce: Send): Promise<Done | undefined> {
    const { stage, partitions } = tasks
    const states = partitions.map((partition) => this.stateOf(stage, partition))
    const [first] = states
    const whole = { ...tasks, signal, program: first.program, tasks: states.map(({ packed }) => packed) }
    for (;;) {
      const batch = states.some(({ runsAlone, program }) => runsAlone || program !== first.program)
        ? part(whole, 0, 1)
        : whole
      const result = await attemptOnce(batch)
      const failure = result._tag === 'Failed' ? decodeFailure(result.failure, this.cluster.shipper.classes) : undefined
      // The tasks of a batch share pages, so a record is not always encoded by the task that made it.
      if (batch.tasks.length > 1 && (result._tag === 'Died' || failure?.error._tag === 'NotSerializable')) {
        for (const state of states) state.runsAlone = true
        continue
      }
      if (failure !== undefined) throw failure
      if (result._tag === 'Died' || result._tag === 'Damaged') this.countLoss(stage, partitions[0], result)
      if (result._tag !== 'Died') return result._tag === 'Done' ? result : undefined
    }
  }

  private countLoss(stage: Stage, partition: number, loss: Loss): void {
    if (++this.stateOf(stage, partition).losses < ATTEMPTS) return
    const folder = this.cluster.options.tempDir ?? tmpdir()
    throw blame(taskLost(loss, folder), stage.program.output.operator, partition)
  }

  /** A task is packed once, so that each attempt starts from the same snapshot. */
  private pack(taskSets: ReadonlyArray<TaskSet>): void {
    const { shipper, sharedMemory } = this.cluster
    const unpacked = taskSets
      .map(({ stage, partitions }) => {
        const known = this.tasks.get(stage)
        return { stage, partitions: known === undefined ? partitions : partitions.filter((one) => !known.has(one)) }
      })
      .filter(({ partitions }) => partitions.length > 0)
    shipper.ship(unpacked, this.job.limit).forEach((taskSet, i) => {
      const program = sharedMemory.program(taskSet.program)
      const states = this.tasks.get(unpacked[i].stage) ?? new Map<number, TaskState>()
      this.tasks.set(unpacked[i].stage, states)
      taskSet.tasks.forEach((task, partition) =>
        states.set(partition, { program, packed: sharedMemory.task(task), losses: 0, runsAlone: false })
      )
    })
  }
}
