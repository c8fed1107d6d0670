/** Cuts placed plans into stages: at shuffles, at caches, and where a pipe would grow too deep for the stack. */
import type { Job } from '../../algebra/driver.js'
import { fold, type Memo } from '../../algebra/fold.js'
import { once } from '../../support/once.js'
import type { Placed } from '../../algebra/placement.js'
import type { Scan } from '../../algebra/scan.js'
import { makesItsObjects } from '../../schema/schema.js'
import { portableValue } from '../../support/portable.js'
import type { ElementStep, Head, HeadKind, Output } from '../contract.js'
import { type PlannedPipe, leavesOf, locator, pipeOf, type PlannedHead, followedBy, withStep } from './planned-pipes.js'
import type { FastPaths } from '../fast-paths.js'
import { type Growth, growthOf, growthWarning } from './growth.js'
import { PlannedStage, type Stage, type StageBody } from './stage.js'

export type { Stage }

interface PlannerOptions {
  readonly fastPaths: FastPaths
  /**
   * Whether readers get the very objects that were written. `mergeCombiners` may mutate them, so that a shuffle
   * of combiners can be merged only once, and the merged result has to be kept in its place.
   */
  readonly sharesRecords: boolean
  readonly onWarning?: (message: string) => void
}

const DEEPEST_PIPE = 100

/** After this many new stages, all pipes and programs are forgotten, so that a loop does not keep those of past rounds. */
const STAGES_REMEMBERED = 256

type Inputs = ReadonlyArray<readonly [pipe: number, partition: number]>
type Described = HeadKind & Pick<Head, 'description'>
type Of<Tag> = Extract<Placed, { readonly _tag: Tag }>

const identity = portableValue('combinerItself', (combiner: unknown): unknown => combiner)

const scans = new WeakMap<Head, Scan>()

/** The whole description of a head that reads files. It stays on the driver. */
export const scanOf = (head: Head): Scan | undefined => scans.get(head)

const samePartition =
  (inputs: ReadonlyArray<PlannedPipe>) =>
  (partition: number): Inputs =>
    inputs.map((_, pipe) => [pipe, partition])

const headOver = (
  node: Placed,
  kind: Described,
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

const outputOf = ({ role, node, operator }: PlannedStage): Output => {
  if (role !== 'shuffle' || node._tag !== 'Shuffle') return { _tag: 'Records', operator }
  const { gather, target, description } = node
  const combiner =
    gather._tag === 'Combine' ? { create: gather.create, mergeValue: gather.mergeValue, description } : undefined
  return { _tag: 'Shuffle', operator, partitioner: target, combiner }
}

/** Plans the jobs of one run, or of one `withContext` block. The stages of a node are made once, and keep their ids. */
export class Planner {
  /** Of a cache or a shuffle: the stage that stores each parent, and after those the one that merges. */
  private readonly stages = new WeakMap<Placed, Array<Stage | undefined>>()
  private readonly barriers = new WeakMap<Placed, Stage>()
  private readonly growths = new WeakMap<Placed, Growth>()
  private readonly writers = new WeakMap<Head, Stage>()
  private readonly nodes = new WeakMap<PlannedPipe, Placed>()
  private pipes = new WeakMap<Placed, PlannedPipe>()
  private bodies = new WeakMap<Stage, StageBody>()
  private nextId = 0
  private forgottenAt = 0
  private hasWarned = false

  /** A node whose parents are all stored is planned without them, so planning again stops there. */
  private readonly memo: Memo<Placed, PlannedPipe> = {
    has: (node) =>
      this.pipes.has(node) || (this.stages.has(node) && (node._tag !== 'Shuffle' || node.moves.every(Boolean))),
    get: (node) => this.pipes.get(node) ?? this.remember(node, this.planNode(node, [])),
    set: (node, planned) => this.remember(node, planned)
  }

  constructor(private readonly options: PlannerOptions) {}

  /** The last stage of a job. */
  plan({ plan, operator }: Pick<Job, 'plan' | 'operator'>): Stage {
    if (this.nextId - this.forgottenAt > STAGES_REMEMBERED) {
      ;[this.pipes, this.bodies, this.forgottenAt] = [new WeakMap(), new WeakMap(), this.nextId]
    }
    if (!this.hasWarned) fold<Placed, Growth>(plan, (node, parents) => this.watch(node, parents), this.growths)
    this.planned(plan)
    return this.newStage('result', plan, undefined, operator)
  }

  /** The stage that stores a node, if the node is a cache that has been planned. */
  cacheOf(node: Placed): Stage | undefined {
    return node._tag === 'Cache' ? this.stages.get(node)?.[0] : undefined
  }

  private planned(root: Placed): PlannedPipe {
    return fold<Placed, PlannedPipe>(root, (node, parents) => this.planNode(node, parents), this.memo)
  }

  private remember(node: Placed, planned: PlannedPipe): PlannedPipe {
    this.pipes.set(node, planned)
    this.nodes.set(planned, node)
    return planned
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

  private readonly bodyOf = (stage: PlannedStage): StageBody => {
    const known = this.bodies.get(stage)
    if (known !== undefined) return known
    const { role, source, operator } = stage
    const planned = role === 'merged' ? this.merging(source as Of<'Shuffle'>) : this.planned(source)
    const body = {
      inputs: this.inputsOf(planned),
      operators: followedBy(planned.operators, operator),
      program: { pipe: pipeOf(planned), output: outputOf(stage), fastPaths: this.options.fastPaths },
      slice: planned.first().slice
    }
    this.bodies.set(stage, body)
    return body
  }

  private newStage(role: Stage['role'], node: Placed, side?: number, operator = node.operator): Stage {
    return new PlannedStage(this.nextId++, role, node, side, operator, this.bodyOf)
  }

  /** Reads what a stage of a cache or a shuffle has stored. */
  private stored(node: Placed, role: Stage['role'], side?: number): PlannedPipe {
    const stages = this.stages.get(node) ?? new Array<Stage | undefined>(node.parents.length + 1)
    this.stages.set(node, stages)
    return this.blocksOf((stages[side ?? node.parents.length] ??= this.newStage(role, node, side)), node)
  }

  private blocksOf(stage: Stage, { operator, partitions }: Pick<Placed, 'operator' | 'partitions'>): PlannedPipe {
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
    const node = this.nodes.get(planned) as Placed
    const barrier = this.barriers.get(node) ?? this.newStage('kept', node)
    this.barriers.set(node, barrier)
    return this.blocksOf(barrier, node)
  }

  private over(
    node: Placed,
    kind: Described,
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
      const leaves = leavesOf(members, absorbs)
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
    const { gather, operator, moves, description } = node
    const inputs = moves.map((moved, side) => (moved ? this.stored(node, 'shuffle', side) : parents[side]))
    if (gather._tag === 'Move') return { ...inputs[0], operators: followedBy(inputs[0].operators, operator) }
    if (gather._tag !== 'Combine') return this.over(node, gather, inputs)
    if (!moves[0]) return this.over(node, { _tag: 'Combine', combiner: { ...gather, description } }, inputs)
    return this.options.sharesRecords ? this.stored(node, 'merged') : this.merging(node)
  }

  private merging(node: Of<'Shuffle'>): PlannedPipe {
    const { mergeCombiners } = node.gather as Extract<typeof node.gather, { readonly _tag: 'Combine' }>
    const combiner = { create: identity, mergeValue: mergeCombiners, description: node.description, merges: true }
    return this.over(node, { _tag: 'Combine', combiner }, [this.stored(node, 'shuffle', 0)])
  }

  private planNode(node: Placed, parents: ReadonlyArray<PlannedPipe>): PlannedPipe {
    const { operator, partitions, description } = node
    switch (node._tag) {
      case 'Source': {
        const scan = description?._tag === 'Scan' ? ({ _tag: 'Scan' } as const) : undefined
        const ownsRecords =
          description?._tag === 'Scan' &&
          typeof description.elements === 'object' &&
          makesItsObjects(description.elements)
        const first: PlannedHead = {
          head: {
            _tag: 'Source',
            read: node.read,
            ownsRecords,
            isCollection: description?._tag === 'Collection',
            operator,
            partitions,
            pipes: [],
            description: scan
          },
          slice: (partition) => ({ partition, split: node.splits[partition], inputs: [] })
        }
        if (description?._tag === 'Scan') scans.set(first.head, description)
        return { first: () => first, partitions, depth: 0, operators: [operator] }
      }
      case 'Map':
      case 'FlatMap':
      case 'Filter':
        return withStep(parents[0], { _tag: node._tag, operator, f: node.f, description, ...node.proof })
      case 'MapPartitions':
        if (description?._tag === 'Thin' && this.options.fastPaths.rearrangedColumns) {
          const { start } = description
          return withStep(parents[0], { _tag: 'Filter', operator, f: start, start, isPure: true })
        }
        if (description?._tag === 'BroadcastJoin' && this.options.fastPaths.generatedLoops) {
          const f = description.rowsWith(node.prepared as never) as ElementStep['f']
          return withStep(parents[0], { _tag: 'FlatMap', operator, f })
        }
        return this.over(node, { _tag: node._tag, f: node.f, prepared: node.prepared, description }, parents)
      case 'Fold':
        return this.over(
          node,
          { _tag: node._tag, zero: node.zero, step: node.step, emit: node.emit, description },
          parents
        )
      case 'Await':
        return this.over(node, { _tag: node._tag, f: node.f, description }, parents)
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
        return node.ifShared === true && !this.options.sharesRecords ? { ...parents[0] } : this.stored(node, 'kept', 0)
    }
  }
}
