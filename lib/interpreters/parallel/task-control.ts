const STOPPED = 0
/** Pages that have been sent and not yet taken. */
const WAITING = 1

/** How far a streaming task runs ahead of its reader, in pages. */
const SLACK = 2

/** Lets the driver stop a running task, or hold back a streaming one. It is shared memory, because a busy thread reads no messages. */
export class TaskControl {
  constructor(readonly memory: Int32Array = new Int32Array(new SharedArrayBuffer(8))) {}

  get isStopped(): boolean {
    return Atomics.load(this.memory, STOPPED) === 1
  }

  get isReaderIdle(): boolean {
    return Atomics.load(this.memory, WAITING) <= 0
  }

  stop(): void {
    Atomics.store(this.memory, STOPPED, 1)
    Atomics.store(this.memory, WAITING, 0)
    Atomics.notify(this.memory, WAITING)
  }

  /** For the driver: the reader is done with a page. */
  taken(): void {
    Atomics.sub(this.memory, WAITING, 1)
    Atomics.notify(this.memory, WAITING)
  }

  /** For the worker: blocks until it may send another page, and counts that page. */
  awaitTurn(): void {
    for (;;) {
      const waiting = Atomics.load(this.memory, WAITING)
      if (waiting < SLACK || this.isStopped) break
      Atomics.wait(this.memory, WAITING, waiting)
    }
    Atomics.add(this.memory, WAITING, 1)
  }
}
