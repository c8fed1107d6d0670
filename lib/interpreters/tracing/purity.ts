/** Notices functions that are not pure, from the calls that a run makes anyway. */
import type { Operator } from '../../algebra/node.js'
import type { Placed } from '../../algebra/placement.js'
import { getOrInsert } from '../../support/once.js'
import { isObject } from '../../support/realm.js'
import { hasFunctions } from '../../trace/code.js'
import { show } from '../../trace/show.js'
import type { Impurity } from '../../trace/trace.js'
import { fingerprint } from './fingerprint.js'

/** Only this many records of each partition are checked. */
export const MOST_CHECKED = 10_000

/** What one partition gave when it was computed before. */
interface Output {
  readonly fingerprints: Array<number>
  isComplete: boolean
}

/** A record, and its fingerprint before a function got it. */
export type Snapshot = readonly [record: unknown, fingerprint: number]

export class PurityCheck {
  private readonly records = new WeakSet()
  private readonly outputs = new Map<Placed, Map<number, Output>>()
  /** Nodes whose second pass differed or was not checked to its end. What reads them cannot be blamed. */
  private readonly unreliable = new Set<Placed>()
  private readonly mutating = new Set<Operator>()

  constructor(private readonly report: (node: Placed, impurity: Impurity) => void) {}

  /** Notes a value that a node gives, and compares it with what an earlier pass gave in that position. */
  emitted(node: Placed, partition: number, position: number, value: unknown, isRecord: boolean): void {
    if (position > MOST_CHECKED) return
    const { fingerprints, isComplete } = this.outputOf(node, partition)
    if (position === MOST_CHECKED) {
      if (fingerprints.length > MOST_CHECKED) this.unreliable.add(node)
      fingerprints[position] = 0
      return
    }
    if (isRecord) this.remember(value)
    const now = fingerprint(value)
    if (position === fingerprints.length && !isComplete) fingerprints.push(now)
    else if (fingerprints[position] !== now) this.differed(node, partition, value)
  }

  ended(node: Placed, partition: number, count: number): void {
    const output = this.outputOf(node, partition)
    if (count < output.fingerprints.length) this.differed(node, partition)
    else output.isComplete = true
  }

  /** Accumulators and other values that a function made itself are its own to change, so only records are watched. */
  snapshots(node: Placed, values: ReadonlyArray<unknown>): Array<Snapshot> {
    if (this.mutating.has(node.operator) || !hasFunctions(node.operator)) return []
    return values.flatMap((value) => (isObject(value) && this.records.has(value) ? [[value, fingerprint(value)]] : []))
  }

  compare(node: Placed, partition: number, snapshots: ReadonlyArray<Snapshot>): void {
    const changed = snapshots.find(([record, before]) => fingerprint(record) !== before)
    if (changed === undefined || this.mutating.has(node.operator)) return
    this.mutating.add(node.operator)
    this.report(node, { _tag: 'Mutation', partition, record: show(changed[0]) })
  }

  private remember(value: unknown): void {
    if (!isObject(value)) return
    this.records.add(value)
    try {
      if (Array.isArray(value) && value.length === 2 && isObject(value[1])) this.records.add(value[1])
    } catch {
      // A revoked proxy has no parts to watch.
    }
  }

  private outputOf(node: Placed, partition: number): Output {
    const partitions = getOrInsert(this.outputs, node, () => new Map<number, Output>())
    return getOrInsert(partitions, partition, () => ({ fingerprints: [], isComplete: false }))
  }

  private differed(node: Placed, partition: number, ...record: ReadonlyArray<unknown>): void {
    if (this.unreliable.has(node)) return
    this.unreliable.add(node)
    // Stored records and those of a source differ too when a later function has mutated them.
    const isExplained =
      node.parents.some((parent) => this.unreliable.has(parent)) ||
      (this.mutating.size > 0 && ['Source', 'Cache', 'Shuffle'].includes(node._tag)) ||
      this.mutating.has(node.operator)
    if (isExplained || !hasFunctions(node.operator)) return
    this.report(node, { _tag: 'Nondeterminism', partition, ...(record.length > 0 && { record: show(record[0]) }) })
  }
}
