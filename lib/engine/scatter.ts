/** Routes a large page of pairs by counting first, so that the arrays of each block are made once and never grow. */
import { countingSort } from './counting-sort.js'
import type { PageWriter, PairPage } from './pages.js'
import { permuted } from './permute.js'

/** With fewer, a block would get many small pages. */
const LEAST_PAIRS_PER_BLOCK = 1024
const MOST_PAIRS_PER_BLOCK = 8192

export interface Routing {
  readonly blocks: number
  readonly place: (key: unknown) => number
  readonly writerOf: (block: number) => PageWriter
}

export const isWorthScattering = ({ items }: PairPage, { blocks }: Routing): boolean =>
  items.length >= blocks * LEAST_PAIRS_PER_BLOCK

const scatterStretch = ({ items, values }: PairPage, from: number, to: number, routing: Routing): void => {
  const { blocks, place, writerOf } = routing
  const places = new Int32Array(to - from)
  for (let at = from; at < to; at++) places[at - from] = place(items[at])
  const { starts, positions } = countingSort(places, blocks, from)
  for (let block = 0; block < blocks; block++) {
    const own = positions.subarray(starts[block], starts[block + 1])
    if (own.length > 0) writerOf(block).addPage({ items: permuted(items, own), values: permuted(values, own) })
  }
}

export const scatter = (page: PairPage, routing: Routing): void => {
  const { length } = page.items
  const stretch = routing.blocks * MOST_PAIRS_PER_BLOCK
  for (let from = 0; from < length; from += stretch)
    scatterStretch(page, from, Math.min(from + stretch, length), routing)
}
