/** Between tasks a worker blocks on its pipe and its event loop stands still, so what a task has started ends with it. */
import { PENDING_WORK_ADVICE, REQUEST } from '../remote/pending-work.js'

/** Timers and connections may never end, so a task waits for them only this long. */
const TIMEOUT_MILLISECONDS = 1000
const POLL_MILLISECONDS = 2

/**
 * Waits until the event loop holds no more than it did `before` the task, as from `process.getActiveResourcesInfo`.
 * Gives the kinds of resource that it gave up on.
 */
export const settle = (before: ReadonlyArray<string>): Promise<ReadonlyArray<string>> =>
  new Promise((resolve) => {
    let deadline = performance.now() + TIMEOUT_MILLISECONDS
    const finish = (lingering: ReadonlyArray<string>): void => {
      clearInterval(timer)
      process.off('beforeExit', onEmpty)
      resolve(lingering)
    }
    const onEmpty = (): void => finish([])
    const timer = setInterval(() => {
      const resources = process.getActiveResourcesInfo()
      if (resources.some((name) => REQUEST.test(name))) deadline = performance.now() + TIMEOUT_MILLISECONDS
      // Work such as compression is not listed. Where the loop can run empty, only that shows its end.
      else if (before.length > 0 && resources.length <= before.length) finish([])
      else if (resources.length > before.length && performance.now() > deadline) finish([...new Set(resources)])
    }, POLL_MILLISECONDS).unref()
    process.once('beforeExit', onEmpty)
    // Node emits that event only after the loop has had something to do.
    setImmediate(() => undefined)
  })

export const lingeringWarning = (resources: ReadonlyArray<string>): string =>
  `a task ended with work still pending (${resources.join(', ')}), which may never be done. ${PENDING_WORK_ADVICE}`
