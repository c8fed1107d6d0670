/** The notes that a job takes while it runs. */
import * as O from 'fp-ts/lib/Option.js'
import { hashKey } from '../../keys/hash.js'
import type { Partitioner } from '../../algebra/partitioner.js'
import type { Placed } from '../../algebra/placement.js'
import { getOrInsert } from '../../support/once.js'
import type { OperatorCall, Outline, ShuffleNode } from '../../trace/outline.js'
import { show } from '../../trace/show.js'
import type { FunctionCall, Impurity, Keys, Partition, Record, SentRecord, Status } from '../../trace/trace.js'
import { type Item, type Origin, notKept } from './lineage.js'

/** How to read an array of two: as a pair, as one that a hash placed, or as a fold's summary, such as `glom` gives. */
type PairKind = 'pair' | 'hashed' | 'summary'

const placedBy = (partitioner: Partitioner | undefined): PairKind => (partitioner?._tag === 'Hash' ? 'hashed' : 'pair')

/** Makes the records of one run. */
export class Recorder {
  private made = 0
  private calls = 0

  constructor(readonly recordsPerPartition: number) {}

  nextCall(): number {
    return ++this.calls
  }

  record({ value, origin }: Item, kind: PairKind): Record {
    const text = show(value)
    const isPair = kind !== 'summary' && text.startsWith('[') && Array.isArray(value) && value.length === 2
    const key = isPair ? O.some(show(value[0])) : O.none
    const hash = isPair && kind === 'hashed' ? O.tryCatch(() => hashKey(value[0])) : O.none
    const { ids, cut, calls = [], callsCut = 0 } = origin
    const count = calls.length + callsCut
    const madeBy = count > 0 && { calls: { count, first: calls.slice(0, this.recordsPerPartition) } }
    return { id: ++this.made, text, key, hash, from: [...new Set(ids)], fromCut: cut, ...madeBy }
  }

  /** The keys in what the first job of a sort gives for a partition. */
  sample(value: unknown): Partition['sampled'] {
    const { keys, seen } = Object(value) as { readonly keys?: unknown; readonly seen?: unknown }
    if (!Array.isArray(keys) || typeof seen !== 'number') return undefined
    return { seen, count: keys.length, keys: keys.slice(0, this.recordsPerPartition).map(show) }
  }
}

export interface CallLog {
  count: number
  readonly first: Array<FunctionCall>
}

/** Counts records and keeps the first. A partition that is computed again passes the same positions again. */
class SampleLog<R extends Record> {
  count = 0
  readonly records: Array<R> = []

  constructor(protected readonly recorder: Recorder) {}

  /** Counts a position, and tells whether its record is wanted. */
  protected admits(position: number): boolean {
    if (position < this.count) return false
    return this.count++ < this.recorder.recordsPerPartition
  }

  protected originAt(position: number): Origin {
    return position < this.records.length ? { ids: [this.records[position].id], cut: 0 } : notKept
  }
}

export class PartitionLog extends SampleLog<Record> {
  status: Status = 'stopped'
  openings = 0
  hits = 0
  sampled: Partition['sampled']
  kept: 'cached' | 'reused' | undefined
  readonly reads = new Set<PartitionLog>()

  constructor(
    recorder: Recorder,
    readonly call: OperatorCall,
    readonly index: number
  ) {
    super(recorder)
  }

  pass(item: Item, position: number, node: Placed): Item {
    if (this.admits(position)) {
      const kind = node._tag === 'Fold' ? 'summary' : placedBy(O.toUndefined(node.partitioner))
      this.records.push(this.recorder.record(item, kind))
    }
    if (node.description?._tag === 'SampleKeys') this.sampled = this.recorder.sample(item.value)
    return { value: item.value, origin: this.originAt(position) }
  }

  /** Notes that the partition was not computed this time, but found. */
  found(where: 'cached' | 'reused'): void {
    this.hits++
    this.kept = where
  }
}

export class OutboxLog extends SampleLog<SentRecord> {
  read = 0
  readonly destinations = new Map<number, number>()

  send(item: Item, position: number, to: number, target: Partitioner): Item {
    if (position === this.count) this.destinations.set(to, (this.destinations.get(to) ?? 0) + 1)
    if (this.admits(position)) this.records.push({ ...this.recorder.record(item, placedBy(target)), to })
    return { value: item.value, origin: this.originAt(position) }
  }
}

interface ShuffleLog {
  written: boolean
  /** By side, then partition. */
  readonly outboxes: ReadonlyArray<Map<number, OutboxLog>>
  readonly keys: Map<number, Keys>
}

export class JobLog {
  readonly partitions = new Map<OperatorCall, Map<number, PartitionLog>>()
  readonly shuffles = new Map<Placed, ShuffleLog>()
  readonly impurities = new Map<OperatorCall, Array<Impurity>>()
  private readonly functionCalls = new Map<OperatorCall, CallLog>()

  constructor(
    readonly outline: Outline,
    readonly recorder: Recorder
  ) {}

  /** The calls of the user's functions in the step that a node belongs to. */
  calls(node: Placed): CallLog {
    return getOrInsert(this.functionCalls, this.outline.callOf(node), () => ({ count: 0, first: [] }))
  }

  impure(node: Placed, impurity: Impurity): void {
    getOrInsert(this.impurities, this.outline.callOf(node), () => []).push(impurity)
  }

  partition(call: OperatorCall, index: number): PartitionLog {
    const logs = getOrInsert(this.partitions, call, () => new Map<number, PartitionLog>())
    return getOrInsert(logs, index, () => new PartitionLog(this.recorder, call, index))
  }

  shuffle(node: ShuffleNode): ShuffleLog {
    return getOrInsert(this.shuffles, node, () => ({
      written: false,
      outboxes: node.parents.map(() => new Map()),
      keys: new Map()
    }))
  }

  /** Whether the map side of a shuffle ran in this job. */
  wrote(node: Placed): boolean {
    return this.shuffles.get(node)?.written === true
  }

  outbox(node: ShuffleNode, side: number, index: number): OutboxLog {
    return getOrInsert(this.shuffle(node).outboxes[side], index, () => new OutboxLog(this.recorder))
  }
}
