/** One attempt at a task, in a worker. */
import { blame } from '../../../algebra/error.js'
import { type Classes, decodePage } from '../../../serialization/index.js'
import type { Page } from '../../../serialization/page.js'
import type { BlockRef, Program, Task, TaskEnvironment } from '../../../engine/contract.js'
import { runTaskAsync } from '../../../engine/task.js'
import { host, openScratch } from '../../../io/platform.js'
import { processHostWith } from '../../../io/processes/host.js'
import { encodeFailure } from '../../remote/failures.js'
import type { Receiver } from '../../remote/receiving.js'
import { TaskControl } from '../task-control.js'
import { outletFor } from './outlets.js'
import type { Input, Origin, Reply, Request } from '../protocol.js'
import { pagesOf } from '../segment.js'

/** Reads all of the input again, so that the driver hears of every loss at once and not of one in each attempt. */
const damageIn = ({ inputs, file }: Request): ReadonlyArray<Origin> =>
  inputs.flatMap(({ stage, block, parts }) =>
    parts.flatMap(([partition, segment]) => {
      for (const bytes of pagesOf(segment, block, file)) if (bytes === undefined) return [{ stage, partition }]
      return []
    })
  )

class Attempt {
  private readonly control: TaskControl
  private readonly inputs: ReadonlyMap<string, Input>
  /** Why the task was cut short. It stands even if user code catches what was thrown. */
  private interruption: Reply | undefined

  constructor(
    private readonly request: Request,
    private readonly classes: Classes
  ) {
    this.control = new TaskControl(request.control)
    this.inputs = new Map(request.inputs.map((input) => [`${input.stage}/${input.index}`, input]))
  }

  async run(program: Program, task: Task): Promise<Reply> {
    const { budget, tempDir } = this.request
    const checkStopped = (): void => this.checkStopped()
    const outlet = outletFor(this.request, { program, classes: this.classes, control: this.control, checkStopped })
    const scratch = openScratch(tempDir, this.classes)
    const environment: TaskEnvironment = {
      host: { ...host, processes: processHostWith(checkStopped) },
      budget,
      read: (block) => this.read(block),
      write: outlet.write,
      spill: (page) => (checkStopped(), scratch.spill(page))
    }
    try {
      await runTaskAsync(outlet.program, task, environment).finally(outlet.flush)
      return this.interruption ?? { _tag: 'Done', segment: outlet.finish() }
    } catch (thrown) {
      if (this.interruption !== undefined) return this.interruption
      throw blame(thrown, program.output.operator.name, task.slice.partition)
    } finally {
      scratch.close()
    }
  }

  private *read({ stage, index }: BlockRef): Iterable<Page> {
    const { block, parts } = this.inputs.get(`${stage}/${index}`) as Input
    for (const [partition, segment] of parts) {
      for (const bytes of pagesOf(segment, block, this.request.file)) {
        this.checkStopped()
        if (bytes === undefined) {
          this.interrupt({ _tag: 'Damaged', origins: [{ stage, partition }, ...damageIn(this.request)] })
        }
        yield decodePage(bytes, this.classes)
      }
    }
  }

  private checkStopped(): void {
    if (this.control.isStopped) this.interrupt({ _tag: 'Stopped' })
  }

  /** Unwinds the task, so that its sources close. */
  private interrupt(reply: Reply): never {
    this.interruption ??= reply
    throw new Error('The task was interrupted')
  }
}

export const attemptTask = async (request: Request, receiver: Receiver): Promise<Reply> => {
  try {
    receiver.trim(request.budget, request.program)
    const program = receiver.program(request.programId, request.program)
    return await new Attempt(request, receiver.classes).run(program, receiver.task(program, request.task))
  } catch (thrown) {
    return { _tag: 'Failed', failure: encodeFailure(blame(thrown, request.operator), receiver.classes) }
  }
}
