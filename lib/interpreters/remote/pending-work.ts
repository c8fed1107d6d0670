/** Work that tasks started and did not await, when their worker is about to end. */

/** Timers and connections may never end, so a worker waits for them only this long. */
const PATIENCE_MS = 1000

/** Node's names for requests to the system, such as a write to a file. Each ends by itself. */
export const REQUEST = /Req|^(Simple)?(Write|Shutdown)Wrap$|^ConnectWrap$/

/** Calls back whenever something has kept the event loop alive for a while, and no request is under way. */
export const watchPendingWork = (onLingering: (resources: ReadonlyArray<string>) => void): void => {
  const check = (): void => {
    const resources = [...new Set(process.getActiveResourcesInfo())]
    if (resources.length > 0 && !resources.some((name) => REQUEST.test(name))) onLingering(resources)
  }
  setInterval(check, PATIENCE_MS).unref()
}

export const PENDING_WORK_ADVICE =
  'Await what a task starts, with foreachPartitionAsync or mapAsync. Close or unref a timer or a connection that is idle.'

export const pendingWorkWarning = (resources: ReadonlyArray<string>): string =>
  `a worker was ended with work still pending${resources.length > 0 ? ` (${resources.join(', ')})` : ''}. ` +
  PENDING_WORK_ADVICE
