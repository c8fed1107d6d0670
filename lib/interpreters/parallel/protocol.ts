/** What the driver and a worker thread say to each other. Anything large is in shared memory, and is never copied. */
import type { Operator } from '../../algebra/node.js'
import type { Metrics } from '../../engine/metrics.js'
import type { Packed, PackedTask } from '../remote/receiving.js'
import type { BlockFile } from '../../io/block-file.js'
import type { Connection } from '../../io/remote/ports.js'
import type { Segment } from './segment.js'

/** What some tasks read of one stage. The segments of a shuffle are in the order of their partitions. */
export interface Input {
  readonly stage: number
  readonly file: BlockFile | undefined
  readonly segments: ReadonlyArray<Segment>
}

/** A segment, by its place in the inputs of a request. */
export type SegmentRef = readonly [input: number, segment: number]

export type Destination =
  /** Blocks for later stages: up to `room` bytes in memory, and the rest in the file. */
  | { readonly _tag: 'Store'; readonly room: number; readonly file: BlockFile }
  /** Pages for the driver. */
  | { readonly _tag: 'Collect' }
  /** Pages for the driver, no faster than it takes them, from record `skip` on. */
  | { readonly _tag: 'Stream'; readonly skip: number }

/** A batch of tasks of one stage. */
export interface BatchRequest {
  /** Takes the blame if a task cannot be unpacked. */
  readonly operator: Operator
  readonly programId: number
  readonly program: Packed
  readonly tasks: ReadonlyArray<PackedTask>
  readonly inputs: ReadonlyArray<Input>
  readonly destination: Destination
  readonly tempDir: string | undefined
  readonly budget: number
  /** Whether the reply has to have `metrics`. */
  readonly measures: boolean
  /** The memory of a `TaskControl`. */
  readonly control: Int32Array
}

/** The first `tasks` of a batch have succeeded. A worker leaves the rest when they take longer than was expected. */
export interface Done {
  readonly _tag: 'Done'
  readonly tasks: number
  readonly milliseconds: number
  readonly segment?: Segment
  readonly observations?: ReadonlyArray<Uint8Array>
  readonly metrics?: Metrics
  readonly warnings?: ReadonlyArray<string>
}

export type Reply =
  | Done
  | { readonly _tag: 'Failed'; readonly failure: Uint8Array }
  /** Some input is missing or corrupt. */
  | { readonly _tag: 'Damaged'; readonly segments: ReadonlyArray<SegmentRef> }
  | { readonly _tag: 'Stopped' }

export type ResultPage = readonly [partition: number, bytes: Uint8Array]

/** `'exit'` asks a worker to end once the work that its tasks started is done, and `'collect'` to collect garbage. */
export type DriverMessage = BatchRequest | 'exit' | 'collect'

export type WorkerMessage =
  | Reply
  | { readonly _tag: 'Pages'; readonly pages: ReadonlyArray<ResultPage> }
  /** The batch under way needs S3 or the web. */
  | ({ readonly _tag: 'Files' } & Connection)
  | { readonly _tag: 'Print'; readonly stream: 'stdout' | 'stderr'; readonly bytes: Uint8Array | string }
  /** It has been asked to exit, and these kinds of resource still keep it alive. */
  | { readonly _tag: 'Lingering'; readonly resources: ReadonlyArray<string> }
