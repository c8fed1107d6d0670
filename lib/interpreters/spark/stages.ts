/** The planner's stages as RDDs in the JVM. */
import type { Job } from '../../algebra/driver.js'
import type { Placed } from '../../algebra/placement.js'
import type { Broadcast } from '../../closures/index.js'
import type { Classes } from '../../serialization/index.js'
import { blocksRead } from '../../engine/contract.js'
import { allFastPaths } from '../../engine/fast-paths.js'
import { Planner, type Stage } from '../../engine/planning/planner.js'
import { missingTasks, type TaskSet } from '../../engine/planning/schedule.js'
import { warnerOf } from '../options.js'
import type { PackedTask } from '../remote/receiving.js'
import { planForWorkers } from '../cache-identity.js'
import { type PackedTaskSet, Shipper } from '../remote/shipping.js'
import { type Lease, Retention } from '../retention.js'
import type { Application } from './application.js'
import { Broadcasts } from './broadcasts.js'
import { rangesRead } from './locality.js'
import type { Options } from './options.js'
import { encodeProgram, encodeTask } from './payloads.js'
import { recordDelimiterOf } from './settings.js'
import { listOf } from './wire.js'
import { upTo } from '../../support/runs.js'

/** A stage that the JVM has. It holds no function of the user's, so it keeps no RDD from being collected. */
interface Definition {
  readonly isStored: boolean
  readonly inputs: ReadonlySet<number>
  readonly broadcasts: ReadonlySet<string>
  /** The indices that have succeeded. */
  readonly done: Set<number>
  /** The defined stages that read it. Spark needs it as their lineage, even when its output has been dropped. */
  readers: number
  isDropped: boolean
}

/**
 * Spark calls a task by its index in the stage's RDD. That is its partition, except in a result stage, which has
 * only the partitions that its job asks for.
 */
export class Stages {
  private readonly planner: Planner
  private readonly shipper: Shipper
  private readonly broadcasts: Broadcasts
  private readonly retention = new Retention((id) => this.drop(id))
  private readonly defined = new Map<number, Definition>()

  constructor(
    private readonly application: Application,
    private readonly options: Options
  ) {
    this.planner = new Planner({ fastPaths: allFastPaths, sharesRecords: false, onWarning: warnerOf(options) })
    this.shipper = new Shipper(options)
    this.broadcasts = new Broadcasts(application.jvm)
    application.listeners.add((stage, index) => this.markDone(stage, index))
  }

  get classes(): Classes {
    return this.shipper.classes
  }

  /** Defines what a job needs. Gives the tasks that have not run yet, by index, in the order that `Lazy` has. */
  prepare(job: Job): { readonly taskSets: ReadonlyArray<TaskSet>; readonly lease: Lease } {
    const fresh = planForWorkers(job, { planner: this.planner, needs: (last) => this.undefinedBehind(last) })
    const last = fresh[fresh.length - 1]
    this.shipper.ship(fresh, job.limit).forEach((packed, i) => this.define(fresh[i], packed))
    this.broadcasts.trim()
    const missing = missingTasks(last, (stage, partition) => this.isDone(stage.id, partition))
    const taskSets = missing.with(-1, { stage: last.stage, partitions: upTo(job.partitions.length) })
    for (const id of taskSets.flatMap(({ stage }) => [...stage.inputs.keys()])) {
      const definition = this.defined.get(id)
      if (definition !== undefined) definition.isDropped = false
    }
    return { taskSets, lease: this.retention.lease(taskSets) }
  }

  /** Frees the output of a stage, and then every definition that nothing needs any more. */
  drop(id: number): void {
    const dropped = this.defined.get(id)
    if (dropped === undefined) return
    dropped.isDropped = true
    if (dropped.isStored) {
      dropped.done.clear()
      this.application.jvm.send('unpersist', id)
    }
    const pending = [id]
    for (const next of pending) {
      const definition = this.defined.get(next)
      if (definition === undefined || !definition.isDropped || definition.readers > 0) continue
      this.defined.delete(next)
      this.application.jvm.send('forget', next)
      for (const broadcast of definition.broadcasts) this.broadcasts.release(broadcast)
      for (const input of definition.inputs) this.countReader(input, -1)
      pending.push(...definition.inputs)
    }
  }

  unpersist(node: Placed): void {
    const cache = this.planner.cacheOf(node)
    if (cache !== undefined) this.retention.release(cache.id)
  }

  close(): void {
    this.retention.close()
  }

  isDone(stage: number, index: number): boolean {
    return this.defined.get(stage)?.done.has(index) ?? false
  }

  /** Spark's listeners lag, and can tell of a task whose output has been dropped since. */
  markDone(stage: number, index: number): void {
    const definition = this.defined.get(stage)
    if (definition?.isDropped === false) definition.done.add(index)
  }

  private countReader(id: number, change: number): void {
    const definition = this.defined.get(id) as Definition
    definition.readers += change
  }

  /** Earlier stages are defined whole, since later jobs share them and Spark may have to run any task again. */
  private undefinedBehind(last: TaskSet): ReadonlyArray<TaskSet> {
    const found = new Map([[last.stage.id, last]])
    for (const { stage, partitions } of found.values()) {
      for (const block of partitions.flatMap((partition) => blocksRead(stage.program.pipe, stage.slice(partition)))) {
        if (this.defined.has(block.stage) || found.has(block.stage)) continue
        const writer = stage.inputs.get(block.stage) as Stage
        found.set(writer.id, { stage: writer, partitions: upTo(writer.partitions) })
      }
    }
    return [...found.values()].sort((a, b) => a.stage.id - b.stage.id)
  }

  private define({ stage, partitions }: TaskSet, { program, tasks }: PackedTaskSet): void {
    const { id, label, role, level } = stage
    const { pipe, output } = stage.program
    const [inputs, broadcasts] = [new Set<number>(), new Set<string>()]
    const sendApart = (broadcast: Broadcast): Broadcast => {
      if (!broadcasts.has(broadcast.id)) this.broadcasts.acquire(broadcast)
      broadcasts.add(broadcast.id)
      return { id: broadcast.id, bytes: new Uint8Array() }
    }
    const { memoryLimit, tempDir, onProfile } = this.options
    const recordDelimiter = recordDelimiterOf(this.application.hadoop)
    const measures = onProfile !== undefined
    const programBytes = encodeProgram({ program, memoryLimit, tempDir, recordDelimiter, measures }, sendApart)
    const slices = partitions.map(stage.slice)
    const taskFields = slices.map((slice, i) => [
      blocksRead(pipe, slice).map((block) => (inputs.add(block.stage), [block.stage, block.index])),
      encodeTask(tasks.get(partitions[i]) as PackedTask, sendApart)
    ])
    const files = slices.map((slice) => [rangesRead(slice)])
    const blocks = output._tag === 'Shuffle' ? output.partitioner.partitions : 1
    this.application.jvm.send(
      'stage',
      id,
      label,
      role,
      level,
      blocks,
      programBytes,
      listOf(broadcasts),
      files,
      taskFields
    )
    for (const input of inputs) this.countReader(input, 1)
    // Until a job holds it, it is there only as lineage.
    const isDropped = role !== 'result'
    this.defined.set(id, { isStored: role === 'kept', inputs, broadcasts, done: new Set(), readers: 0, isDropped })
  }
}
