/** Where a worker puts the records of a batch of tasks. */
import type { MessagePort } from 'node:worker_threads'
import type { BlockIndex, Program, ElementStep } from '../../../engine/contract.js'
import { pageBytes, PageWriter } from '../../../engine/memory/pages.js'
import type { Meter } from '../../../engine/metrics.js'
import { type Classes, encodePage } from '../../../serialization/index.js'
import type { Page } from '../../../serialization/page.js'
import type { BatchRequest, ResultPage, WorkerMessage } from '../protocol.js'
import { type Segment, SegmentWriter } from '../segment.js'
import type { TaskControl } from '../task-control.js'

export type Post = (message: WorkerMessage, transfer?: ReadonlyArray<ArrayBuffer | MessagePort>) => void

export interface BatchOutput {
  /** Outside a shuffle, the block is the partition of the task. */
  readonly write: (blocks: number | BlockIndex, page: Page, bytes: number) => void
  /** The program to run in place of the stage's own. */
  readonly adapt?: (program: Program) => Program
  /** Called when the tasks end, also by a failure. */
  readonly flush?: () => void
  readonly finish: () => Segment | undefined
}

interface OutputContext {
  readonly classes: Classes
  readonly control: TaskControl
  readonly post: Post
  readonly meter: Meter | undefined
  /** Throws if the driver has stopped the batch. */
  readonly checkStopped: () => void
}

/** Smaller pages wait for others, and are copied into one message. */
const WORTH_A_MESSAGE = 32 * 1024

const collected = ({ classes, post }: OutputContext): BatchOutput => {
  const pages: Array<ResultPage> = []
  let unsent = 0
  return {
    write: (partition, page) => {
      const bytes = encodePage(page, classes)
      pages.push([partition as number, bytes])
      unsent += bytes.length
      if (unsent < WORTH_A_MESSAGE) return
      post({ _tag: 'Pages', pages: pages.splice(0) }, [bytes.buffer])
      unsent = 0
    },
    finish: () => {
      if (pages.length > 0) post({ _tag: 'Pages', pages })
      return undefined
    }
  }
}

/** How long the records of a stream can lie in a worker that is awaiting something. */
const LINGER_MS = 10

/**
 * The engine emits only full pages, and a slow source might never fill one. So a last step takes each record as it
 * comes: it goes out at once if the reader is idle, and else joins the next page.
 */
const streamed = (
  { classes, control, post, checkStopped, meter }: OutputContext,
  skip: number,
  budget: number
): BatchOutput => {
  const send = (page: Page): void => {
    const bytes = encodePage(page, classes)
    control.awaitTurn()
    if (!control.isStopped) post({ _tag: 'Pages', pages: [[0, bytes]] }, [bytes.buffer])
  }
  const writer = new PageWriter(pageBytes(budget), (page, bytes) => send(meter?.wrote(page, bytes) ?? page))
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
  return {
    adapt: (program) => {
      const last: ElementStep = { _tag: 'Filter', operator: program.output.operator, f: take }
      return { ...program, pipe: { ...program.pipe, steps: [...program.pipe.steps, last] } }
    },
    write: (_, page) => send(page),
    flush: () => {
      clearInterval(timer)
      writer.flush()
      checkStopped()
    },
    finish: rethrow
  }
}

export const outputFor = ({ destination, budget }: BatchRequest, context: OutputContext): BatchOutput => {
  switch (destination._tag) {
    case 'Store': {
      const writer = new SegmentWriter(destination.room, destination.file)
      return {
        write: (blocks, page, bytes) => writer.write(blocks, encodePage(page, context.classes), bytes),
        finish: () => writer.finish()
      }
    }
    case 'Collect':
      return collected(context)
    case 'Stream':
      return streamed(context, destination.skip, budget)
  }
}
