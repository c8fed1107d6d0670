/** Where the elements of a pipe end up. `fuse.ts` has the same behaviour for each kind as text. */
import { asPair } from '../algebra/elements.js'
import type { Page } from '../codec/page.js'
import type { Aggregation } from './aggregation.js'
import type { Combining } from './contract.js'
import type { PageWriter, PairPage } from './pages.js'
import type { CombineTable } from './tables.js'

interface PairTaker {
  readonly addPair: (key: unknown, value: unknown) => void
  readonly addPage: (page: PairPage) => void
}

export type Sink =
  | { readonly kind: 'fold'; readonly step: (state: unknown, a: unknown) => unknown; state: unknown }
  | { readonly kind: 'records'; readonly writer: PageWriter; room: number }
  | { readonly kind: 'pairs'; readonly taker: PairTaker }
  | {
      readonly kind: 'route'
      readonly place: (key: unknown) => number
      readonly writerOf: (block: number) => PageWriter
      /** What made the pairs, where no step did. It tells apart loops that meet different types. */
      readonly maker: unknown
    }
  | ({ readonly kind: 'combine'; readonly taker: Aggregation<CombineTable> } & Combining)

/** Gives a sink one element. True means that it wants no more. */
export const offer = (sink: Sink, element: unknown): boolean => {
  switch (sink.kind) {
    case 'fold':
      sink.state = sink.step.call(undefined, sink.state, element)
      return false
    case 'records':
      sink.writer.add(element)
      return --sink.room <= 0
    default: {
      const [key, value] = asPair(element)
      const taker = sink.kind === 'route' ? sink.writerOf(sink.place(key)) : sink.taker
      taker.addPair(key, value)
      return false
    }
  }
}

/** Gives a sink a whole page, if it can take one. */
export const offerPage = (sink: Sink, page: Page): boolean => {
  if (sink.kind === 'records' && sink.room === Infinity) sink.writer.addPage(page)
  else if (sink.kind === 'pairs' && page.values !== undefined) sink.taker.addPage(page as PairPage)
  else return false
  return true
}
