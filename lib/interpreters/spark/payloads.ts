/** Programs and tasks as the bytes that Spark carries. Large captured values travel apart, as Spark's broadcasts. */
import { deserialize, serialize } from 'node:v8'
import type { Broadcast } from '../../closures/index.js'
import type { Metrics } from '../../engine/metrics.js'
import type { EngineOptions } from '../../engine/options.js'
import type { Packed, PackedTask } from '../remote/receiving.js'

interface ProgramPayload extends Pick<EngineOptions, 'memoryLimit' | 'tempDir'> {
  readonly program: Packed
  readonly recordDelimiter: string | undefined
  /** Whether each task has to send a `TaskReport`. */
  readonly measures: boolean
}

export interface TaskReport {
  readonly stage: number
  readonly metrics: Metrics
}

/** Sees each broadcast, and gives what takes its place. */
type Swap = (broadcast: Broadcast) => Broadcast

const swapped = ({ bytes, broadcasts, stateless, setup }: Packed, swap: Swap): Packed => ({
  bytes,
  stateless,
  setup,
  broadcasts: broadcasts.map(swap)
})

const inProgram = (payload: ProgramPayload, swap: Swap): ProgramPayload => ({
  ...payload,
  program: swapped(payload.program, swap)
})

const inTask = (task: PackedTask, swap: Swap): PackedTask => ({
  ...task,
  splits: task.splits.map((split) => ('bytes' in split ? swapped(split, swap) : split))
})

export const encodeProgram = (payload: ProgramPayload, swap: Swap): Uint8Array => serialize(inProgram(payload, swap))

export const decodeProgram = (bytes: Uint8Array, swap: Swap): ProgramPayload =>
  inProgram(deserialize(bytes) as ProgramPayload, swap)

export const encodeTask = (task: PackedTask, swap: Swap): Uint8Array => serialize(inTask(task, swap))

export const decodeTask = (bytes: Uint8Array, swap: Swap): PackedTask => inTask(deserialize(bytes) as PackedTask, swap)
