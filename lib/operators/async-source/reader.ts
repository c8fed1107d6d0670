/** Pulls an async source into a store, no further than someone has asked for. */
import { asUnread } from '../../algebra/elements.js'
import { type ClosableIterator, closableIteratorOf } from '../shared/async-iterables.js'
import type { PageStore, Split } from './pages.js'

const PAGE_BYTES = 256 * 1024
const MOST_ELEMENTS_PER_PAGE = 2048
/** A source that never really waits would keep timers from firing. */
const TURN_MS = 20
/** A generator closes only once the element that it is working on is ready, which can be never. */
const CLOSING_MS = 500

/** Settles with `promise`, or after some time. */
const atMost = (milliseconds: number, promise: Promise<unknown>): Promise<void> =>
  new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds)
    const settle = (): void => {
      clearTimeout(timer)
      resolve()
    }
    promise.then(settle, settle)
  })

export class SourceReader {
  /** The runs that are waiting for elements. */
  waiting = 0
  isDone = false
  private isClosed = false
  private cursor: ClosableIterator<unknown> | undefined
  private failure: { readonly thrown: unknown } | undefined
  private pulling: Promise<void> | undefined
  private wanted = 0
  private tail: Array<unknown> = []
  private pageLength = 1

  constructor(
    private readonly open: () => unknown,
    private readonly store: PageStore
  ) {}

  get length(): number {
    return this.store.length + this.tail.length
  }

  /** Reads toward `most` elements in all. A slow source is not waited for once there are `least`. */
  async fill(least: number, most: number): Promise<void> {
    this.wanted = Math.max(this.wanted, most)
    do {
      this.pulling ??= this.pull().finally(() => (this.pulling = undefined))
      await (least === Infinity ? this.pulling : atMost(TURN_MS, this.pulling))
      if (this.failure !== undefined) throw this.failure.thrown
    } while (this.length < least && !this.isDone && !this.isClosed)
  }

  split(from: number, to: number): Split {
    this.flush()
    return this.store.split(from, to)
  }

  async close(): Promise<void> {
    this.isClosed = true
    try {
      this.store.remove()
    } finally {
      if (this.cursor !== undefined && !this.isDone) await atMost(CLOSING_MS, this.cursor.close())
    }
  }

  private async pull(): Promise<void> {
    try {
      const cursor = (this.cursor ??= closableIteratorOf(asUnread(await this.open())))
      if (this.isClosed) await cursor.close()
      for (let turn = Date.now() + TURN_MS; this.length < this.wanted && !this.isDone && !this.isClosed;) {
        const next = await cursor.next()
        if (next.done === true) this.isDone = true
        else if (this.tail.push(next.value) >= this.pageLength) this.flush()
        if (Date.now() < turn) continue
        await new Promise((resolve) => setTimeout(resolve))
        turn = Date.now() + TURN_MS
      }
    } catch (thrown) {
      this.failure = { thrown }
    }
  }

  /** The size of an element is known only once it is encoded, so each page tells how long the next may be. */
  private flush(): void {
    const { tail } = this
    if (tail.length === 0 || this.isClosed) return
    this.tail = []
    const fitting = Math.ceil((tail.length * PAGE_BYTES) / (this.store.append(tail) ?? 1))
    this.pageLength = Math.min(fitting, 2 * this.pageLength, MOST_ELEMENTS_PER_PAGE)
  }
}
