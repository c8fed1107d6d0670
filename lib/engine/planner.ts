/** Cuts placed plans into stages: at shuffles, at caches, and where a pipe would grow too deep for the stack. */
import type { Job } from '../algebra/driver.js'
import { fold } from '../algebra/fold.js'
import type { Operator, StorageLevel } from '../algebra/node.js'
import { once } from '../support/once.js'
import type { Placed } from '../algebra/placement.js'
import { portableValue } from '../support/portable.js'
import type { Head, HeadKind, Output, Program, Slice } from './contract.js'
import {
  type PlannedPipe,
  flattened,
  locator,
  pipeOf,
  type PlannedHead,
  followedBy,
  withStep
} from './planner-pipes.js'
import type { FastPaths } from './fast-paths.js'
import { type Growth, growthOf, growthWarning } from './planner-growth.js'

export interface Stage {
  /** Higher than the id of every stage that it reads. */
  readonly id: number
  /** `kept` and `merged` write `Records` for later stages. `merged` is the only reader of its shuffle. */
  readonly role: 'shuffle' | 'kept' | 'merged' | 'result'
  readonly level: StorageLevel
  /** Whether a `Cache` node asks for its output to be kept. */
  readonly isCache: boolean
  /** The stages that it reads, by id. */
  readonly inputs: ReadonlyMap<number, Stage>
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
  readonly onWarning?: (message: string) => void
}

const DEEPEST_PIPE = 100

type Inputs = ReadonlyArray<readonly [pipe: number, partition: number]>
type Of<Tag> = Extract<Placed, { readonly _tag: Tag }>

const identity = portableValue('combinerItself', (combiner: unknown): unknown => combiner)

const labelOf = (operators: ReadonlyArray<Operator>): string =>
  operators.map(({ name, detail }) => (detail === undefined ? name : `${name}(${detail})`)).join(' → ')

const samePartition =
  (inputs: ReadonlyArray<PlannedPipe>) =>
  (partition: number): Inputs =>
    inputs.map((_, pipe) => [pipe, partition])

const headOver = (
  node: Placed,
  kind: HeadKind,
  inputs: ReadonlyArray<PlannedPipe>,
  reads: (partition: number) => Inputs
): PlannedHead => ({
  head: { ...kind, operator: node.operator, partitions: node.partitions, pipes: inputs.map(pipeOf) },
  slice: (partition) => ({
    partition,
    inputs: reads(partition).map(([pipe, from]) => [pipe, inputs[pipe].first().slice(from)])
  })
})

const deepest = (pipes: ReadonlyArray<PlannedPipe>, depthOf = (planned: PlannedPipe) => planned.depth + 1): number =>
  pipes.reduce((depth, planned) => Math.max(depth, depthOf(planned)), 0)

/** Plans the jobs of one run, or of one `withContext` block. A node is planned once, so its stages keep their ids. */
export class Planner {
  private readonly pipes = new WeakMap<Placed, PlannedPipe>()
  private readonly barriers = new WeakMap<PlannedPipe, PlannedPipe>()
  private readonly writers = new WeakMap<Head, Stage>()
  private readonly growths = new WeakMap<Placed, Growth>()
  private nextId = 0
  private hasWarned = false

  constructor(private readonly options: PlannerOptions) {}

  /** The last stage of a job. */
  plan({ plan, operator }: Pick<Job, 'plan' | 'operator'>): Stage {
    if (!this.hasWarned) fold<Placed, Growth>(plan, (node, parents) => this.watch(node, parents), this.growths)
    const planned = fold<Placed, PlannedPipe>(plan, (node, parents) => this.planNode(node, parents), this.pipes)
    return this.stageOf(planned, 'result', { _tag: 'Records', operator })
  }

  /** The stage that stores a node, if the node is a cache that has been planned. */
  cacheOf(node: Placed): Stage | undefined {
    const planned = node._tag === 'Cache' ? this.pipes.get(node) : undefined
    return planned && this.writers.get(planned.first().head)
  }

  private watch(node: Placed, parents: ReadonlyArray<Growth>): Growth {
    const growth = growthOf(node, parents)
    const warning = this.hasWarned ? undefined : growthWarning(node, growth)
    this.hasWarned ||= warning !== undefined
    if (warning !== undefined) this.options.onWarning?.(warning)
    return growth
  }

  private inputsOf(planned: PlannedPipe): Stage['inputs'] {
    const inputs = new Map<number, Stage>()
    const heads = new Set([planned.first().head])
    for (const head of heads) {
      const writer = this.writers.get(head)
      if (writer !== undefined) inputs.set(writer.id, writer)
      for (const pipe of head.pipes) heads.add(pipe.head)
    }
    return inputs
  }

  private stageOf(planned: PlannedPipe, role: Stage['role'], output: Output, cache?: Of<'Cache'>): Stage {
    return {
      id: this.nextId++,
      role,
      level: cache?.level ?? 'MEMORY_AND_DISK',
      isCache: cache !== undefined,
      inputs: this.inputsOf(planned),
      label: labelOf(followedBy(planned.operators, output.operator)),
      partitions: planned.partitions,
      program: { pipe: pipeOf(planned), output, fastPaths: this.options.fastPaths },
      slice: planned.first().slice
    }
  }

  private blocksOf(stage: Stage, partitions = stage.partitions): PlannedPipe {
    const { operator } = stage.program.output
    const first: PlannedHead = {
      head: { _tag: 'Blocks', stage: stage.id, operator, partitions, pipes: [] },
      slice: (partition) => ({ partition, inputs: [] })
    }
    this.writers.set(first.head, stage)
    return { first: () => first, partitions, depth: 0, operators: [operator] }
  }

  /** A pipe that can stand under another head. */
  private nestable(planned: PlannedPipe): PlannedPipe {
    if (planned.depth < DEEPEST_PIPE && planned.awaits !== true) return planned
    const operator = planned.operators[planned.operators.length - 1]
    const barrier =
      this.barriers.get(planned) ?? this.blocksOf(this.stageOf(planned, 'kept', { _tag: 'Records', operator }))
    this.barriers.set(planned, barrier)
    return barrier
  }

  private over(
    node: Placed,
    kind: HeadKind,
    parents: ReadonlyArray<PlannedPipe>,
    reads = samePartition(parents)
  ): PlannedPipe {
    const inputs = parents.map((parent) => this.nestable(parent))
    const first = headOver(node, kind, inputs, reads)
    const operators = followedBy(inputs.at(0)?.operators ?? [], node.operator)
    return {
      first: () => first,
      partitions: node.partitions,
      depth: deepest(inputs),
      awaits: kind._tag === 'Await',
      operators
    }
  }

  private union(node: Of<'Union'>, parents: ReadonlyArray<PlannedPipe>): PlannedPipe {
    const { aligned, partitions, operator } = node
    const present = parents.filter((parent) => parent.partitions > 0)
    const operators = followedBy(present.at(0)?.operators ?? [], operator)
    if (present.length === 1) return { ...present[0], operators }
    const members = present.map((parent) => this.nestable(parent))
    const absorbs = (member: PlannedPipe): boolean =>
      this.options.fastPaths.flatUnions && member.union?.aligned === aligned
    const first = once(() => {
      const leaves = flattened(members, absorbs)
      const locate = locator(leaves)
      return headOver(
        node,
        { _tag: 'Concat' },
        leaves,
        aligned ? samePartition(leaves) : (partition) => [locate(partition)]
      )
    })
    const depth = deepest(members, (member) => member.depth + (absorbs(member) ? 0 : 1))
    return { first, partitions, depth, union: { aligned, members }, operators }
  }

  private shuffle(node: Of<'Shuffle'>, parents: ReadonlyArray<PlannedPipe>): PlannedPipe {
    const { gather, operator, target, moves } = node
    const combiner = gather._tag === 'Combine' ? { create: gather.create, mergeValue: gather.mergeValue } : undefined
    const output: Output = { _tag: 'Shuffle', operator, partitioner: target, combiner }
    const inputs = parents.map((parent, i) =>
      moves[i] ? this.blocksOf(this.stageOf(parent, 'shuffle', output), node.partitions) : parent
    )
    if (gather._tag === 'Move') return { ...inputs[0], operators: followedBy(inputs[0].operators, operator) }
    if (gather._tag !== 'Combine') return this.over(node, gather, inputs)
    if (!moves[0]) return this.over(node, { _tag: 'Combine', combiner: gather }, inputs)
    const merged = this.over(
      node,
      { _tag: 'Combine', combiner: { create: identity, mergeValue: gather.mergeCombiners } },
      inputs
    )
    return this.options.sharesRecords
      ? this.blocksOf(this.stageOf(merged, 'merged', { _tag: 'Records', operator }))
      : merged
  }

  private planNode(node: Placed, parents: ReadonlyArray<PlannedPipe>): PlannedPipe {
    const { operator, partitions } = node
    switch (node._tag) {
      case 'Source': {
        const first: PlannedHead = {
          head: { _tag: 'Source', read: node.read, operator, partitions, pipes: [] },
          slice: (partition) => ({ partition, split: node.splits[partition], inputs: [] })
        }
        return { first: () => first, partitions, depth: 0, operators: [operator] }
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
        return this.blocksOf(this.stageOf(parents[0], 'kept', { _tag: 'Records', operator }, node))
    }
  }
}
