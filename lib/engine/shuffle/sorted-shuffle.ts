/**
 * A shuffle into many partitions. With a page for each block, its cost would follow the number of blocks and not the
 * number of pairs. So pairs are buffered, sorted by block, and written as pages that each hold many blocks.
 */
import { inArrays, type Page } from '../../serialization/page.js'
import { enlarged } from '../../support/packed.js'
import { permuted } from '../../support/permute.js'
import type { BlockIndex } from '../contract.js'
import { countingSort } from '../sorting/counting-sort.js'
import { Gauge } from '../memory/gauge.js'
import { arrayPages, freshArray, type PairArrays, type PairPage } from '../memory/pages.js'
import type { Sink } from '../loops/sinks.js'
import type { Placing } from './places.js'
import { sizeOfItems } from '../../serialization/sizes.js'

/** The buffer doubles each time that it fills, so that a large shuffle has few runs for a reader to keep open. */
const [FIRST_RUN_BYTES, LARGEST_RUN_BYTES] = [4 * 2 ** 20, 64 * 2 ** 20]
const PAGES_PER_RUN = 64

export class SortedShuffleWriter {
  private keys = freshArray()
  private values = freshArray()
  private places = new Int32Array(1024)
  private countdown = 1
  private runBytes: number
  private gauge: Gauge

  constructor(
    private readonly blocks: number,
    private readonly budget: number,
    private readonly write: (index: BlockIndex, page: Page, bytes: number) => void
  ) {
    this.runBytes = Math.min(FIRST_RUN_BYTES, budget / 2)
    this.gauge = new Gauge(this.runBytes)
  }

  sink({ place }: Placing): Sink {
    const addPair = (key: unknown, value: unknown): void => this.add(place(key), key, value)
    const addPage = (page: PairPage): void => {
      for (const { items, values } of arrayPages(page) as Iterable<PairArrays>) {
        for (let i = 0; i < items.length; i++) this.add(place(items[i]), items[i], values[i])
      }
    }
    return { kind: 'pairs', taker: { addPair, addPage } }
  }

  /** Writes the buffer as one run of pages. A block is never cut, so it has one slice in each run. */
  flush(): void {
    const { keys, values } = this
    if (keys.length === 0) return
    const bytesPerPair = this.bytes() / keys.length
    const { starts, positions } = countingSort(this.places.subarray(0, keys.length), this.blocks)
    this.keys = freshArray()
    this.values = freshArray()
    const pairsPerPage = keys.length / PAGES_PER_RUN
    let index = { blocks: new Array<number>(), ends: new Array<number>() }
    for (let block = 0, from = 0; from < keys.length; block++) {
      const to = starts[block + 1]
      if (to === starts[block]) continue
      index.blocks.push(block)
      index.ends.push(to - from)
      if (to - from < pairsPerPage && to < keys.length) continue
      const order = positions.subarray(from, to)
      this.write(index, { items: permuted(keys, order), values: permuted(values, order) }, order.length * bytesPerPair)
      index = { blocks: [], ends: [] }
      from = to
    }
  }

  private add(block: number, key: unknown, value: unknown): void {
    const at = this.keys.length
    if (at === this.places.length) this.places = enlarged(this.places, 2 * at)
    this.places[at] = block
    this.keys.push(key)
    this.values.push(value)
    if (--this.countdown === 0) this.measure()
  }

  bytes(): number {
    return sizeOfItems(this.keys) + sizeOfItems(this.values)
  }

  private measure(): void {
    if (this.gauge.isFull(this.keys.length, this)) {
      this.flush()
      this.runBytes = Math.min(2 * this.runBytes, LARGEST_RUN_BYTES, this.budget / 2)
      this.gauge = new Gauge(this.runBytes)
    }
    this.countdown = this.gauge.countdown(this.keys.length)
  }
}

/** A page in a store. `bytes` estimates its size on the heap. */
export interface StoredPage {
  readonly load: () => Page
  readonly bytes: number
}

/** The part of a stored page that belongs to one block. `to` is `WHOLE` for a page of that block alone. */
export interface PageSlice {
  readonly stored: StoredPage
  readonly from: number
  readonly to: number
}

export const WHOLE = -1

/** Small slices are joined until they have this many bytes. */
const JOINED_BYTES = 64 * 1024

/** Reads blocks for consecutive tasks, and keeps a loaded page for as long as they move forward in it. */
export class BlockReader {
  private readonly loaded = new Map<StoredPage, { readonly page: PairArrays; next: number }>()
  private loadedBytes = 0

  constructor(private readonly budget: number) {}

  *pages(slices: Iterable<PageSlice>): Iterable<Page> {
    let [items, values, bytes] = [freshArray(), freshArray(), 0]
    for (const slice of slices) {
      const { stored, from, to } = slice
      if (to === WHOLE) {
        yield stored.load()
        continue
      }
      const page = this.pageOf(slice)
      for (let at = from; at < to; at++) {
        items.push(page.items[at])
        values.push(page.values[at])
      }
      bytes += (stored.bytes * (to - from)) / page.items.length
      if (bytes < JOINED_BYTES) continue
      yield { items, values }
      ;[items, values, bytes] = [freshArray(), freshArray(), 0]
    }
    if (items.length > 0) yield { items, values }
  }

  /** A slice that has been handed out is loaded again, because its reader may have changed the records. */
  private pageOf({ stored, from, to }: PageSlice): PairArrays {
    const known = this.loaded.get(stored)
    if (known !== undefined && known.next <= from) {
      known.next = to
      if (to === known.page.items.length) this.unload(stored)
      return known.page
    }
    this.unload(stored)
    const page = inArrays(stored.load()) as PairArrays
    if (to < page.items.length && this.loadedBytes + stored.bytes <= this.budget) {
      this.loaded.set(stored, { page, next: to })
      this.loadedBytes += stored.bytes
    }
    return page
  }

  private unload(stored: StoredPage): void {
    if (this.loaded.delete(stored)) this.loadedBytes -= stored.bytes
  }
}
