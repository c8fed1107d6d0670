/** One job on the driver: what it still needs, its attempts and its progress. */
import type { Job } from '../../../algebra/driver.js'
import { attempt, blame, Failure, messageOf } from '../../../algebra/error.js'
import type { Stage } from '../../../engine/planner.js'
import type { Round } from '../../../engine/schedule.js'
import type { Controls } from '../../remote/context.js'
import { decodeFailure } from '../../remote/failures.js'
import type { SharedTaskSet } from './shared-task-set.js'
import type { Cluster, TaskAttempt, AttemptResult } from './cluster.js'
import { runRounds } from './run-rounds.js'

/** As Spark's `spark.task.maxFailures`. */
const ATTEMPTS = 4

/** One attempt at a task of the last stage. */
export type Fetch = (taskAttempt: TaskAttempt) => Promise<AttemptResult>

type Loss = Extract<AttemptResult, { readonly _tag: 'Died' | 'Damaged' }>

const keyOf = ({ id }: Stage, partition: number): string => `${id}/${partition}`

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
  private readonly taskSets = new Map<string, SharedTaskSet>()
  private readonly losses = new Map<string, number>()
  /** Of the tasks that the job needed at its start. One that is computed again is not counted again. */
  private readonly unfinished: Set<string>
  private readonly totalTasks: number

  /** Throws, with no task started, if something cannot travel. */
  constructor(
    private readonly cluster: Cluster,
    private readonly job: Job,
    private readonly onProgress: Controls['onProgress']
  ) {
    this.last = cluster.planner.plan(job)
    const rounds = cluster.missing({ stage: this.last, partitions: job.partitions })
    cluster.threads.warmUp(rounds.reduce((widest, { partitions }) => Math.max(widest, partitions.length), 0))
    this.pack(rounds)
    this.unfinished = new Set(this.taskSets.keys())
    this.totalTasks = this.unfinished.size
    this.report(rounds[0].stage)
  }

  /** Runs these tasks of the last stage, after all that they need and that is missing, now or later. */
  async complete(partitions: ReadonlyArray<number>, signal: AbortSignal, fetch: Fetch): Promise<void> {
    const { cluster, last } = this
    const remaining = new Set(partitions)
    const perform = async (stage: Stage, partition: number, signal: AbortSignal): Promise<boolean> => {
      const taskAttempt = {
        stage,
        partition,
        signal,
        taskSet: this.taskSets.get(keyOf(stage, partition)) as SharedTaskSet
      }
      if (!(await this.withRetries(taskAttempt, stage === last ? fetch : (again) => cluster.keep(again)))) return false
      if (stage === last) remaining.delete(partition)
      if (this.unfinished.delete(keyOf(stage, partition))) this.report(stage)
      return true
    }
    while (remaining.size > 0) {
      const rounds = cluster.missing({ stage: last, partitions: [...remaining] })
      this.pack(rounds)
      await runRounds(rounds, cluster.threads.size, signal, perform)
    }
  }

  /** Tries again at once where a worker died. Lost input has to wait for the next pass. */
  private async withRetries(taskAttempt: TaskAttempt, attemptOnce: Fetch): Promise<boolean> {
    for (;;) {
      const result = await attemptOnce(taskAttempt)
      if (result._tag === 'Failed') throw decodeFailure(result.failure, this.cluster.shipper.classes)
      if (result._tag === 'Died' || result._tag === 'Damaged') this.count(taskAttempt, result)
      if (result._tag !== 'Died') return result._tag === 'Done'
    }
  }

  private count({ stage, partition }: TaskAttempt, loss: Loss): void {
    const losses = (this.losses.get(keyOf(stage, partition)) ?? 0) + 1
    this.losses.set(keyOf(stage, partition), losses)
    if (losses < ATTEMPTS) return
    throw blame(taskLost(loss, this.cluster.file.folder), stage.program.output.operator.name, partition)
  }

  /** A task is packed once, so that each attempt starts from the same snapshot. */
  private pack(rounds: ReadonlyArray<Round>): void {
    const unpacked = rounds
      .map(({ stage, partitions }) => ({
        stage,
        partitions: partitions.filter((partition) => !this.taskSets.has(keyOf(stage, partition)))
      }))
      .filter(({ partitions }) => partitions.length > 0)
    this.cluster.pack(unpacked, this.job.limit).forEach((taskSet, i) => {
      for (const partition of taskSet.tasks.keys()) this.taskSets.set(keyOf(unpacked[i].stage, partition), taskSet)
    })
  }

  private report({ label }: Stage): void {
    const { job, totalTasks } = this
    const completedTasks = totalTasks - this.unfinished.size
    attempt('onProgress', undefined, () =>
      this.onProgress?.({ job: job.operator.name, stage: label, completedTasks, totalTasks })
    )
  }
}
