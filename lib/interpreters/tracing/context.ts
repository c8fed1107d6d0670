import type { Host } from '../../algebra/host.js'
import type { TaskContext } from '../../algebra/node.js'
import type { Placed } from '../../algebra/placement.js'
import type { Item } from './lineage.js'
import type { JobLog } from './logs.js'
import type { PurityCheck } from './purity.js'
import type { Trampoline, Stream } from './streams.js'

/** Items by partition. */
export type Blocks = Map<number, Array<Item>>

/** What outlasts a job. */
export interface Storage {
  /** The finished partitions of caches and shuffles. */
  readonly finished: Map<Placed, Blocks>
  /** What each side of a shuffle has sent to the partitions that are not yet finished. */
  readonly sent: Map<Placed, ReadonlyArray<Blocks>>
}

/** What the streams of one job share. */
export interface JobContext {
  readonly host: Host
  readonly report: TaskContext['report']
  readonly onWarning: TaskContext['onWarning']
  readonly storage: Storage
  readonly log: JobLog
  readonly trampoline: Trampoline
  readonly purity: PurityCheck
  /** Under strict evaluation, the partitions of the steps that this job has finished. */
  readonly evaluated: Map<Placed, ReadonlyArray<ReadonlyArray<Item>>>
  /** Begins a partition, as an input of `reader`. */
  readonly open: (reader: Stream, node: Placed, partition: number) => Stream
}
