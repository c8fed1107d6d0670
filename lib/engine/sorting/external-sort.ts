import type { Ord } from 'fp-ts/lib/Ord.js'
import { type Pausable, runToEnd } from '../../support/pausable.js'
import { ColumnBuilder } from '../memory/column-builder.js'
import type { TaskEnvironment } from '../contract.js'
import type { FastPaths } from '../fast-paths.js'
import { Gauge } from '../memory/gauge.js'
import { mergeRuns } from './merge.js'
import { pageBytes, type PairPage, repaged, SpilledPages } from '../memory/pages.js'
import { comparerOf, someHaveNaN, sortPairs } from './sort-pairs.js'

/** Pages are sized for a merge of this many runs to fit the budget. */
const EXPECTED_RUNS = 128
/** The second buffer of keys, two of positions, and the values in their new order. */
const SORTING_BYTES_PER_PAIR = 24
/** The share by which a full buffer may grow while it waits for `spillIfDue`. */
const GRACE = 1 / 16

/** A stable sort by key. Past its budget it writes sorted runs to disk, and merges them. */
export class ExternalSort {
  private keys = new ColumnBuilder()
  private values = new ColumnBuilder()
  private valuesAreKeys = true
  private runsHaveNaN = false
  private countdown = 1
  /** The length at which the buffer became full. */
  private fullAt: number | undefined
  private readonly gauge: Gauge
  private readonly runs: Array<SpilledPages> = []

  constructor(
    private readonly ord: Ord<unknown>,
    private readonly environment: TaskEnvironment,
    private readonly fastPaths: FastPaths
  ) {
    this.gauge = new Gauge(environment.budget)
  }

  addPair(key: unknown, value: unknown): void {
    this.keys.push(key)
    this.values.push(value)
    this.valuesAreKeys &&= Object.is(key, value)
    if (--this.countdown === 0) this.measure()
  }

  addPage({ items, values }: PairPage): void {
    this.keys.append(items)
    this.values.append(values)
    this.valuesAreKeys &&= values === items
    this.gauge.tookPage()
    this.measure()
  }

  /** For a task that can be suspended, between two pieces of its input. */
  *spillIfDue(): Pausable<void> {
    if (this.fullAt !== undefined) yield* this.spill()
  }

  *pages(): Pausable<Iterable<PairPage>> {
    if (this.runs.length === 0) return [yield* this.takeSorted()]
    yield* this.spill()
    return mergeRuns(
      this.runs.map((run) => run.pages()),
      comparerOf(this.ord, this.runsHaveNaN)
    )
  }

  bytes(): number {
    return (
      this.keys.bytes() + (this.valuesAreKeys ? 0 : this.values.bytes()) + this.keys.length * SORTING_BYTES_PER_PAIR
    )
  }

  private *takeSorted(): Pausable<PairPage> {
    const items = this.keys.joined()
    const values = this.valuesAreKeys ? items : this.values.joined()
    this.keys = new ColumnBuilder()
    this.values = new ColumnBuilder()
    return yield* sortPairs({ items, values }, this.ord, this.fastPaths)
  }

  private *spill(): Pausable<void> {
    this.fullAt = undefined
    const bytes = pageBytes(this.environment.budget, EXPECTED_RUNS)
    const run = new SpilledPages(this.environment, bytes)
    const sorted = yield* this.takeSorted()
    this.runsHaveNaN ||= someHaveNaN(sorted.items)
    for (const page of repaged(sorted, bytes)) {
      run.writer.addPage(page)
      yield
    }
    this.runs.push(run)
  }

  private measure(): void {
    const { length } = this.keys
    if (this.fullAt === undefined && this.gauge.isFull(length, this)) this.fullAt = length
    const grace = this.environment.subdivide === undefined ? 0 : GRACE
    if (this.fullAt !== undefined && length >= this.fullAt * (1 + grace)) runToEnd(this.spill())
    this.countdown = this.gauge.countdown(this.keys.length)
  }
}
