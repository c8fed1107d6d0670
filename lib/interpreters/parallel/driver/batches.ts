/** Decides which tasks of a stage go to a worker next, and how many together. It changes no result. */

/** Positions in a list of tasks: from the first, up to the second. */
export type Range = readonly [from: number, to: number]

/** With up to this many tasks for each worker, every task is sent alone. */
const FEW_TASKS = 8

/** A batch should be worth its messages, and short enough for progress to be reported. */
const [SHORTEST_MS, LONGEST_MS] = [10, 500]

/** A task that has more than its share of a few tasks could finish long after the others, if it started late. */
const largeFirst = (sizes: ReadonlyArray<number>, workers: number): ReadonlyArray<Range> => {
  const share = sizes.reduce((total, size) => total + size, 0) / (FEW_TASKS * workers)
  const large = [...sizes.keys()].filter((at) => sizes[at] > share)
  const gaps = [...large, sizes.length].map((to, i): Range => [i === 0 ? 0 : large[i - 1] + 1, to])
  return [
    ...large.toSorted((a, b) => sizes[b] - sizes[a]).map((at): Range => [at, at + 1]),
    ...gaps.filter(([from, to]) => from < to)
  ]
}

export class BatchQueue {
  private readonly ranges: Array<Range>
  private readonly sendsBatches: boolean
  private waiting: number
  private tasksPerMs = 0

  /** `sizes` has the bytes that each task reads, or 0 where that is unknown. */
  constructor(
    sizes: ReadonlyArray<number>,
    private readonly workers: number,
    mayBatch: boolean
  ) {
    this.ranges = [...largeFirst(sizes, workers)]
    this.waiting = sizes.length
    this.sendsBatches = mayBatch && sizes.length > FEW_TASKS * workers
  }

  take(): Range | undefined {
    const range = this.ranges.shift()
    if (range === undefined) return undefined
    const [from, end] = range
    const to = Math.min(from + this.batchLength(), end)
    if (to < end) this.ranges.unshift([to, end])
    this.waiting -= to - from
    return [from, to]
  }

  /** The first `tasks` of a batch are done. The others come next. */
  finished([from, to]: Range, tasks: number, milliseconds: number): void {
    this.tasksPerMs = tasks / Math.max(milliseconds, 0.01)
    this.waiting += to - from - tasks
    if (from + tasks < to) this.ranges.unshift([from + tasks, to])
  }

  /** Batches shrink toward the end, so that the workers finish together. */
  private batchLength(): number {
    if (!this.sendsBatches) return 1
    const share = this.waiting / (2 * this.workers)
    return Math.max(
      1,
      Math.floor(Math.min(Math.max(share, SHORTEST_MS * this.tasksPerMs), LONGEST_MS * this.tasksPerMs))
    )
  }
}
