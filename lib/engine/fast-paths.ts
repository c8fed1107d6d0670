/** The engine's rewrites and short cuts. None may change a result, so the laws run with each on and off. */
export interface FastPaths {
  /** Compiles a run of steps and its sink into one loop. */
  readonly generatedLoops: boolean
  /** Compiles a merge sort around the user's ordering, or sorts integers by radix under `N.Ord`. */
  readonly generatedSort: boolean
  /** Loops over arrays, ranges and batches by index, with no iterator. */
  readonly indexedSources: boolean
  /** Hands a page on whole when no step touches it. */
  readonly pagePassing: boolean
  /** Treats nested unions as one. */
  readonly flatUnions: boolean
  /** Stops a task when `take` has enough. */
  readonly earlyStop: boolean
}

export const allFastPaths: FastPaths = {
  generatedLoops: true,
  generatedSort: true,
  indexedSources: true,
  pagePassing: true,
  flatUnions: true,
  earlyStop: true
}
