/** Shares the calling thread between jobs and the rest of the application. */
import { runAwaiting, type Suspendable } from '../../engine/suspension.js'

/** How long all jobs together run before the event loop gets a turn. */
const TIME_SLICE_MS = 10

/** How long a cancelled job goes on waiting for each promise of the user's, so that its sources can close. */
const GRACE_MS = 250

// Taken now, so that a test's fake timers cannot stop a run.
const { setImmediate } = globalThis as Partial<typeof globalThis>

/** A browser delays a chain of timers by 4 ms each, and a message not at all. */
const afterTurn = (callback: () => void): void => {
  if (setImmediate !== undefined) return void setImmediate(callback)
  const { port1, port2 } = new MessageChannel()
  port1.addEventListener('message', () => {
    port1.close()
    callback()
  })
  port1.start()
  port2.postMessage(undefined)
}

let sliceEnd = 0
const waiting: Array<() => void> = []

/** One job goes on in each turn, so that many jobs at once hold the event loop no longer than one. */
const resumeNext = (): void => {
  sliceEnd = performance.now() + TIME_SLICE_MS
  waiting.shift()?.()
  if (waiting.length > 0) afterTurn(resumeNext)
}

export const turnIfDue = (): Promise<void> | undefined =>
  performance.now() < sliceEnd
    ? undefined
    : new Promise((resume) => {
        if (waiting.push(resume) === 1) afterTurn(resumeNext)
      })

/** Runs work with a turn of the event loop after each time slice. When `signal` fires, its reason is thrown into the work. */
export const runInSlices = async <A>(work: Suspendable<A>, signal: AbortSignal): Promise<A> => {
  let giveUp: ((reason: unknown) => void) | undefined
  let timer: ReturnType<typeof setTimeout> | undefined
  let isUnwinding = false

  const startGrace = (): void => {
    clearTimeout(timer)
    timer = setTimeout(() => giveUp?.(signal.reason), GRACE_MS)
  }
  const throwOnceIfAborted = (): void => {
    if (isUnwinding || !signal.aborted) return
    isUnwinding = true
    throw signal.reason
  }
  const settled = async (promise: PromiseLike<unknown>): Promise<unknown> => {
    if (signal.aborted) startGrace()
    const value = await new Promise((resolve, reject) => {
      giveUp = reject
      promise.then(resolve, reject)
    })
    const turn = turnIfDue()
    if (turn !== undefined) await turn
    throwOnceIfAborted()
    return value
  }
  const wait = (promise: PromiseLike<unknown> | undefined): PromiseLike<unknown> | undefined => {
    if (promise !== undefined) return settled(promise)
    throwOnceIfAborted()
    return turnIfDue()?.then(throwOnceIfAborted)
  }

  signal.addEventListener('abort', startGrace)
  try {
    return await runAwaiting(work, wait)
  } finally {
    signal.removeEventListener('abort', startGrace)
    clearTimeout(timer)
  }
}
