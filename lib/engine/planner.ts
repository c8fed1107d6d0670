/** Cuts placed plans into stages: at shuffles, at caches, and where a pipe would grow too deep for the stack. */
import type { Job } from '../algebra/driver.js'
import { fold } from '../algebra/fold.js'
import type { Operator, StorageLevel } from '../algebra/node.js'
import { once } from '../support/once.js'
import type { Placed } from '../algebra/placement.js'
import { portableValue } from '../support/portable.js'
import type { Opening, Output, Program, Slice } from './contract.js'
import { type Draft, flattened, locator, pipeOf, type Start, trailWith, withStep } from './draft.js'
import type { FastPaths } from './fast-paths.js'

export interface Stage {
  /** Higher than the id of every stage that it reads. */
  readonly id: number
  /** `kept` and `merged` write `Records` for later stages. `merged` is the only reader of its shuffle. */
  readonly role: 'shuffle' | 'kept' | 'merged' | 'result'
  readonly level: StorageLevel
  /** Its operators, for people. */
  readonly label: string
  readonly partitions: number
  readonly program: Program
  readonly slice: (partition: number) => Slice
}

export interface PlannerOptions {
  readonly fastPaths: FastPaths
  /**
   * Whether readers get the very objects that were written. `mergeCombiners` may mutate them, so that a shuffle
   * of combiners can be merged only once, and the merged result has to be kept in its place.
   */
  readonly sharesRecords: boolean
}

const DEEPEST_PIPE = 100

type Inputs = ReadonlyArray<readonly [pipe: number, partition: number]>
type Of<Tag> = Extract<Placed, { readonly _tag: Tag }>

const asItIs = portableValue('asItIs', (combiner: unknown): unknown => combiner)

const labelOf = (trail: ReadonlyArray<Operator>): string =>
  trail.map(({ name, detail }) => (detail === undefined ? name : `${name}(${detail})`)).join(' → ')

const samePartition =
  (inputs: ReadonlyArray<Draft>) =>
  (partition: number): Inputs =>
    inputs.map((_, pipe) => [pipe, partition])

const startOver = (
  node: Placed,
  opening: Opening,
  inputs: ReadonlyArray<Draft>,
  reads: (partition: number) => Inputs
): Start => ({
  head: { ...opening, operator: node.operator, partitions: node.partitions, pipes: inputs.map(pipeOf) },
  slice: (partition) => ({
    partition,
    inputs: reads(partition).map(([pipe, from]) => [pipe, inputs[pipe].start().slice(from)])
  })
})

const deepest = (drafts: ReadonlyArray<Draft>, depthOf = (draft: Draft) => draft.depth + 1): number =>
  drafts.reduce((depth, draft) => Math.max(depth, depthOf(draft)), 0)

/** Plans the jobs of one run, or of one `withContext` block. A node is planned once, so its stages keep their ids. */
export class Planner {
  private readonly drafts = new WeakMap<Placed, Draft>()
  private readonly barriers = new WeakMap<Draft, Draft>()
  private readonly stages = new Map<number, Stage>()
  private nextId = 0

  constructor(private readonly options: PlannerOptions) {}

  /** The last stage of a job. */
  plan({ plan, operator }: Pick<Job, 'plan' | 'operator'>): Stage {
    const draft = fold<Placed, Draft>(plan, (node, parents) => this.draft(node, parents), this.drafts)
    return this.stageOf(draft, 'result', { _tag: 'Records', operator })
  }

  /** A stage that another one reads. */
  stage(id: number): Stage {
    return this.stages.get(id) as Stage
  }

  private stageOf(draft: Draft, role: Stage['role'], output: Output, level: StorageLevel = 'MEMORY_AND_DISK'): Stage {
    return {
      id: this.nextId++,
      role,
      level,
      label: labelOf(trailWith(draft.trail, output.operator)),
      partitions: draft.partitions,
      program: { pipe: pipeOf(draft), output, fastPaths: this.options.fastPaths },
      slice: draft.start().slice
    }
  }

  private blocksOf(stage: Stage, partitions = stage.partitions): Draft {
    this.stages.set(stage.id, stage)
    const { operator } = stage.program.output
    const start: Start = {
      head: { _tag: 'Blocks', stage: stage.id, operator, partitions, pipes: [] },
      slice: (partition) => ({ partition, inputs: [] })
    }
    return { start: () => start, partitions, depth: 0, trail: [operator] }
  }

  /** A draft that can stand under another head. */
  private nestable(draft: Draft): Draft {
    if (draft.depth < DEEPEST_PIPE && draft.awaits !== true) return draft
    const operator = draft.trail[draft.trail.length - 1]
    const barrier =
      this.barriers.get(draft) ?? this.blocksOf(this.stageOf(draft, 'kept', { _tag: 'Records', operator }))
    this.barriers.set(draft, barrier)
    return barrier
  }

  private over(node: Placed, opening: Opening, parents: ReadonlyArray<Draft>, reads = samePartition(parents)): Draft {
    const inputs = parents.map((parent) => this.nestable(parent))
    const start = startOver(node, opening, inputs, reads)
    const trail = trailWith(inputs.at(0)?.trail ?? [], node.operator)
    return {
      start: () => start,
      partitions: node.partitions,
      depth: deepest(inputs),
      awaits: opening._tag === 'Await',
      trail
    }
  }

  private union(node: Of<'Union'>, parents: ReadonlyArray<Draft>): Draft {
    const { aligned, partitions, operator } = node
    const present = parents.filter((parent) => parent.partitions > 0)
    const trail = trailWith(present.at(0)?.trail ?? [], operator)
    if (present.length === 1) return { ...present[0], trail }
    const members = present.map((parent) => this.nestable(parent))
    const absorbs = (member: Draft): boolean => this.options.fastPaths.flatUnions && member.union?.aligned === aligned
    const start = once(() => {
      const leaves = flattened(members, absorbs)
      const locate = locator(leaves)
      return startOver(
        node,
        { _tag: 'Concat' },
        leaves,
        aligned ? samePartition(leaves) : (partition) => [locate(partition)]
      )
    })
    const depth = deepest(members, (member) => member.depth + (absorbs(member) ? 0 : 1))
    return { start, partitions, depth, union: { aligned, members }, trail }
  }

  private shuffle(node: Of<'Shuffle'>, parents: ReadonlyArray<Draft>): Draft {
    const { gather, operator, target, moves } = node
    const combiner = gather._tag === 'Combine' ? { create: gather.create, mergeValue: gather.mergeValue } : undefined
    const output: Output = { _tag: 'Shuffle', operator, partitioner: target, combiner }
    const inputs = parents.map((parent, i) =>
      moves[i] ? this.blocksOf(this.stageOf(parent, 'shuffle', output), node.partitions) : parent
    )
    if (gather._tag === 'Move') return { ...inputs[0], trail: trailWith(inputs[0].trail, operator) }
    if (gather._tag !== 'Combine') return this.over(node, gather, inputs)
    if (!moves[0]) return this.over(node, { _tag: 'Combine', combiner: gather }, inputs)
    const merged = this.over(
      node,
      { _tag: 'Combine', combiner: { create: asItIs, mergeValue: gather.mergeCombiners } },
      inputs
    )
    return this.options.sharesRecords
      ? this.blocksOf(this.stageOf(merged, 'merged', { _tag: 'Records', operator }))
      : merged
  }

  private draft(node: Placed, parents: ReadonlyArray<Draft>): Draft {
    const { operator, partitions } = node
    switch (node._tag) {
      case 'Source': {
        const start: Start = {
          head: { _tag: 'Source', read: node.read, operator, partitions, pipes: [] },
          slice: (partition) => ({ partition, split: node.splits[partition], inputs: [] })
        }
        return { start: () => start, partitions, depth: 0, trail: [operator] }
      }
      case 'Map':
      case 'FlatMap':
      case 'Filter':
        return withStep(parents[0], { _tag: node._tag, operator, f: node.f })
      case 'MapPartitions':
        return this.over(node, { _tag: node._tag, f: node.f, prepared: node.prepared }, parents)
      case 'Fold':
        return this.over(node, { _tag: node._tag, zero: node.zero, step: node.step, emit: node.emit }, parents)
      case 'Await':
        return this.over(node, { _tag: node._tag, f: node.f }, parents)
      case 'Zip':
        return this.over(node, { _tag: node._tag, f: node.f }, parents)
      case 'Cartesian': {
        const width = parents[1].partitions
        return this.over(node, { _tag: node._tag }, parents, (i) => [
          [0, Math.floor(i / width)],
          [1, i % width]
        ])
      }
      case 'Coalesce':
        return this.over(node, { _tag: 'Concat' }, parents, (i) => node.groups[i].map((member) => [0, member]))
      case 'Union':
        return this.union(node, parents)
      case 'Shuffle':
        return this.shuffle(node, parents)
      case 'Cache':
        return this.blocksOf(this.stageOf(parents[0], 'kept', { _tag: 'Records', operator }, node.level))
    }
  }
}
