import { type Problem, wholeNumberProblem } from '../../../support/arguments.js'
import { type EngineOptions, engineOptionsProblem } from '../../../engine/options.js'
import { defaultMemoryLimit, host } from '../../../io/platform.js'
import { machineMemory } from '../../../io/platform-limits.js'
import { type RemoteOptions, s3Problem } from '../../../io/s3/options.js'
import { MEMORY_SHARES } from '../../options.js'
import { type ShippingOptions, shippingProblem } from '../../remote/options.js'

/** The options of a run or a context on worker threads. */
export interface Options extends EngineOptions, ShippingOptions, RemoteOptions {
  /** How many tasks run at once, each on a thread. The default is the number of cores. */
  readonly workers?: number
  /**
   * About how many bytes of records all threads together hold before they go to disk.
   * The default is half of a heap's limit for each worker, and at most half of the machine's memory.
   */
  readonly memoryLimit?: number
}

export const optionsProblem = (options: Options): Problem =>
  engineOptionsProblem(options) ??
  wholeNumberProblem('workers', options.workers ?? 1, 1) ??
  shippingProblem(options) ??
  s3Problem(options.s3)

/** How the memory limit is divided. */
export interface Resources {
  readonly workers: number
  /** For the blocks of finished tasks. */
  readonly storeBytes: number
  /** For one table or buffer of one task. */
  readonly taskBytes: number
  readonly youngMegabytes: number
}

const MEGABYTE = 2 ** 20
/** Twice as much would save up to 2% of a job's time, for up to 30 MB more in each worker. */
const [LEAST_YOUNG_MB, MOST_YOUNG_MB] = [24, 48]

export const resourcesFor = ({ workers = host.cores, memoryLimit }: Options): Resources => {
  const perHeap = defaultMemoryLimit()
  const share = (memoryLimit ?? Math.min(perHeap * workers, machineMemory() / 2)) / MEMORY_SHARES
  return {
    workers,
    storeBytes: share,
    taskBytes: Math.min(share / workers, perHeap / MEMORY_SHARES),
    // Most records die young, and a page that is being filled is copied at each minor collection.
    youngMegabytes: Math.min(Math.max(Math.floor(share / workers / MEGABYTE), LEAST_YOUNG_MB), MOST_YOUNG_MB)
  }
}
