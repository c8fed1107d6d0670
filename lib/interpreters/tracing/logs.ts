/** The notes that a job takes while it runs. */
import * as O from 'fp-ts/lib/Option.js'
import { hashKey } from '../../keys/hash.js'
import type { Partitioner } from '../../algebra/partitioner.js'
import type { Placed } from '../../algebra/placement.js'
import type { Call, Outline, ShuffleNode } from '../../trace/outline.js'
import { show } from '../../trace/show.js'
import type { Keys, Record, SentRecord, Status } from '../../trace/trace.js'
import { type Item, type Origin, unkept } from './lineage.js'

/** How to read an array of two: as a pair, as one that a hash placed, or as a fold's summary, such as `glom` gives. */
type Reading = 'pair' | 'hashed' | 'summary'

const placedBy = (partitioner: Partitioner | undefined): Reading => (partitioner?._tag === 'Hash' ? 'hashed' : 'pair')

/** Makes the records of one run. */
export class Recorder {
  private made = 0

  constructor(readonly recordsPerPartition: number) {}

  record({ value, origin }: Item, reading: Reading): Record {
    const text = show(value)
    const isPair = reading !== 'summary' && text.startsWith('[') && Array.isArray(value) && value.length === 2
    const key = isPair ? O.some(show(value[0])) : O.none
    const hash = isPair && reading === 'hashed' ? O.tryCatch(() => hashKey(value[0])) : O.none
    return { id: ++this.made, text, key, hash, from: [...new Set(origin.ids)], fromCut: origin.cut }
  }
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
    return position < this.records.length ? { ids: [this.records[position].id], cut: 0 } : unkept
  }
}

export class PartitionLog extends SampleLog<Record> {
  status: Status = 'stopped'
  openings = 0
  hits = 0
  kept: 'cached' | 'reused' | undefined
  readonly reads = new Set<PartitionLog>()

  constructor(
    recorder: Recorder,
    readonly call: Call,
    readonly index: number
  ) {
    super(recorder)
  }

  pass(item: Item, position: number, node: Placed): Item {
    if (this.admits(position)) {
      const reading = node._tag === 'Fold' ? 'summary' : placedBy(O.toUndefined(node.partitioner))
      this.records.push(this.recorder.record(item, reading))
    }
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

export interface ShuffleLog {
  written: boolean
  /** By side, then partition. */
  readonly outboxes: ReadonlyArray<Map<number, OutboxLog>>
  readonly keys: Map<number, Keys>
}

export const entry = <K, V>(map: Map<K, V>, key: K, make: () => V): V => {
  const known = map.get(key)
  if (known !== undefined) return known
  const made = make()
  map.set(key, made)
  return made
}

export class JobLog {
  readonly partitions = new Map<Call, Map<number, PartitionLog>>()
  readonly shuffles = new Map<Placed, ShuffleLog>()

  constructor(
    readonly outline: Outline,
    private readonly recorder: Recorder
  ) {}

  partition(call: Call, index: number): PartitionLog {
    const logs = entry(this.partitions, call, () => new Map<number, PartitionLog>())
    return entry(logs, index, () => new PartitionLog(this.recorder, call, index))
  }

  shuffle(node: ShuffleNode): ShuffleLog {
    return entry(this.shuffles, node, () => ({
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
    return entry(this.shuffle(node).outboxes[side], index, () => new OutboxLog(this.recorder))
  }
}
