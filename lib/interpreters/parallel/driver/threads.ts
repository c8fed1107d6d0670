/** The worker threads of a context. */
import { createRequire } from 'node:module'
import { SHARE_ENV } from 'node:worker_threads'
import type { Piscina } from 'piscina'
import { Failure, messageOf } from '../../../algebra/error.js'
import { workerFile } from '../../remote/worker-file.js'
import { TaskControl } from '../task-control.js'
import type { Reply, Request } from '../protocol.js'

export type Outcome = Reply | { readonly _tag: 'Died'; readonly cause: unknown }

/** How long a stopped task has to unwind by itself, before its thread is ended. */
const GRACE_MS = 250

/** Piscina starts threads from a file of its own, so it is loaded from beside ours and stays out of any bundle. */
const loadPiscina = (from: string): typeof Piscina => {
  try {
    return (createRequire(from)('piscina') as { readonly Piscina: typeof Piscina }).Piscina
  } catch (cause) {
    const message = `cannot load piscina (${messageOf(cause).split('\n')[0]}). Install the dependencies of rdd-ts.`
    throw new Failure({ _tag: 'Unsupported', message, cause })
  }
}

/** A pool of one. Piscina cannot be told how far to grow at a time, nor be awaited when it ends a single thread. */
class Thread {
  private readonly pool: Piscina<Request, Reply>
  private ending: Promise<void> | undefined

  constructor(youngMegabytes: number) {
    const filename = workerFile('parallel')
    this.pool = new (loadPiscina(filename))({
      filename,
      name: 'serve',
      minThreads: 1,
      maxThreads: 1,
      idleTimeout: Infinity,
      // The event loop keeps turning between tasks, for the sockets and timers of user code.
      atomics: 'disabled',
      recordTiming: false,
      // The driver's loaders would only slow the start: the worker is plain JavaScript.
      execArgv: [],
      env: SHARE_ENV,
      resourceLimits: { maxYoungGenerationSizeMb: youngMegabytes }
    })
    // It has started. If it dies, this pool ends with it.
    this.pool.options.minThreads = 0
    this.pool.on('workerDestroy', () => queueMicrotask(() => void this.end()))
    this.pool.on('error', (error) => process.emitWarning(`an idle worker died of ${messageOf(error)}`, 'RddWarning'))
  }

  get isAlive(): boolean {
    return this.ending === undefined
  }

  /** Settles only when the task has ceased to run. */
  async run(request: Request, signal: AbortSignal): Promise<Outcome> {
    let timer: NodeJS.Timeout | undefined
    const stop = (): void => {
      new TaskControl(request.control).stop()
      timer = setTimeout(() => void this.end(), GRACE_MS)
    }
    if (signal.aborted) return { _tag: 'Stopped' }
    signal.addEventListener('abort', stop)
    try {
      const transferList = 'port' in request.destination ? [request.destination.port] : []
      return await this.pool.run(request, { transferList: transferList as never })
    } catch (cause) {
      await this.end()
      return timer === undefined ? { _tag: 'Died', cause } : { _tag: 'Stopped' }
    } finally {
      clearTimeout(timer)
      signal.removeEventListener('abort', stop)
    }
  }

  end(): Promise<void> {
    return (this.ending ??= this.pool.destroy())
  }
}

/** Starts threads as they are needed, and lends each to one task at a time. */
export class Threads {
  private readonly all = new Set<Thread>()
  private readonly idle: Array<Thread> = []
  private readonly waiting = new Set<() => void>()
  private turnsTaken = 0

  constructor(
    readonly size: number,
    private readonly youngMegabytes: number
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

  async run(request: Request, signal: AbortSignal): Promise<Outcome> {
    const thread = this.idleThread() ?? this.start()
    const outcome = await thread.run(request, signal)
    if (thread.isAlive && this.idle.length < this.size) {
      this.idle.push(thread)
    } else {
      await thread.end()
      this.all.delete(thread)
    }
    return outcome
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.all, (thread) => thread.end()))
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
    const thread = new Thread(this.youngMegabytes)
    this.all.add(thread)
    return thread
  }
}
