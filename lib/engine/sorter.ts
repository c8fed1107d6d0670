import type { Ord } from 'fp-ts/lib/Ord.js'
import { ColumnBuilder } from './column-builder.js'
import type { TaskEnvironment } from './contract.js'
import type { FastPaths } from './fast-paths.js'
import { Gauge } from './gauge.js'
import { mergeRuns } from './merge.js'
import { pageBytes, type PairPage, SpilledPairs } from './pages.js'
import { someHaveNaN, sortPairs, withoutNaN } from './sort-pairs.js'

/** Pages are sized for a merge of this many runs to fit the budget. */
const EXPECTED_RUNS = 128
/** The second buffer of keys, two of positions, and the values in their new order. */
const SORTING_BYTES_PER_PAIR = 24

/** A stable sort by key. Past its budget it writes sorted runs to disk, and merges them. */
export class Sorter {
  private keys = new ColumnBuilder()
  private values = new ColumnBuilder()
  private valuesAreKeys = true
  private runsHaveNaN = false
  private countdown = 1
  private readonly gauge: Gauge
  private readonly runs: Array<SpilledPairs> = []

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
    this.measure()
  }

  pages(): Iterable<PairPage> {
    if (this.runs.length === 0) return [this.takeSorted()]
    this.spill()
    const ord = this.runsHaveNaN ? this.ord : withoutNaN(this.ord)
    return mergeRuns(
      this.runs.map((run) => run.pages()),
      (a, b) => ord.compare(a, b)
    )
  }

  bytes(): number {
    return (
      this.keys.bytes() + (this.valuesAreKeys ? 0 : this.values.bytes()) + this.keys.length * SORTING_BYTES_PER_PAIR
    )
  }

  private takeSorted(): PairPage {
    const items = this.keys.joined()
    const values = this.valuesAreKeys ? items : this.values.joined()
    this.keys = new ColumnBuilder()
    this.values = new ColumnBuilder()
    return sortPairs({ items, values }, this.ord, this.fastPaths)
  }

  private spill(): void {
    const run = new SpilledPairs(this.environment, pageBytes(this.environment.budget, EXPECTED_RUNS))
    const sorted = this.takeSorted()
    this.runsHaveNaN ||= someHaveNaN(sorted.items)
    run.writer.addPage(sorted)
    this.runs.push(run)
  }

  private measure(): void {
    if (this.gauge.isFull(this.keys.length, this)) this.spill()
    this.countdown = this.gauge.countdown(this.keys.length)
  }
}
