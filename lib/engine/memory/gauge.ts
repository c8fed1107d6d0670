/** Says when a buffer is full: by an estimate of its size, and by the real heap, which shows what estimates miss. */

const MB = 2 ** 20
/** The limit that V8 reports includes its young generation, where nothing can stay. */
const YOUNG_GENERATION = 96 * MB
/** Below this share of the limit, the estimates alone decide. */
const SAFE_SHARE = 0.6
const MS_BETWEEN_READINGS = 2

interface Heap {
  /** Garbage counts too. */
  readonly used: number
  readonly limit: number
}

const unknownHeap: Heap = { used: 0, limit: Infinity }

export const readHeap = (): Heap => {
  const v8 = (globalThis as Partial<typeof globalThis>).process?.getBuiltinModule('node:v8')
  if (v8 === undefined || 'Bun' in globalThis) return unknownHeap
  const { used_heap_size: all, heap_size_limit: whole } = v8.getHeapStatistics()
  const limit = Math.max(whole - YOUNG_GENERATION, whole / 3)
  if (all < SAFE_SHARE * limit) return { used: all, limit }
  const young = v8.getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')
  return { used: all - (young?.space_used_size ?? 0), limit }
}

let latest = unknownHeap
let readAt = 0

const heap = (): Heap => {
  const now = Date.now()
  if (Math.abs(now - readAt) >= MS_BETWEEN_READINGS) [latest, readAt] = [readHeap(), now]
  return latest
}

const LONGEST_INTERVAL = 4096
const LONGEST_STEADY_INTERVAL = 65_536
/** The heap is looked at this often, so that a few large records after many small ones do not fill it. */
export const RECORDS_BETWEEN_LOOKS = 64

/** How many more records a buffer can take before its size has to be estimated again. */
export const nextInterval = (records: number, bytes: number, budget: number): number =>
  Math.max(1, Math.min(LONGEST_INTERVAL, records, Math.floor(((budget - bytes) * records) / bytes) || 1)) | 0

export class Gauge {
  private due = 1
  private estimate = 0
  /** The least that the heap has held since the buffer was empty. */
  private lowest = Infinity

  constructor(private readonly budget: number) {}

  /** Whether a buffer that has taken so many records has to be emptied. It then counts from nothing again. */
  isFull(records: number, buffer: { readonly bytes: () => number }): boolean {
    let full = this.isHeapFilling()
    if (!full && records >= this.due) {
      const bytes = buffer.bytes()
      // A table whose keys have all been seen stays the same size, and is estimated ever more seldom.
      const steady = bytes === this.estimate ? Math.min(records >> 1, LONGEST_STEADY_INTERVAL) : 0
      this.due = records + Math.max(steady, nextInterval(records, bytes, this.budget))
      this.estimate = bytes
      full = bytes > this.budget
    }
    if (full) this.reset(records)
    return full
  }

  /** A page can hold any amount, and much of it outside the heap, so the next `isFull` estimates. */
  tookPage(): void {
    this.due = 0
  }

  /** How many more records may come before `isFull` is asked again. */
  countdown(records: number): number {
    return Math.max(1, Math.min(RECORDS_BETWEEN_LOOKS, this.due - records))
  }

  /**
   * Whether the heap is nearly full, and has grown by much of what is left since the buffer was empty. The growth
   * matters because garbage, or what the application itself holds, would otherwise empty the buffer again and again.
   */
  isHeapFilling(): boolean {
    const { used, limit } = heap()
    if (used < this.lowest) this.lowest = used
    return used > SAFE_SHARE * limit && used - this.lowest > Math.max((limit - used) / 4, limit / 64)
  }

  /** The next records are taken to be like the last, so the first estimate comes when it is half as full. */
  reset(records = 0): void {
    this.due = Math.max(1, Math.min(LONGEST_INTERVAL, records >> 1) | 0)
    this.lowest = Infinity
  }
}
