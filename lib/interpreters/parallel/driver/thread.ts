/** One worker thread, seen from the driver. */
import { SHARE_ENV, Worker } from 'node:worker_threads'
import { messageOf } from '../../../algebra/error.js'
import type { Connection } from '../../../io/remote/ports.js'
import { pendingWorkWarning } from '../../remote/pending-work.js'
import { print } from '../../remote/printing.js'
import { threadEntry } from '../../remote/worker-file.js'
import type { DriverMessage, Reply, BatchRequest, ResultPage, WorkerMessage } from '../protocol.js'
import { TaskControl } from '../task-control.js'

export type Outcome = Reply | { readonly _tag: 'Died'; readonly cause: unknown }

export type PagesListener = (pages: ReadonlyArray<ResultPage>) => void

export interface BatchListeners {
  readonly onPages?: PagesListener
  /** Gives the way to hang up. */
  readonly onFiles: (connection: Connection) => () => void
}

export interface ThreadOptions {
  readonly youngMegabytes: number
  readonly onWarning: (message: string) => void
}

/** How long a stopped task has to unwind by itself, before its thread is ended. */
const GRACE_MS = 250

/** How long a thread that is still writing files or computing may take to exit. */
const LONGEST_EXIT_MS = 60_000

/** A flag whose value is in the next argument is left out, with that argument. */
const PROFILER_FLAG = /^--(cpu|heap)-prof($|-(dir|interval)=)/

export class Thread {
  isAlive = true
  private readonly worker: Worker
  private readonly exited: Promise<void>
  private running: (BatchListeners & { readonly settle: (outcome: Outcome) => void }) | undefined
  private hangUp: (() => void) | undefined
  private hasRun = false
  private error: { readonly cause: unknown } | undefined

  constructor(private readonly options: ThreadOptions) {
    const [entry, isCode] = threadEntry()
    this.worker = new Worker(entry, {
      eval: isCode,
      // The driver's loaders would only slow the start: the worker is plain JavaScript.
      execArgv: process.execArgv.filter((flag) => PROFILER_FLAG.test(flag)),
      env: SHARE_ENV,
      // Output comes as messages. A pipe from the worker would also make EPIPE fatal for the driver's own console.
      stdout: true,
      stderr: true,
      resourceLimits: { maxYoungGenerationSizeMb: options.youngMegabytes }
    })
    this.worker.on('message', (message: WorkerMessage) => this.receive(message))
    this.worker.on('error', (cause) => ([this.isAlive, this.error] = [false, { cause }]))
    this.exited = new Promise((resolve) =>
      this.worker.on('exit', (code) => {
        this.onExit(code)
        resolve()
      })
    )
    this.worker.unref()
  }

  /** Settles only when the batch has ceased to run. */
  async run(request: BatchRequest, signal: AbortSignal, listeners: BatchListeners): Promise<Outcome> {
    if (signal.aborted) return { _tag: 'Stopped' }
    let timer: NodeJS.Timeout | undefined
    const stop = (): void => {
      new TaskControl(request.control).stop()
      timer = setTimeout(() => void this.terminate(), GRACE_MS)
    }
    signal.addEventListener('abort', stop)
    try {
      this.send(request)
      this.hasRun = true
      const outcome = await new Promise<Outcome>((settle) => (this.running = { settle, ...listeners }))
      return outcome._tag === 'Died' && timer !== undefined ? { _tag: 'Stopped' } : outcome
    } finally {
      this.hangUp?.()
      this.running = this.hangUp = undefined
      if (this.isAlive) this.worker.unref()
      clearTimeout(timer)
      signal.removeEventListener('abort', stop)
    }
  }

  collectGarbage(): void {
    if (this.isAlive) this.worker.postMessage('collect' satisfies DriverMessage)
  }

  /** Lets the work that tasks have started come to its end, unless `signal` fires. */
  async close(signal?: AbortSignal): Promise<void> {
    if (!this.isAlive || !this.hasRun || signal?.aborted === true) return this.terminate()
    const terminate = (): void => void this.terminate()
    const timer = setTimeout(() => this.abandon([]), LONGEST_EXIT_MS)
    signal?.addEventListener('abort', terminate)
    this.send('exit')
    await this.exited
    clearTimeout(timer)
    signal?.removeEventListener('abort', terminate)
  }

  private send(message: DriverMessage): void {
    this.worker.postMessage(message)
    this.worker.ref()
  }

  private terminate(): Promise<void> {
    this.isAlive = false
    this.worker.ref()
    void this.worker.terminate()
    return this.exited
  }

  private abandon(resources: ReadonlyArray<string>): void {
    if (!this.isAlive) return
    void this.terminate()
    this.options.onWarning(pendingWorkWarning(resources))
  }

  private receive(message: WorkerMessage): void {
    if (message._tag === 'Print') print(message.stream, message.bytes)
    else if (message._tag === 'Pages') this.running?.onPages?.(message.pages)
    else if (message._tag === 'Files') this.hangUp = this.running?.onFiles(message)
    else if (message._tag === 'Lingering') this.abandon(message.resources)
    else this.running?.settle(message)
  }

  private onExit(code: number): void {
    this.isAlive = false
    const { cause } = this.error ?? { cause: new Error(`worker exited with code: ${code}`) }
    if (this.running !== undefined) this.running.settle({ _tag: 'Died', cause })
    else if (this.error !== undefined) this.options.onWarning(`an idle worker died of ${messageOf(cause)}`)
  }
}
