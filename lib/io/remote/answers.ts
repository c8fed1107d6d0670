/** The calls of work on the driver's own thread, which must not wait. What has arrived is kept for its next attempt. */
import { type Answer, notYet, type Range, type Version } from './calls.js'
import type { Fetch, Fetcher } from './pieces.js'
import { newStopper } from './requests.js'
import type { Service } from './service.js'
import { Spool } from './spool.js'

const IN_MEMORY = 64 * 2 ** 20

export class Answers implements Fetcher {
  readonly keepsAll = true
  /** The attempt under way has met an answer that had not come, so nothing that it gives counts. */
  hasMissed = false
  private readonly stopper = newStopper()
  private readonly spool: Spool
  private readonly asked = new Map<string, Answer<unknown>>()
  private readonly pending = new Set<Promise<void>>()
  private readonly next = new Set<Promise<void>>()

  /** `onMiss` is called at the first miss of each attempt. */
  constructor(
    private readonly service: Service,
    private readonly onMiss?: () => void
  ) {
    this.spool = new Spool(IN_MEMORY, service.options.tempDir)
  }

  get signal(): AbortSignal {
    return this.stopper.signal
  }

  answerOf<A>(promise: Promise<A>): Answer<A> & { readonly settled: Promise<void> } {
    let answer: Answer<A> = () => {
      if (!this.hasMissed) this.onMiss?.()
      this.hasMissed = true
      throw notYet
    }
    const failing = (thrown: unknown) => (): never => {
      throw thrown
    }
    const settled: Promise<void> = promise
      .then((value) => () => value, failing)
      .then((known) => {
        answer = known
        this.pending.delete(settled)
        this.next.delete(settled)
      })
    this.pending.add(settled)
    return Object.assign(() => answer(), { settled })
  }

  /** Only the first attempt that asks under a key sends its question. */
  ask<A>(key: string, send: () => Promise<A>): A {
    const answer = this.asked.get(key) ?? this.answerOf(send())
    this.asked.set(key, answer)
    return answer() as A
  }

  fetch(file: Version, range: Range): Fetch {
    const bytes = this.service.call({ signal: this.signal }, ['read', file, range])
    const position = this.answerOf(bytes.then((arrived) => this.spool.append(arrived as Uint8Array)))
    return {
      copyTo: (buffer, offset) => this.spool.copyTo(buffer, position() + offset),
      isNext: () => {
        if (this.pending.has(position.settled)) this.next.add(position.settled)
      }
    }
  }

  /** What to wait for before the work goes on, or after a miss before it starts again. */
  due(): Promise<unknown> | undefined {
    const awaited = this.hasMissed ? this.pending : this.next
    return awaited.size === 0 ? undefined : Promise.all(awaited)
  }

  close(): void {
    this.stopper.abort(notYet)
    this.spool.close()
  }
}
