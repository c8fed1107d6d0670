/** The records that a job returns. They cannot spill, so they must not hold more memory than their own. */
import { Gauge } from '../../engine/memory/gauge.js'
import { allRecords } from '../../engine/memory/pages.js'
import type { Page } from '../../serialization/page.js'
import { detached } from '../../support/detach.js'
import { fieldOf, kindOf, partsOf, someWithin } from '../../support/parts.js'

/** A copy of a longer text, which many records may share, could take more than it frees. */
const LONGEST_COPIED = 1024
const DEEPEST = 5
const MOST_REMEMBERED = 65_536

/** Replaces strings with equal copies, which no program can tell apart. */
const detachIn = (root: unknown, copies: Map<string, string>): void => {
  const detachParts = (holder: object): ReadonlyArray<unknown> => {
    const kind = kindOf(holder)
    if (kind !== 'array' && kind !== 'plain') return []
    for (const name of kind === 'array' ? (holder as Array<unknown>).keys() : Object.keys(holder)) {
      const value = fieldOf(holder, name)
      if (typeof value !== 'string' || value.length > LONGEST_COPIED) continue
      const copy = copies.get(value) ?? detached(value)
      if (copies.size < MOST_REMEMBERED) copies.set(copy, copy)
      Reflect.set(holder, name, copy)
    }
    return partsOf(holder)
  }
  someWithin(root, () => false, detachParts, DEEPEST)
}

export class Results {
  readonly partitions: Array<ReadonlyArray<unknown>> = []
  private readonly gauge = new Gauge(Infinity)
  private pages: Array<Page> = []
  private detachedPages = 0
  private detachedPartitions = 0

  /** When the heap fills, the cause may be that each short piece of a string keeps the whole string alive. */
  add(page: Page): void {
    const { pages, partitions } = this
    pages.push(page)
    if (!this.gauge.isHeapFilling()) return
    const copies = new Map<string, string>()
    const runs = pages.slice(this.detachedPages).flatMap(({ items, values }) => [items, values])
    for (const run of [...partitions.slice(this.detachedPartitions), ...runs]) detachIn(run, copies)
    ;[this.detachedPages, this.detachedPartitions] = [pages.length, partitions.length]
    this.gauge.reset()
  }

  endPartition(): void {
    this.partitions.push(allRecords(this.pages))
    ;[this.pages, this.detachedPages] = [[], 0]
  }
}
