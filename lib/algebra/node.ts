import type { Option } from 'fp-ts/lib/Option.js'
import type { Ord } from 'fp-ts/lib/Ord.js'
import { isObject } from '../support/realm.js'
import type { Action } from './action.js'
import type { Description, Proof } from './description.js'
import type { Host } from './host.js'
import type { Partitioner } from './partitioner.js'

/** One call of an operator. The nodes that it derives from share this object. */
export interface Operator {
  /** Stands for this call on a worker. */
  readonly id: number
  readonly name: string
  /** What tells this call from others: a path, a command, a name given with `setName`. */
  readonly detail?: string
}

/** What the driver knows during a run. */
export interface DriverContext {
  readonly host: Host
  /** The `defaultParallelism` option, or else the number of cores. */
  readonly parallelism: number
  /** The option alone: only then does it size shuffles. */
  readonly defaultParallelism: Option<number>
  /** The `onWarning` option, if the run has one. */
  readonly onWarning?: (message: string) => void
}

/** What `observe` made of one whole partition. */
export interface Observation {
  readonly operatorId: number
  readonly partition: number
  readonly summary: unknown
}

/** What a task knows about the partition that it computes. */
export interface TaskContext {
  readonly host: Host
  readonly partition: number
  readonly partitions: number
  /** Tells the driver, and so saves it a job. An interpreter may leave this out. */
  readonly report?: (observation: Observation) => void
  /** Takes a warning to the run's `onWarning`. An interpreter may leave this out. */
  readonly onWarning?: (message: string) => void
}

/** How a dataset is cut up. */
export interface Layout {
  readonly partitions: number
  readonly partitioner: Option<Partitioner>
}

/** What a shuffle does with the pairs that reach one partition. They arrive by parent, partition and position. */
export type Gather =
  /** Leaves them as they arrive. */
  | { readonly _tag: 'Move' }
  /** Sorts them by key, stably. */
  | { readonly _tag: 'Sort'; readonly ord: Ord<unknown> }
  /** Gives `[key, values]`, keys in first-seen order. */
  | { readonly _tag: 'Group' }
  /** Gives `[key, [values of parent 0, values of parent 1, …]]`, keys in first-seen order. */
  | { readonly _tag: 'CoGroup' }
  /** Combines within each parent partition before the move, then merges what arrives. */
  | {
      readonly _tag: 'Combine'
      readonly create: (value: unknown) => unknown
      readonly mergeValue: (combiner: unknown, value: unknown) => unknown
      readonly mergeCombiners: (left: unknown, right: unknown) => unknown
    }

/** Where a shuffle sends its pairs. */
export interface Routing {
  readonly partitioner: Partitioner
  /** Moves even a parent that already has this partitioner. */
  readonly forced?: boolean
  /** The result does not advertise the partitioner. */
  readonly anonymous?: boolean
}

/** When `persist` writes to disk: never, past `memoryLimit`, or at once. */
export type StorageLevel = 'MEMORY_ONLY' | 'MEMORY_AND_DISK' | 'DISK_ONLY'

/** Some elements of a source, as a source of their own. */
export interface MicroBatch {
  readonly node: Node
  readonly length: number
}

/** The closed set of instructions. Element types are erased; the operators keep them right. */
export type Instruction =
  | {
      readonly _tag: 'Source'
      /** One split for each partition. A split travels to the task that reads it. */
      readonly list: (context: DriverContext) => ReadonlyArray<unknown>
      readonly read: (split: unknown, context: TaskContext) => Iterable<unknown>
      /** Runs on the driver before `list`. */
      readonly prepare?: Action<void>
      /** For a source that the driver reads: about `count` elements after the first `from`, and none only at the end. */
      readonly portion?: (from: number, count: number) => Action<MicroBatch>
      /** How the splits are known to be partitioned. */
      readonly partitionedBy?: Partitioner
    }
  | { readonly _tag: 'Map'; readonly f: (a: unknown) => unknown; readonly keepsPartitioner: boolean }
  | { readonly _tag: 'FlatMap'; readonly f: (a: unknown) => Iterable<unknown>; readonly keepsPartitioner: boolean }
  | { readonly _tag: 'Filter'; readonly f: (a: unknown) => boolean }
  | {
      readonly _tag: 'MapPartitions'
      readonly f: (as: Iterable<unknown>, context: TaskContext, prepared: unknown) => Iterable<unknown>
      /** Runs once on the driver; every task gets its result. */
      readonly prepare: (parent: Layout) => Action<unknown>
      readonly keepsPartitioner: boolean
    }
  | {
      /** Folds each partition, and emits what stands for it. */
      readonly _tag: 'Fold'
      readonly zero: (context: TaskContext) => unknown
      readonly step: (state: unknown, a: unknown) => unknown
      readonly emit: (state: unknown) => ReadonlyArray<unknown>
    }
  | {
      /** A whole-partition step that awaits. Synchronous interpreters never see it: the driver refuses it. */
      readonly _tag: 'Await'
      readonly f: (as: Iterable<unknown>, context: TaskContext) => AsyncIterable<unknown>
    }
  | {
      readonly _tag: 'Shuffle'
      readonly route: (parents: ReadonlyArray<Layout>, context: DriverContext) => Action<Routing>
      readonly gather: Gather
    }
  | { readonly _tag: 'Union' }
  | { readonly _tag: 'Zip'; readonly f: (as: Iterable<unknown>, bs: Iterable<unknown>) => Iterable<unknown> }
  | { readonly _tag: 'Cartesian' }
  | {
      readonly _tag: 'Coalesce'
      /** The parent partitions that make up each partition. `None` leaves layout and partitioner alone. */
      readonly regroup: (parent: Layout) => Option<ReadonlyArray<ReadonlyArray<number>>>
    }
  | {
      readonly _tag: 'Cache'
      readonly level: StorageLevel
      /** A hint: an interpreter that gives each reader a copy of what it has stored does not need this cache. */
      readonly ifShared?: boolean
    }

/** An `RDD` seen from inside. */
export type Node = Instruction & {
  readonly operator: Operator
  readonly parents: ReadonlyArray<Node>
  /** For the library's own engine. Its cases may change in any release. */
  readonly description?: Description
  readonly proof?: Proof
}

declare const element: unique symbol

/** A pure description of a partitioned dataset of `A`. */
export interface RDD<out A> {
  readonly [element]: A
}

export const toNode = (rdd: RDD<unknown>): Node => rdd as unknown as Node

export const fromNode = <A>(node: Node): RDD<A> => node as unknown as RDD<A>

export const isNode = (value: unknown): value is Node => isObject(value) && 'parents' in value

/** What the tasks of a node call. A shuffle has an `Ord` among these. */
export const functionsOf = (node: Node): ReadonlyArray<unknown> => {
  if (node._tag === 'Source') return [node.read]
  if (node._tag === 'Shuffle') return Object.values(node.gather)
  return node._tag === 'Fold' ? [node.step] : 'f' in node ? [node.f] : []
}

/** A dataset that has been placed. A job over it reads that very placement. */
export type Input<A> = RDD<A> & Layout

/** A key and its value: the element of every by-key operator. */
export type Pair<K, V> = readonly [K, V]
