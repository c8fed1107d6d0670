import type { BlockIndex, BlockRef } from '../../engine/contract.js'
import { Gauge } from '../../engine/memory/gauge.js'
import type { Stage } from '../../engine/planning/planner.js'
import { type PageSlice, type StoredPage, WHOLE } from '../../engine/shuffle/sorted-shuffle.js'
import type { Scratch } from '../../io/platform.js'
import type { Page } from '../../serialization/page.js'

interface OwnedPage extends StoredPage {
  load: () => Page
  readonly output: StageOutput
  /** How many blocks have a slice of it. */
  slices: number
}

interface OwnedSlice extends PageSlice {
  readonly stored: OwnedPage
}

/** What the tasks of one stage wrote. */
interface StageOutput {
  /** A shuffle's tasks are committed all at once, as partition 0. */
  readonly committed: Set<number>
  readonly blocks: Map<number, Array<OwnedSlice>>
  readonly scratch: Scratch
  /** The shuffle whose blocks were freed as this stage merged them. */
  readonly consumes: number | undefined
  /**
   * Set once this output alone has passed the budget. It then goes to disk whole: pages that wait their turn in
   * memory grow old before they die, and V8 lets old garbage reach three times what is alive.
   */
  isOversized: boolean
}

const inMemory = (page: Page) => (): Page => page

/** Holds the blocks of a run as the very objects that tasks wrote. Past its budget the oldest pages go to disk. */
export class BlockStore {
  private readonly outputs = new Map<number, StageOutput>()
  private readonly evictable = new Set<OwnedPage>()
  private readonly gauge = new Gauge(Infinity)
  private bytes = 0

  /** Each stage spills to a file of its own, which goes with the stage. */
  constructor(
    private readonly budget: number,
    private readonly openScratch: () => Scratch
  ) {}

  has({ id, role }: Stage, partition: number): boolean {
    return this.outputs.get(id)?.committed.has(role === 'shuffle' ? 0 : partition) ?? false
  }

  slices({ stage, index }: BlockRef): ReadonlyArray<PageSlice> {
    return this.outputs.get(stage)?.blocks.get(index) ?? []
  }

  write(stage: Stage, block: number, page: Page, bytes: number): void {
    this.append(block, { stored: this.hold(stage, page, bytes), from: 0, to: WHOLE })
  }

  writeSorted(stage: Stage, { blocks, ends }: BlockIndex, page: Page, bytes: number): void {
    const stored = this.hold(stage, page, bytes)
    blocks.forEach((block, i) => this.append(block, { stored, from: i === 0 ? 0 : ends[i - 1], to: ends[i] }))
  }

  commit(stage: Stage, partition: number): void {
    this.outputOf(stage).committed.add(partition)
  }

  /** Frees a block that nothing will read again. */
  release({ stage, index }: BlockRef): void {
    const blocks = this.outputs.get(stage)?.blocks
    for (const { stored } of blocks?.get(index) ?? []) if (--stored.slices === 0) this.untrack(stored)
    blocks?.delete(index)
  }

  /** Forgets that a stage ran. */
  drop(stage: number): void {
    const output = this.outputs.get(stage)
    if (output === undefined) return
    for (const index of output.blocks.keys()) this.release({ stage, index })
    output.scratch.close()
    this.outputs.delete(stage)
    if (output.consumes !== undefined) this.drop(output.consumes)
  }

  close(): void {
    for (const { scratch } of this.outputs.values()) scratch.close()
    this.outputs.clear()
    this.evictable.clear()
  }

  private outputOf({ id, role, inputs }: Stage): StageOutput {
    const known = this.outputs.get(id)
    if (known !== undefined) return known
    const [consumes] = role === 'merged' ? inputs.keys() : []
    const scratch = this.openScratch()
    const output: StageOutput = { committed: new Set(), blocks: new Map(), scratch, consumes, isOversized: false }
    this.outputs.set(id, output)
    return output
  }

  private append(block: number, slice: OwnedSlice): void {
    const { blocks } = slice.stored.output
    slice.stored.slices++
    if (blocks.get(block)?.push(slice) === undefined) blocks.set(block, [slice])
  }

  private hold(stage: Stage, page: Page, bytes: number): OwnedPage {
    const output = this.outputOf(stage)
    const goesToDisk = stage.level === 'DISK_ONLY' || output.isOversized
    const stored = { load: goesToDisk ? output.scratch.spill(page) : inMemory(page), bytes, output, slices: 0 }
    if (goesToDisk || stage.level === 'MEMORY_ONLY') return stored
    if (this.gauge.isHeapFilling()) {
      output.isOversized = true
      this.gauge.reset()
    }
    if (output.isOversized || this.bytes + bytes > this.budget) this.makeRoom(output, bytes)
    if (output.isOversized) return { ...stored, load: output.scratch.spill(page) }
    this.evictable.add(stored)
    this.bytes += bytes
    return stored
  }

  private makeRoom(output: StageOutput, bytes: number): void {
    for (const oldest of this.evictable) {
      if (this.bytes + bytes <= this.budget && !output.isOversized) return
      if (oldest.output === output) output.isOversized = true
      oldest.load = oldest.output.scratch.spill(oldest.load())
      this.untrack(oldest)
    }
    if (bytes > this.budget) output.isOversized = true
  }

  private untrack(stored: OwnedPage): void {
    if (this.evictable.delete(stored)) this.bytes -= stored.bytes
  }
}
