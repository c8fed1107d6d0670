/** The worker threads of a context. */
import { startCollecting } from '../garbage.js'
import type { BatchRequest } from '../protocol.js'
import { type BatchListeners, type Outcome, Thread, type ThreadOptions } from './thread.js'

/** Starts threads as they are needed, and lends each to one batch of tasks at a time. */
export class Threads {
  private readonly all = new Set<Thread>()
  private readonly idle: Array<Thread> = []
  private readonly waiting = new Set<() => void>()
  private turnsTaken = 0

  constructor(
    readonly size: number,
    private readonly options: ThreadOptions
  ) {}

  /** Starts threads ahead of their tasks. */
  warmUp(count: number): void {
    while (this.all.size < Math.min(count, this.size)) this.idle.unshift(this.start())
  }

  /** Runs at most `size` pieces of work at once, in the order of asking. Gives `undefined` if `signal` fires first. */
  async inTurn<A>(signal: AbortSignal, work: () => Promise<A>): Promise<A | undefined> {
    if (this.turnsTaken < this.size) this.turnsTaken++
    else if (!(await this.turn(signal))) return undefined
    try {
      return await work()
    } finally {
      const [next] = this.waiting
      if (this.waiting.delete(next)) next()
      else this.turnsTaken--
    }
  }

  async run(request: BatchRequest, signal: AbortSignal, listeners: BatchListeners): Promise<Outcome> {
    const thread = this.idleThread() ?? this.start()
    const outcome = await thread.run(request, signal, listeners)
    if (thread.isAlive && this.idle.length < this.size) {
      this.idle.push(thread)
    } else {
      await thread.close(signal)
      this.all.delete(thread)
    }
    return outcome
  }

  /** Frees the shared memory that no thread refers to any more. */
  collectGarbage(): void {
    for (const thread of this.all) thread.collectGarbage()
    startCollecting()
  }

  async close(signal?: AbortSignal): Promise<void> {
    await Promise.all(Array.from(this.all, (thread) => thread.close(signal)))
  }

  private turn(signal: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const giveUp = (): void => {
        this.waiting.delete(proceed)
        resolve(false)
      }
      const proceed = (): void => {
        signal.removeEventListener('abort', giveUp)
        resolve(true)
      }
      if (signal.aborted) {
        resolve(false)
        return
      }
      signal.addEventListener('abort', giveUp)
      this.waiting.add(proceed)
    })
  }

  private idleThread(): Thread | undefined {
    let thread = this.idle.pop()
    for (; thread?.isAlive === false; thread = this.idle.pop()) this.all.delete(thread)
    return thread
  }

  private start(): Thread {
    const thread = new Thread(this.options)
    this.all.add(thread)
    return thread
  }
}
