/** Where a worker puts the records of a task. */
import type { MessagePort } from 'node:worker_threads'
import { type Classes, encodePage } from '../../../serialization/index.js'
import type { Page } from '../../../serialization/page.js'
import type { Program, Step, TaskEnvironment } from '../../../engine/contract.js'
import { pageBytes, PageWriter } from '../../../engine/pages.js'
import type { TaskControl } from '../task-control.js'
import type { Request } from '../protocol.js'
import { type Segment, SegmentWriter } from '../segment.js'

export interface Outlet {
  readonly program: Program
  readonly write: TaskEnvironment['write']
  /** Called when the task ends, also by a failure. */
  readonly flush?: () => void
  readonly finish: () => Segment | undefined
}

interface Surroundings {
  readonly program: Program
  readonly classes: Classes
  readonly control: TaskControl
  /** Throws if the driver has stopped the task. */
  readonly checkStopped: () => void
}

/** How long the records of a stream can lie in a worker that is awaiting something. */
const LINGER_MS = 10

const post = (port: MessagePort, bytes: Uint8Array<ArrayBuffer>): void => port.postMessage(bytes, [bytes.buffer])

const paged = (
  { program, classes, checkStopped }: Surroundings,
  put: (block: number, bytes: Uint8Array<ArrayBuffer>) => void,
  finish: Outlet['finish']
): Outlet => ({
  program,
  finish,
  write: (block, page) => {
    checkStopped()
    put(block, encodePage(page, classes))
  }
})

/**
 * The engine emits only full pages, and a slow source might never fill one. So a last step takes each record as it
 * comes: it goes out at once if the reader is idle, and else joins the next page.
 */
const streamed = (surroundings: Surroundings, port: MessagePort, skip: number, budget: number): Outlet => {
  const { program, classes, control, checkStopped } = surroundings
  const send = (page: Page): void => {
    const bytes = encodePage(page, classes)
    control.awaitTurn()
    if (!control.isStopped) post(port, bytes)
  }
  const writer = new PageWriter(pageBytes(budget), send)
  let seen = 0
  let failure: { readonly thrown: unknown } | undefined
  const rethrow = (): undefined => {
    if (failure !== undefined) throw failure.thrown
  }
  const take = (record: unknown): boolean => {
    checkStopped()
    rethrow()
    if (seen++ < skip) return false
    writer.add(record)
    if (control.isReaderIdle) writer.flush()
    return false
  }
  const timer = setInterval(() => {
    try {
      if (control.isReaderIdle) writer.flush()
    } catch (thrown) {
      failure ??= { thrown }
    }
  }, LINGER_MS)
  const tap: Step = { _tag: 'Filter', operator: program.output.operator, f: take }
  return {
    program: { ...program, pipe: { ...program.pipe, steps: [...program.pipe.steps, tap] } },
    write: (_, page) => send(page),
    flush: () => {
      clearInterval(timer)
      writer.flush()
      checkStopped()
    },
    finish: rethrow
  }
}

export const outletFor = ({ destination, file, budget }: Request, surroundings: Surroundings): Outlet => {
  switch (destination._tag) {
    case 'Store': {
      const writer = new SegmentWriter(destination.room, file)
      return paged(
        surroundings,
        (block, bytes) => writer.write(block, bytes),
        () => writer.finish()
      )
    }
    case 'Collect':
      return paged(
        surroundings,
        (_, bytes) => post(destination.port, bytes),
        () => undefined
      )
    case 'Stream':
      return streamed(surroundings, destination.port, destination.skip, budget)
  }
}
