/** One attempt at a batch of tasks, in a worker. */
import { blame } from '../../../algebra/error.js'
import type { Program, TaskEnvironment } from '../../../engine/contract.js'
import { Meter } from '../../../engine/metrics.js'
import { runAwaiting } from '../../../engine/suspension.js'
import { TaskBatch } from '../../../engine/task.js'
import { host, openScratch, type Scratch } from '../../../io/platform.js'
import { processHostWith } from '../../../io/processes/host.js'
import type { Receiver } from '../../remote/receiving.js'
import { encodeFailure, encodingObservations } from '../../remote/reports.js'
import type { Reply, BatchRequest } from '../protocol.js'
import { TaskControl } from '../task-control.js'
import { type BatchFiles, batchFiles } from './files.js'
import { inputReader } from './inputs.js'
import { type BatchOutput, outputFor, type Post } from './outputs.js'

/** After this long a worker starts no more tasks of a batch, and the driver shares out the rest. */
const LONGEST_BATCH_MS = 750

class Attempt {
  private readonly control: TaskControl
  private readonly output: BatchOutput
  private readonly scratch: Scratch
  private readonly files: BatchFiles
  private readonly meter: Meter | undefined
  private readonly observations: Array<Uint8Array> = []
  private readonly warnings: Array<string> = []
  /** Of the task that is running. */
  private partition: number | undefined
  /** Why the batch was cut short. It stands even if user code catches what was thrown. */
  private interruption: Reply | undefined

  private readonly checkStopped = (): void => {
    if (this.control.isStopped) this.interrupt({ _tag: 'Stopped' })
  }

  constructor(
    private readonly request: BatchRequest,
    private readonly receiver: Receiver,
    post: Post
  ) {
    const { classes } = receiver
    this.control = new TaskControl(request.control)
    this.meter = request.measures ? new Meter() : undefined
    const { control, checkStopped, meter } = this
    this.output = outputFor(request, { classes, control, post, checkStopped, meter })
    this.files = batchFiles(post, checkStopped)
    this.scratch = openScratch(request.tempDir, classes)
  }

  async run(): Promise<Reply> {
    const started = performance.now()
    try {
      const tasks = await this.runTasks(started + LONGEST_BATCH_MS).finally(this.output.flush)
      const milliseconds = performance.now() - started
      return (
        this.interruption ?? {
          _tag: 'Done',
          tasks,
          milliseconds,
          segment: this.output.finish(),
          observations: this.observations,
          metrics: this.meter?.metrics,
          warnings: this.warnings
        }
      )
    } catch (thrown) {
      if (this.interruption !== undefined) return this.interruption
      throw blame(thrown, this.request.operator, this.partition)
    } finally {
      this.scratch.close()
    }
  }

  /** Gives how many it ran. */
  private async runTasks(deadline: number): Promise<number> {
    const { request, receiver, output } = this
    let batch: TaskBatch | undefined
    let count = 0
    for (const packed of request.tasks) {
      const program = receiver.program(request.programId, request.program)
      const task = receiver.task(program, packed)
      this.partition = task.slice.partition
      batch ??= new TaskBatch(this.environment(program))
      await runAwaiting(batch.run(output.adapt?.(program) ?? program, task), this.checkAtPause)
      this.scratch.close()
      count++
      if (this.interruption !== undefined || performance.now() > deadline) break
    }
    batch?.finish()
    this.files.flush()
    return count
  }

  private environment(program: Program): TaskEnvironment {
    const { request, checkStopped } = this
    const isShuffle = program.output._tag === 'Shuffle'
    const write: BatchOutput['write'] = (blocks, page, bytes) => {
      checkStopped()
      this.output.write(isShuffle ? blocks : (this.partition as number), page, bytes)
    }
    return {
      host: { ...host, fileSystem: this.files.fileSystem, processes: processHostWith(checkStopped) },
      source: this.files.source,
      budget: request.budget,
      read: inputReader(request, this.receiver.classes, checkStopped, (segments) =>
        this.interrupt({ _tag: 'Damaged', segments })
      ),
      report: encodingObservations(this.receiver.classes, (bytes) => this.observations.push(bytes)),
      onWarning: (message) => this.warnings.push(message),
      meter: this.meter,
      write,
      writeSorted: write,
      spill: (page) => (checkStopped(), this.scratch.spill(page))
    }
  }

  private readonly checkAtPause = (promise: PromiseLike<unknown> | undefined): PromiseLike<unknown> | undefined => {
    if (promise === undefined) this.checkStopped()
    return promise
  }

  /** Unwinds the task, so that its sources close. */
  private interrupt(reply: Reply): never {
    this.interruption ??= reply
    throw new Error('The task was interrupted')
  }
}

export const attemptBatch = async (request: BatchRequest, receiver: Receiver, post: Post): Promise<Reply> => {
  try {
    receiver.trim(request.budget, request.program)
    await receiver.setUp(request.program)
    return await new Attempt(request, receiver, post).run()
  } catch (thrown) {
    return { _tag: 'Failed', failure: encodeFailure(blame(thrown, request.operator), receiver.classes) }
  }
}
