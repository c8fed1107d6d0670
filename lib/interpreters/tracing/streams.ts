/** Partitions as coroutines. One loop resumes them all, so the length of a plan costs no stack. */
import { blame, type Failure } from '../../algebra/error.js'
import type { Placed } from '../../algebra/placement.js'
import type { Item } from './lineage.js'
import type { PartitionLog } from './logs.js'
import type { PurityCheck } from './purity.js'

/** Yields an `Item` to emit it. Yields a `Stream` to get its next item back, or `undefined` at its end. */
export type Coroutine<Result = void> = Generator<Item | Stream, Result, Item | undefined>

/** One computation of one partition of one node. */
export class Stream {
  readonly body: Coroutine
  inputs: ReadonlyArray<Stream> = []
  isOpen = true
  position = 0
  /** False where it does not compute its node's partition, but only sends it on or repeats it. */
  computes = true
  /** The record to name in the error if the body throws. */
  current: Item | undefined

  constructor(
    readonly node: Placed,
    readonly partition: number,
    /** The log of the step that it works for. It writes records there only if it gives that step's result. */
    readonly log: PartitionLog | undefined,
    readonly isResult: boolean,
    start: (self: Stream) => Coroutine
  ) {
    this.body = start(this)
  }

  /** Makes an input its own: closing this stream closes that one. */
  adopt(input: Stream): Stream {
    this.inputs = [...this.inputs.filter(({ isOpen }) => isOpen), input]
    return input
  }
}

export function* each(items: Iterable<Item>): Coroutine {
  for (const item of items) yield item
}

export function* drain(input: Stream): Coroutine<Array<Item>> {
  const items: Array<Item> = []
  for (let item = yield input; item !== undefined; item = yield input) items.push(item)
  return items
}

export interface Fault {
  readonly stream: Stream
  readonly failure: Failure
}

/** Runs the streams of one job. Its first fault is final, even if user code catches it on the way. */
export class Trampoline {
  fault: Fault | undefined
  /** How many pulls are on the JavaScript stack: one more inside each function that reads a whole partition. */
  nesting = 0

  constructor(private readonly purity: PurityCheck) {}

  pull(root: Stream): Item | undefined {
    const waiting: Array<Stream> = []
    let stream: Stream | undefined = root
    let item: Item | undefined
    this.nesting++
    while (stream !== undefined && this.fault === undefined) {
      try {
        const next: IteratorResult<Item | Stream, void> | undefined = stream.isOpen ? stream.body.next(item) : undefined
        item = undefined
        if (next?.value instanceof Stream) {
          waiting.push(stream)
          stream = next.value
          continue
        }
        if (next?.done === false) item = this.pass(stream, next.value)
        else if (next !== undefined) this.finish(stream)
        stream = waiting.pop()
      } catch (thrown) {
        this.fail(stream as Stream, thrown)
      }
    }
    this.nesting--
    this.check()
    return item
  }

  /** Closes a stream and all that it reads, consumers first. */
  close(root: Stream): void {
    const open = [root]
    for (let stream = open.pop(); stream !== undefined; stream = open.pop()) {
      if (!stream.isOpen) continue
      stream.isOpen = false
      try {
        stream.body.return()
      } catch (thrown) {
        this.fail(stream, thrown)
      }
      for (const input of stream.inputs) open.push(input)
    }
  }

  check(): void {
    if (this.fault !== undefined) throw this.fault.failure
  }

  private pass(stream: Stream, item: Item): Item {
    const { log, isResult, node, partition } = stream
    const position = stream.position++
    if (stream.computes) this.purity.emitted(node, partition, position, item.value, isResult)
    return isResult && log !== undefined ? log.pass(item, position, node) : item
  }

  private finish(stream: Stream): void {
    if (stream.computes) this.purity.ended(stream.node, stream.partition, stream.position)
    if (stream.isResult && stream.log !== undefined) stream.log.status = 'computed'
    this.close(stream)
  }

  private fail(stream: Stream, thrown: unknown): void {
    if (this.fault !== undefined) return
    this.fault = { stream, failure: blame(thrown, stream.node.operator, stream.partition) }
    if (stream.log !== undefined) stream.log.status = 'failed'
  }
}
