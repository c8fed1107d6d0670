/** What the driver and a worker thread say to each other. Anything large is in shared memory, and is never copied. */
import type { MessagePort } from 'node:worker_threads'
import type { Packed, PackedTask } from '../remote/receiving.js'
import type { BlockFile } from './block-file.js'
import type { Segment } from './segment.js'

/** The output of one task. */
export interface Origin {
  readonly stage: number
  readonly partition: number
}

/** A block, as the parts that tasks wrote of it, in order. */
export interface Input {
  readonly stage: number
  readonly index: number
  /** The number of the block within each segment. */
  readonly block: number
  readonly parts: ReadonlyArray<readonly [partition: number, segment: Segment]>
}

export type Destination =
  /** Blocks for later stages: up to `room` bytes in memory, and the rest in the file. */
  | { readonly _tag: 'Store'; readonly room: number }
  /** Pages for the driver. */
  | { readonly _tag: 'Collect'; readonly port: MessagePort }
  /** Pages for the driver, no faster than it takes them, from record `skip` on. */
  | { readonly _tag: 'Stream'; readonly port: MessagePort; readonly skip: number }

export interface Request {
  /** Takes the blame if the task cannot be unpacked. */
  readonly operator: string
  readonly programId: number
  readonly program: Packed
  readonly task: PackedTask
  readonly inputs: ReadonlyArray<Input>
  readonly destination: Destination
  readonly file: BlockFile
  readonly tempDir: string | undefined
  readonly budget: number
  /** The memory of a `TaskControl`. */
  readonly control: Int32Array
}

export type Reply =
  | { readonly _tag: 'Done'; readonly segment: Segment | undefined }
  | { readonly _tag: 'Failed'; readonly failure: Uint8Array }
  /** Some input is missing or corrupt. */
  | { readonly _tag: 'Damaged'; readonly origins: ReadonlyArray<Origin> }
  | { readonly _tag: 'Stopped' }
