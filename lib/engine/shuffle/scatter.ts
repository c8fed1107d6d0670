/** Routes a large page of pairs by counting first, so that the arrays of each block are made once and never grow. */
import { concat } from '../../serialization/concat.js'
import { mapPage, type Page } from '../../serialization/page.js'
import { select } from '../../serialization/vector.js'
import { type Chunk, isPage, PAUSE, Unfinished } from '../loops/chunks.js'
import { countingSort } from '../sorting/counting-sort.js'
import { hasPairs, isInArrays, partOf, type PageWriters, type PairPage } from '../memory/pages.js'
import { sizeOfPage } from '../../serialization/sizes.js'
import type { Placing } from './places.js'

/** With fewer, a block would get many small pages. */
const LEAST_PAIRS_PER_BLOCK = 512
const USUAL_PAIRS_PER_BLOCK = 2048
const MOST_PAIRS_PER_BLOCK = 8192

export interface Routing extends Placing {
  readonly writers: PageWriters
}

export const isWorthScattering = ({ items }: PairPage, { writers }: Routing): boolean =>
  items.length >= writers.count * LEAST_PAIRS_PER_BLOCK

const scatterStretch = (page: Page, { placeAll, writers }: Routing): void => {
  const { starts, positions } = countingSort(placeAll(page.items), writers.count)
  for (let block = 0; block < writers.count; block++) {
    const own = positions.subarray(starts[block], starts[block + 1])
    if (own.length > 0) writers.of(block).addPage(mapPage(page, (run) => select(run, own)))
  }
}

export const scatter = (page: PairPage, routing: Routing): void => {
  const { length } = page.items
  const stretch = routing.writers.count * MOST_PAIRS_PER_BLOCK
  for (let from = 0; from < length; from += stretch) {
    scatterStretch(length <= stretch ? page : partOf(page, from, Math.min(from + stretch, length)), routing)
  }
}

const joined = (pages: ReadonlyArray<Page>): Page => {
  const items = concat(pages.map((page) => page.items))
  if (!hasPairs(pages[0])) return { items }
  const areKeys = pages.every((page) => page.values === page.items)
  return { items, values: areKeys ? items : concat(pages.map((page) => page.values ?? [])) }
}

/** Joins consecutive pages of pairs, or of records by column, until they are worth scattering, or take `budget` bytes. */
export function* coalesced(
  chunks: Iterable<Chunk | Unfinished>,
  { writers }: Routing,
  budget: number
): Iterable<Chunk | Unfinished> {
  const held: Array<Page> = []
  let [pairs, bytes] = [0, 0]
  const release = (): Chunk => {
    pairs = bytes = 0
    return held.length === 0 ? PAUSE : joined(held.splice(0))
  }
  for (const chunk of chunks) {
    if (!(chunk instanceof Unfinished) && isPage(chunk) && (hasPairs(chunk) || !isInArrays(chunk))) {
      if (held.length > 0 && hasPairs(held[0]) !== hasPairs(chunk)) yield release()
      held.push(chunk)
      pairs += chunk.items.length
      bytes += sizeOfPage(chunk)
      if (pairs >= writers.count * USUAL_PAIRS_PER_BLOCK || bytes > budget) yield release()
    } else {
      if (held.length > 0) yield release()
      yield chunk
    }
  }
  yield release()
}
