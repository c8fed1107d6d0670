/** The planner's stages as RDDs in the JVM. */
import type { Job } from '../../algebra/driver.js'
import type { Broadcast } from '../../closures/index.js'
import type { Classes } from '../../serialization/index.js'
import { blocksRead } from '../../engine/contract.js'
import { allFastPaths } from '../../engine/fast-paths.js'
import { Planner, type Stage } from '../../engine/planner.js'
import { missingRounds, type Round } from '../../engine/schedule.js'
import type { PackedTask } from '../remote/receiving.js'
import { type TaskSet, Shipper } from '../remote/shipping.js'
import type { Application } from './application.js'
import { rangesRead } from './locality.js'
import type { Options } from './options.js'
import { programPayload, taskPayload, withoutBytes } from './payloads.js'
import { recordDelimiterOf } from './settings.js'
import { listOf } from './wire.js'

const upTo = (count: number): ReadonlyArray<number> => Array.from({ length: count }, (_, i) => i)

/**
 * Spark calls a task by its index in the stage's RDD. That is its partition, except in a result stage, which has
 * only the partitions that its job asks for.
 */
export class Stages {
  private readonly planner = new Planner({ fastPaths: allFastPaths, sharesRecords: false })
  private readonly shipper: Shipper
  /** For each stage in the JVM, its partitions by index, and the indices that have succeeded. */
  private readonly defined = new Map<number, Round & { readonly done: Set<number> }>()
  private readonly captured = new Set<string>()

  constructor(
    private readonly application: Application,
    private readonly options: Options
  ) {
    this.shipper = new Shipper(options)
    application.listeners.add((stage, index) => this.markDone(stage, index))
  }

  get classes(): Classes {
    return this.shipper.classes
  }

  /** Defines what a job needs. Gives the tasks that have not run yet, by index, in the order that `Lazy` has. */
  prepare(job: Job): ReadonlyArray<Round> {
    const last = { stage: this.planner.plan(job), partitions: job.partitions }
    const fresh = this.undefinedBehind(last)
    this.shipper.ship(fresh, job.limit).forEach((taskSet, i) => this.define(fresh[i], taskSet))
    const missing = missingRounds(this.planner, last, (stage, partition) => this.isDone(stage.id, partition))
    return missing.with(-1, { stage: last.stage, partitions: upTo(job.partitions.length) })
  }

  /** Drops a result stage. */
  forget({ id }: Stage): void {
    this.defined.delete(id)
    this.application.jvm.send('forget', id)
  }

  isDone(stage: number, index: number): boolean {
    return this.defined.get(stage)?.done.has(index) ?? false
  }

  markDone(stage: number, index: number): void {
    this.defined.get(stage)?.done.add(index)
  }

  /** The operator and the partition of a task. */
  siteOf(id: number, index: number): readonly [operator: string, partition: number] {
    const { stage, partitions } = this.defined.get(id) as Round
    return [stage.program.output.operator.name, partitions[index]]
  }

  /** Earlier stages are defined whole, since later jobs share them and Spark may have to run any task again. */
  private undefinedBehind(last: Round): ReadonlyArray<Round> {
    const rounds = new Map([[last.stage.id, last]])
    for (const { stage, partitions } of rounds.values()) {
      for (const block of partitions.flatMap((partition) => blocksRead(stage.program.pipe, stage.slice(partition)))) {
        if (this.defined.has(block.stage) || rounds.has(block.stage)) continue
        const writer = this.planner.stage(block.stage)
        rounds.set(writer.id, { stage: writer, partitions: upTo(writer.partitions) })
      }
    }
    return [...rounds.values()].sort((a, b) => a.stage.id - b.stage.id)
  }

  private define({ stage, partitions }: Round, { program, tasks }: TaskSet): void {
    const { jvm } = this.application
    const { memoryLimit, tempDir } = this.options
    const { pipe, output } = stage.program
    const recordDelimiter = recordDelimiterOf(this.application.hadoop)
    const needed = new Set<string>()
    const sendApart = (broadcast: Broadcast): Broadcast => {
      if (!this.captured.has(broadcast.id)) jvm.send('capture', broadcast.id, broadcast.bytes)
      this.captured.add(broadcast.id)
      needed.add(broadcast.id)
      return withoutBytes(broadcast)
    }
    const programBytes = programPayload.encode({ program, memoryLimit, tempDir, recordDelimiter }, sendApart)
    const taskFields = partitions.map((partition) => [
      blocksRead(pipe, stage.slice(partition)).map((block) => [block.stage, block.index]),
      taskPayload.encode(tasks.get(partition) as PackedTask, sendApart)
    ])
    const blocks = output._tag === 'Shuffle' ? output.partitioner.partitions : 1
    const files = partitions.map((partition) => [rangesRead(stage.slice(partition))])
    const { id, label, role, level } = stage
    jvm.send('stage', id, label, role, level, blocks, programBytes, listOf(needed), files, taskFields)
    this.defined.set(stage.id, { stage, partitions, done: new Set() })
  }
}
