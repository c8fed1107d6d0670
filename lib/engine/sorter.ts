import type { Ord } from 'fp-ts/lib/Ord.js'
import { Column } from './column.js'
import type { TaskEnvironment } from './contract.js'
import type { FastPaths } from './fast-paths.js'
import { mergeRuns } from './merge.js'
import { pageBytes, type PairPage, SpilledPairs } from './pages.js'
import { nextInterval } from './sizes.js'
import { sortPairs } from './sort-pairs.js'

/** Pages are sized for a merge of this many runs to fit the budget. */
const EXPECTED_RUNS = 128
/** The second buffer of keys, two of positions, and the values in their new order. */
const SORTING_BYTES_PER_PAIR = 24

/** A stable sort by key. Past its budget it writes sorted runs to disk, and merges them. */
export class Sorter {
  private keys = new Column()
  private values = new Column()
  private countdown = 1
  private readonly runs: Array<SpilledPairs> = []

  constructor(
    private readonly ord: Ord<unknown>,
    private readonly environment: TaskEnvironment,
    private readonly fastPaths: FastPaths
  ) {}

  addPair(key: unknown, value: unknown): void {
    this.keys.push(key)
    this.values.push(value)
    if (--this.countdown === 0) this.measure()
  }

  addPage({ items, values }: PairPage): void {
    this.keys.append(items)
    this.values.append(values)
    this.measure()
  }

  pages(): Iterable<PairPage> {
    if (this.runs.length === 0) return [this.takeSorted()]
    this.spill()
    return mergeRuns(
      this.runs.map((run) => run.pages()),
      (a, b) => this.ord.compare(a, b)
    )
  }

  private takeSorted(): PairPage {
    const { keys, values } = this
    this.keys = new Column()
    this.values = new Column()
    return sortPairs(keys.toArray(), values.toArray(), this.ord, this.fastPaths)
  }

  private spill(): void {
    const run = new SpilledPairs(this.environment, pageBytes(this.environment.budget, EXPECTED_RUNS))
    run.writer.addPage(this.takeSorted())
    this.runs.push(run)
  }

  private measure(): void {
    const { budget } = this.environment
    const count = this.keys.length
    const bytes = this.keys.bytes() + this.values.bytes() + count * SORTING_BYTES_PER_PAIR
    this.countdown = nextInterval(count, bytes, budget)
    if (bytes > budget) this.spill()
  }
}
