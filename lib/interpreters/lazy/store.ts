import type { Page } from '../../serialization/page.js'
import type { BlockRef } from '../../engine/contract.js'
import type { Stage } from '../../engine/planner.js'

interface Held {
  load: () => Page
  readonly bytes: number
  readonly stage: Stage
}

/** What the finished tasks of one stage wrote. */
interface Outputs {
  readonly done: Set<number>
  readonly blocks: Map<number, Array<Held>>
}

/** One task's output. Readers see none of it before `commit`. */
export interface Delivery {
  readonly write: (block: number, page: Page, bytes: number) => void
  readonly commit: () => void
  readonly abandon: () => void
}

/** Holds the blocks of a run as the very objects that tasks wrote. Past its budget the oldest pages go to disk. */
export class BlockStore {
  private readonly outputs = new Map<number, Outputs>()
  private readonly evictable = new Set<Held>()
  /**
   * Stages whose output alone passed the budget. They go to disk whole: pages that wait their turn in memory grow old
   * before they die, and V8 lets old garbage reach three times what is alive.
   */
  private readonly oversized = new WeakSet<Stage>()
  private bytes = 0

  constructor(
    private readonly budget: number,
    private readonly spill: (page: Page) => () => Page
  ) {}

  has(stage: Stage, partition: number): boolean {
    return this.outputs.get(stage.id)?.done.has(partition) ?? false
  }

  *read({ stage, index }: BlockRef): Iterable<Page> {
    for (const held of this.outputs.get(stage)?.blocks.get(index) ?? []) yield held.load()
  }

  /** The tasks of a shuffle have to commit in the order of their partitions. */
  deliver(stage: Stage, partition: number): Delivery {
    const written: Array<readonly [index: number, held: Held]> = []
    return {
      write: (block, page, bytes) =>
        written.push([stage.role === 'shuffle' ? block : partition, this.hold(stage, page, bytes)]),
      commit: () => {
        const outputs = this.outputs.get(stage.id) ?? { done: new Set(), blocks: new Map<number, Array<Held>>() }
        this.outputs.set(stage.id, outputs)
        outputs.done.add(partition)
        for (const [index, held] of written) {
          if (outputs.blocks.get(index)?.push(held) === undefined) outputs.blocks.set(index, [held])
        }
      },
      abandon: () => written.forEach(([, held]) => this.letGo(held))
    }
  }

  /** Frees a block that nothing will read again. */
  release({ stage, index }: BlockRef): void {
    const blocks = this.outputs.get(stage)?.blocks
    blocks?.get(index)?.forEach((held) => this.letGo(held))
    blocks?.delete(index)
  }

  /** Forgets that a stage ran. */
  forget(stage: number): void {
    for (const index of this.outputs.get(stage)?.blocks.keys() ?? []) this.release({ stage, index })
    this.outputs.delete(stage)
  }

  private hold(stage: Stage, page: Page, bytes: number): Held {
    if (stage.level === 'DISK_ONLY' || this.oversized.has(stage)) return { load: this.spill(page), bytes, stage }
    const held = { load: inMemory(page), bytes, stage }
    if (stage.level === 'MEMORY_ONLY') return held
    this.evictable.add(held)
    this.bytes += bytes
    for (const oldest of this.evictable) {
      if (this.bytes <= this.budget && !this.oversized.has(stage)) break
      if (oldest.stage === stage) this.oversized.add(stage)
      oldest.load = this.spill(oldest.load())
      this.letGo(oldest)
    }
    return held
  }

  private letGo(held: Held): void {
    if (this.evictable.delete(held)) this.bytes -= held.bytes
  }
}

const inMemory = (page: Page) => (): Page => page
