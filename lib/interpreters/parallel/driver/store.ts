import type { BlockRef } from '../../../engine/contract.js'
import type { Stage } from '../../../engine/planner.js'
import type { Input, Origin } from '../protocol.js'
import { hasBlock, type Segment } from '../segment.js'

/** Safely within what a typed array can span. What a task writes beyond it goes to disk. */
const LARGEST_SEGMENT = 2 ** 31

/** The driver's list of what finished tasks wrote, and its account of the memory that this takes. */
export class SegmentStore {
  private readonly stages = new Map<number, Map<number, Segment>>()
  /** Bytes that segments hold, or that running tasks may fill. */
  private claimed = 0

  constructor(
    private readonly budget: number,
    private readonly workers: number
  ) {}

  has({ id }: Stage, partition: number): boolean {
    return this.stages.get(id)?.has(partition) ?? false
  }

  /** Sets memory aside while a task runs. */
  async withRoom<A>({ level }: Stage, write: (room: number) => Promise<A>): Promise<A> {
    if (level !== 'MEMORY_AND_DISK') return write(level === 'MEMORY_ONLY' ? LARGEST_SEGMENT : 0)
    const room = Math.floor(Math.min(Math.max(0, this.budget - this.claimed) / this.workers, LARGEST_SEGMENT))
    this.claimed += room
    try {
      return await write(room)
    } finally {
      this.claimed -= room
    }
  }

  commit({ id }: Stage, partition: number, segment: Segment): void {
    const segments = this.stages.get(id) ?? new Map<number, Segment>()
    this.stages.set(id, segments.set(partition, segment))
    this.claimed += segment.byteLength
  }

  /** Drops a segment that was among these inputs, unless it has been computed again since. */
  forget({ stage, partition }: Origin, inputs: ReadonlyArray<Input>): void {
    const segment = this.stages.get(stage)?.get(partition)
    if (segment === undefined || !inputs.some(({ parts }) => parts.some(([, read]) => read === segment))) return
    this.stages.get(stage)?.delete(partition)
    this.claimed -= segment.byteLength
  }

  /** `undefined` if a part of the block is missing. */
  input(writer: Stage, { stage, index }: BlockRef): Input | undefined {
    const [block, partitions] = writer.role === 'shuffle' ? [index, Array(writer.partitions).keys()] : [0, [index]]
    const parts: Array<readonly [number, Segment]> = []
    for (const partition of partitions) {
      const segment = this.stages.get(stage)?.get(partition)
      if (segment === undefined) return undefined
      if (hasBlock(segment, block)) parts.push([partition, segment])
    }
    return { stage, index, block, parts }
  }
}
