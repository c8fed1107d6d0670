/**
 * Shared memory is freed only once each thread that has seen it has collected its garbage. V8 does not count it, so a
 * thread with a small heap would put that off while gigabytes pile up.
 */

const MEGABYTE = 2 ** 20

/** A collection is asked for when this much has been dropped, and at least half as much as is still held. */
const LEAST_BYTES = 48 * MEGABYTE

/** Or after this many stages. A full collection also gives back a young generation that has grown over many jobs. */
const MOST_STAGES = 128

/** Counts what a store has dropped. */
export class Dropped {
  private bytes = 0
  private stages = 0

  /** Whether a collection is due. It then counts from nothing again. */
  add(bytes: number, bytesHeld: number): boolean {
    this.bytes += bytes
    if (this.bytes < Math.max(LEAST_BYTES, bytesHeld / 2) && ++this.stages < MOST_STAGES) return false
    this.bytes = this.stages = 0
    return true
  }
}

/** V8 starts a collection when memory outside its heap has grown by 64 MB. */
const EXTERNAL_BYTES = 80 * MEGABYTE

/** For the driver, whose heap is the application's: it must not be stopped. Untouched pages take no memory. */
export const startCollecting = (): void => {
  new ArrayBuffer(EXTERNAL_BYTES)
}

/** A worker that holds large broadcasts spends no more than this share of its time on such collections. */
const MOST_TIME = 1 / 20

let notBefore = 0

/** For a worker, between its tasks. */
export const collectGarbage = (): void => {
  const started = performance.now()
  if (started < notBefore) return
  try {
    const session = new (process.getBuiltinModule('node:inspector').Session)()
    session.connect()
    session.post('HeapProfiler.collectGarbage', () => {
      notBefore = started + (performance.now() - started) / MOST_TIME
      setImmediate(() => session.disconnect())
    })
  } catch {
    startCollecting()
  }
}
