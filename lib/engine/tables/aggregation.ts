import { equalKeys } from '../../keys/equality.js'
import { finish, mix } from '../../keys/murmur.js'
import { tableHash } from '../../keys/table-hash.js'
import type { TaskEnvironment } from '../contract.js'
import { Gauge } from '../memory/gauge.js'
import { mergeRuns } from '../sorting/merge.js'
import {
  arrayPages,
  pageBytes,
  PageWriter,
  PageWriters,
  type PairArrays,
  type PairPage,
  repagedExactly,
  SpilledPages
} from '../memory/pages.js'
import { GroupWriter, LargeGroup } from './large-group.js'
import type { Table } from './tables.js'

const BATCH_BYTES = 64 * 1024
const BUCKETS = 128
/** Keys that still share a bucket after this many splits have one hash, and cannot be parted. */
const MOST_SPLITS = 5

/** A value in a bucket. Its rank grows with its place in the input. */
type Ranked = readonly [rank: number, side: number, value: unknown]

function* ranked(pages: Iterable<PairPage>, ranks: ReadonlyArray<number>): Iterable<PairArrays> {
  let id = 0
  for (const page of pages) {
    for (const { items, values } of arrayPages(page) as Iterable<PairArrays>) {
      yield { items: ranks.slice(id, (id += items.length)), values: items.map((key, i) => [key, values[i]]) }
    }
  }
}

function* unranked(pages: Iterable<PairArrays>): Iterable<PairArrays> {
  for (const page of pages) {
    const pairs = page.values as ReadonlyArray<readonly [unknown, unknown]>
    yield { items: pairs.map((pair) => pair[0]), values: pairs.map((pair) => pair[1]) }
  }
}

/**
 * A table that survives its budget. When it overflows, its state and all later pairs go to buckets on disk by the
 * hash of their key. Each bucket is then aggregated alone, and the results merge by the rank of each key's first
 * pair. Every key meets the same calls in the same order as in memory, so the result is the same for any budget.
 * No bucket would be smaller for a key that has most of the values, so those stay on disk, as a `LargeGroup`.
 */
export class Aggregation<T extends Table = Table> {
  /** Gone once it has overflowed. Generated loops add to it directly, and count down to `measure` if it may have grown. */
  table: T | undefined
  /** Once set, generated loops put their pairs here, and the table takes them a page at a time. */
  batch: PageWriter | undefined
  countdown = 1
  side = 0
  /** The pairs that it will have taken when the countdown ends. */
  private added = 1
  private readonly gauge: Gauge
  private nextRank = 0
  /** In a bucket, the rank of each key. At the top a key's id is its rank. */
  private readonly ranks: Array<number> = []
  private readonly buckets = new Map<number, SpilledPages>()
  private writers: PageWriters | undefined
  private hot: { readonly rank: number; readonly writer: GroupWriter } | undefined

  /** The table of a bucket has to give one pair for each of its keys, since that is how they find their ranks. */
  constructor(
    private readonly newTable: (isBucket: boolean) => T,
    private readonly environment: TaskEnvironment,
    private readonly splits = 0,
    /** With their ranks. A bucket adds to those of the whole table. */
    private readonly largeGroups: Array<readonly [rank: number, group: LargeGroup]> = []
  ) {
    this.table = newTable(splits > 0)
    this.gauge = new Gauge(environment.budget)
  }

  addPair(key: unknown, value: unknown): void {
    if (this.batch !== undefined) return this.batch.addPair(key, value)
    if (this.table === undefined) return this.defer(key, [this.nextRank++, this.side, value])
    this.table.add(key, value, this.side)
    if (--this.countdown === 0) this.measure(this.table)
  }

  addPage(page: PairPage): void {
    const { table } = this
    if (table === undefined) {
      for (const { items, values } of arrayPages(page) as Iterable<PairArrays>) {
        items.forEach((key, i) => this.defer(key, [this.nextRank++, this.side, values[i]]))
      }
      return
    }
    table.addPage(page, this.side)
    this.gauge.tookPage()
    this.added += page.items.length - this.countdown
    this.measure(table)
  }

  /** While the keys are scattered, pairs that come one by one wait for each other. Flush `batch` before adding a page. */
  startBatching(): void {
    const bytes = Math.min(BATCH_BYTES, this.environment.budget / 4)
    this.batch = new PageWriter(bytes, (page) => {
      this.addPage(page as PairPage)
      if (this.table?.keys.isScattered !== true) this.batch = undefined
    })
  }

  measure(table: T): void {
    const canSplit = table.keys.size > 1 ? this.splits < MOST_SPLITS : table.keys.size === 1 && 'hotKey' in table
    const isFull = canSplit && this.gauge.isFull(this.added, table)
    this.countdown = canSplit ? this.gauge.countdown(this.added) : Math.min(this.added, 64)
    this.added += this.countdown
    if (!isFull) return
    this.table = undefined
    const keys = [...table.keys]
    this.nextRank = keys.length
    const rankOf = (id: number): number => (this.splits === 0 ? id : this.ranks[id])
    const hot = table.hotKey?.()
    if (hot !== undefined)
      this.hot = { rank: rankOf(hot[0]), writer: new GroupWriter(keys[hot[0]], hot[1], this.environment) }
    table.dump((id, value, side) => this.defer(keys[id], [rankOf(id), side, value]))
  }

  /** Each key with its result, in first-seen order. */
  pages(): Iterable<PairPage> {
    this.batch?.flush()
    return this.table?.pages() ?? unranked(this.pagesByRank())
  }

  private defer(key: unknown, entry: Ranked): void {
    if (this.hot !== undefined && equalKeys(key, this.hot.writer.key)) return this.hot.writer.add(entry[2], entry[1])
    const number = finish(mix(this.splits, tableHash(key)), 0) & (BUCKETS - 1)
    this.writers ??= new PageWriters(BUCKETS, (opened) => {
      const bucket = this.newRun()
      this.buckets.set(opened, bucket)
      return bucket.writer
    })
    this.writers.addPair(number, key, entry)
  }

  /** A page of every bucket is open at once. */
  private get runBytes(): number {
    return pageBytes(this.environment.budget / 2, BUCKETS)
  }

  private newRun(): SpilledPages {
    return new SpilledPages(this.environment, this.runBytes)
  }

  private addRanked(key: unknown, entry: Ranked): void {
    const { table } = this
    if (table === undefined) return this.defer(key, entry)
    table.add(key, entry[2], entry[1])
    if (table.keys.size > this.ranks.length) this.ranks.push(entry[0])
    if (--this.countdown === 0) this.measure(table)
  }

  /** Pages of (rank, [key, result]), by rank. An empty one is a place to pause. */
  private *pagesByRank(): Iterable<PairArrays> {
    yield* this.table === undefined ? this.mergedBuckets() : ranked(this.table.pages(), this.ranks)
  }

  private *mergedBuckets(): Iterable<PairArrays> {
    this.writers?.flush()
    if (this.hot !== undefined) this.largeGroups.push([this.hot.rank, this.hot.writer.finish()])
    const runs: Array<Iterator<PairArrays>> = []
    for (const bucket of this.buckets.values()) {
      runs.push(this.aggregated(bucket).pages())
      yield { items: [], values: [] }
    }
    if (this.splits === 0) {
      const large = this.largeGroups.sort(([a], [b]) => a - b)
      runs.push(large.map(([rank, group]) => ({ items: [rank], values: [[group.key, group]] })).values())
    }
    yield* mergeRuns(runs, (a, b) => (a as number) - (b as number))
  }

  private aggregated(bucket: SpilledPages): SpilledPages {
    const part = new Aggregation(this.newTable, this.environment, this.splits + 1, this.largeGroups)
    for (const { items, values } of bucket.pages()) items.forEach((key, i) => part.addRanked(key, values[i] as Ranked))
    const run = this.newRun()
    for (const page of part.pagesByRank()) {
      const [key, result] = (page.values.at(0) ?? []) as ReadonlyArray<unknown>
      if (result instanceof LargeGroup) {
        const spilled = new GroupWriter(key, result.sides.length, this.environment).addAll(result).finish()
        this.largeGroups.push([page.items[0] as number, spilled])
      } else for (const piece of repagedExactly(page, this.runBytes)) run.writer.addPage(piece)
    }
    return run
  }
}
