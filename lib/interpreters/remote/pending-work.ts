/** Work that tasks started and did not await. It would be lost when a thread ends, or blocks on its pipe to Spark. */

/** Timers and connections may never end, so a worker waits for them only this long. */
const PATIENCE_MS = 1000
const POLL_MS = 2

/** Node's names for requests to the system, such as a write to a file. Each ends by itself. */
const REQUEST = /Req|^(Simple)?(Write|Shutdown)Wrap$|^ConnectWrap$/

/**
 * Waits until the event loop holds no more than it did `before`, as from `process.getActiveResourcesInfo`. Gives the
 * kinds of resource that it gave up on.
 */
export const awaitPendingWork = (before: ReadonlyArray<string>): Promise<ReadonlyArray<string>> =>
  new Promise((resolve) => {
    let idlePolls = 0
    const finish = (lingering: ReadonlyArray<string>): void => {
      clearInterval(timer)
      process.off('beforeExit', onEmpty)
      resolve(lingering)
    }
    const onEmpty = (): void => finish([])
    const timer = setInterval(() => {
      const resources = process.getActiveResourcesInfo()
      // A request stops the clock, and does not set it back: a timer may start requests for ever.
      if (resources.some((name) => REQUEST.test(name))) return
      if (resources.length > before.length) {
        if (++idlePolls > PATIENCE_MS / POLL_MS) finish([...new Set(resources)])
      }
      // Work such as compression is not listed. Where the loop can run empty, only that shows its end.
      else if (before.length > 0) finish([])
    }, POLL_MS).unref()
    process.once('beforeExit', onEmpty)
    // Node emits that event only after the loop has had something to do.
    setImmediate(() => undefined)
  })

export const pendingWorkWarning = (resources: ReadonlyArray<string>): string =>
  `a task ended with work still pending${resources.length > 0 ? ` (${resources.join(', ')})` : ''}, which may never ` +
  'be done. Await what a task starts, with foreachPartitionAsync or mapAsync. Close or unref a timer or a connection ' +
  'that is idle.'
