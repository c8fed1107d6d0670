/** What the jobs of a context share, and the making of one attempt at one task. */
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads'
import { decodePage } from '../../../serialization/index.js'
import { blocksRead } from '../../../engine/contract.js'
import { allFastPaths } from '../../../engine/fast-paths.js'
import { recordsOf } from '../../../engine/pages.js'
import { Planner, type Stage } from '../../../engine/planner.js'
import { missingRounds, type Round } from '../../../engine/schedule.js'
import type { PackedTask } from '../../remote/receiving.js'
import { Shipper } from '../../remote/shipping.js'
import { type BlockFile, closeBlockFile, openBlockFile } from '../block-file.js'
import { type SharedTaskSet, Hold } from './shared-task-set.js'
import { TaskControl } from '../task-control.js'
import type { Options, Resources } from './options.js'
import type { Destination, Input } from '../protocol.js'
import { SegmentStore } from './store.js'
import type { Outcome, Threads } from './threads.js'

/** A task, ready to be sent. */
export interface TaskAttempt {
  readonly stage: Stage
  readonly partition: number
  readonly taskSet: SharedTaskSet
  readonly signal: AbortSignal
}

/** `Unready` is a task whose input another task has found damaged. */
export type AttemptResult = Outcome | { readonly _tag: 'Unready' }

/** Gets an encoded page. A streaming task waits for the calls of `taken`. */
export type PageListener = (bytes: Uint8Array, taken: () => void) => void

const stopped: AttemptResult = { _tag: 'Stopped' }

/** Settles when `promise` does or when `signal` fires. */
const unlessAborted = (promise: Promise<unknown>, signal: AbortSignal): Promise<void> =>
  new Promise((resolve) => {
    const settle = (): void => {
      signal.removeEventListener('abort', settle)
      resolve()
    }
    signal.addEventListener('abort', settle)
    promise.then(settle, settle)
  })

export class Cluster {
  readonly planner = new Planner({ fastPaths: allFastPaths, sharesRecords: false })
  readonly shipper: Shipper
  readonly file: BlockFile
  private readonly store: SegmentStore
  private readonly hold = new Hold()
  /** By stage and partition, so that jobs that need the same task wait for one attempt. */
  private readonly storing = new Map<string, Promise<unknown>>()
  private readonly running = new Set<Promise<unknown>>()

  constructor(
    readonly threads: Threads,
    private readonly resources: Resources,
    private readonly options: Options
  ) {
    this.shipper = new Shipper(options)
    this.store = new SegmentStore(resources.storeBytes, resources.workers)
    this.file = openBlockFile(options.tempDir)
  }

  missing(last: Round): ReadonlyArray<Round> {
    return missingRounds(this.planner, last, (stage, partition) => this.store.has(stage, partition))
  }

  pack(rounds: ReadonlyArray<Round>, limit: number): ReadonlyArray<SharedTaskSet> {
    return this.shipper.ship(rounds, limit).map((taskSet) => this.hold.stow(taskSet))
  }

  records(bytes: Uint8Array): ReadonlyArray<unknown> {
    return recordsOf(decodePage(bytes, this.shipper.classes))
  }

  /** Sees to it that the output of a task is in the store. */
  async keep(taskAttempt: TaskAttempt): Promise<AttemptResult> {
    const { stage, partition, signal } = taskAttempt
    const key = `${stage.id}/${partition}`
    for (let other = this.storing.get(key); other !== undefined && !signal.aborted; other = this.storing.get(key)) {
      await unlessAborted(other, signal)
    }
    if (signal.aborted) return stopped
    if (this.store.has(stage, partition)) return { _tag: 'Done', segment: undefined }
    const attempt = this.threads
      .inTurn(signal, async () => {
        const result = await this.store.withRoom(stage, (room) => this.send(taskAttempt, { _tag: 'Store', room }))
        if (result._tag === 'Done' && result.segment !== undefined) this.store.commit(stage, partition, result.segment)
        return result
      })
      .finally(() => this.storing.delete(key))
    this.storing.set(key, attempt)
    return (await attempt) ?? stopped
  }

  async collect(taskAttempt: TaskAttempt, onPage: PageListener): Promise<AttemptResult> {
    return (
      (await this.threads.inTurn(taskAttempt.signal, () => this.fetch(taskAttempt, { _tag: 'Collect' }, onPage))) ??
      stopped
    )
  }

  /** It takes no turn. A reader may well start a job between two elements, while this task waits for that reader. */
  stream(taskAttempt: TaskAttempt, skip: number, onPage: PageListener): Promise<AttemptResult> {
    return this.fetch(taskAttempt, { _tag: 'Stream', skip }, onPage)
  }

  /** All tasks have to be told to stop first. */
  async close(): Promise<void> {
    await Promise.allSettled(this.running)
    closeBlockFile(this.file)
  }

  private async fetch(
    taskAttempt: TaskAttempt,
    way: { readonly _tag: 'Collect' } | { readonly _tag: 'Stream'; readonly skip: number },
    onPage: PageListener
  ): Promise<AttemptResult> {
    const { port1: inbox, port2: port } = new MessageChannel()
    const control = new TaskControl()
    const receive = (bytes: Uint8Array): void => onPage(bytes, () => control.taken())
    inbox.on('message', receive)
    try {
      const result = await this.send(taskAttempt, { ...way, port }, control)
      // The reply comes through another port, and can overtake the last pages.
      for (let late = receiveMessageOnPort(inbox); late !== undefined; late = receiveMessageOnPort(inbox)) {
        receive(late.message as Uint8Array)
      }
      return result
    } finally {
      inbox.off('message', receive).close()
    }
  }

  private async send(
    taskAttempt: TaskAttempt,
    destination: Destination,
    control = new TaskControl()
  ): Promise<AttemptResult> {
    const { stage, partition, taskSet, signal } = taskAttempt
    if (signal.aborted) return stopped
    const inputs = this.inputsOf(stage, partition)
    if (inputs === undefined) return { _tag: 'Unready' }
    const request = {
      operator: stage.program.output.operator.name,
      programId: taskSet.programId,
      program: taskSet.program,
      task: taskSet.tasks.get(partition) as PackedTask,
      inputs,
      destination,
      file: this.file,
      tempDir: this.options.tempDir,
      budget: this.resources.taskBytes,
      control: control.memory
    }
    const running = this.threads.run(request, signal)
    this.running.add(running)
    const outcome = await running.finally(() => this.running.delete(running))
    if (outcome._tag === 'Damaged') for (const origin of outcome.origins) this.store.forget(origin, inputs)
    return outcome
  }

  private inputsOf(stage: Stage, partition: number): ReadonlyArray<Input> | undefined {
    const inputs = blocksRead(stage.program.pipe, stage.slice(partition)).map((block) =>
      this.store.input(this.planner.stage(block.stage), block)
    )
    return inputs.every((input) => input !== undefined) ? inputs : undefined
  }
}
