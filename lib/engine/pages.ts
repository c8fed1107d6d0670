import { concatAll } from '../support/runs.js'
import type { Page } from '../serialization/page.js'
import type { TaskEnvironment } from './contract.js'
import { nextInterval, sizeOfItems } from './sizes.js'

const LARGEST_PAGE = 256 * 1024

/** The size of each page when `count` of them are open at once. */
export const pageBytes = (budget: number, count = 1): number => Math.min(LARGEST_PAGE, budget / count)

const sizeOfPage = ({ items, values }: Page): number => sizeOfItems(items) + sizeOfItems(values ?? [])

export const recordsOf = ({ items, values }: Page): ReadonlyArray<unknown> =>
  values === undefined ? items : items.map((key, i) => [key, values[i]])

/** The records of some pages, in an array of their own. */
export const allRecords = (pages: Iterable<Page>): ReadonlyArray<unknown> =>
  concatAll([[], ...Array.from(pages, recordsOf)])

/** Cuts a page of any size into pages of about `bytes`. */
function* repaged(page: Page, bytes: number): Iterable<Page> {
  const { items, values } = page
  const length = Math.max(1, Math.floor((items.length * bytes) / sizeOfPage(page)))
  const isSmall = items.length <= 2 * length
  for (let from = 0; from < items.length; from += isSmall ? items.length : length) {
    yield isSmall ? page : { items: items.slice(from, from + length), values: values?.slice(from, from + length) }
  }
}

/**
 * An array with no allocation site. Arrays from one literal all turn generic once any of them holds an object,
 * and would then box the numbers of every later job.
 */
export const freshArray = <A>(): Array<A> => Array.of<A>()

/** Collects records, or else pairs, and emits a page whenever it has about `bytes` of them. */
export class PageWriter {
  /** Generated loops push to these directly, and then count down to `measure`. */
  items = freshArray()
  values = freshArray()
  countdown = 1

  constructor(
    private readonly bytes: number,
    private readonly emit: (page: Page, bytes: number) => void
  ) {}

  add(record: unknown): void {
    this.items.push(record)
    if (--this.countdown === 0) this.measure()
  }

  addPair(key: unknown, value: unknown): void {
    this.values.push(value)
    this.items.push(key)
    if (--this.countdown === 0) this.measure()
  }

  addPage(page: Page): void {
    this.flush()
    for (const part of repaged(page, this.bytes)) this.emit(part, sizeOfPage(part))
  }

  flush(): void {
    const { items, values } = this
    if (items.length === 0) return
    this.items = freshArray()
    this.values = freshArray()
    const page = { items, values: values.length === 0 ? undefined : values }
    this.emit(page, sizeOfPage(page))
  }

  measure(): void {
    const records = this.items.length
    const bytes = sizeOfItems(this.items) + sizeOfItems(this.values)
    const full = bytes >= this.bytes
    this.countdown = full ? nextInterval(records, bytes, 2 * this.bytes) : nextInterval(records, bytes, this.bytes)
    if (full) this.flush()
  }
}

/** Pairs on disk, in the order in which they were added. */
export class SpilledPairs {
  private readonly loaders: Array<() => Page> = []
  readonly writer: PageWriter

  constructor(environment: TaskEnvironment, bytes: number) {
    this.writer = new PageWriter(bytes, (page) => this.loaders.push(environment.spill(page)))
  }

  *pages(): Generator<PairPage> {
    this.writer.flush()
    for (const load of this.loaders) yield load() as PairPage
  }
}

export type PairPage = Required<Page>
