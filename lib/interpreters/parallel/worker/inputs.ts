/** The blocks that a batch of tasks reads. */
import type { BlockRef } from '../../../engine/contract.js'
import { BlockReader, type PageSlice, type StoredPage } from '../../../engine/sorted-shuffle.js'
import { type Classes, decodeBlock } from '../../../serialization/index.js'
import type { Page } from '../../../serialization/page.js'
import type { Input, Request, SegmentRef } from '../protocol.js'
import { bytesOf, forEachSlice, heapBytesOf, pageCount, type Segment } from '../segment.js'

const isDamaged = (segment: Segment, { file }: Input): boolean => {
  for (let page = 0; page < pageCount(segment); page++) if (bytesOf(segment, page, file) === undefined) return true
  return false
}

/** Reads all of the input again, so that the driver learns of every loss at once and not of one in each attempt. */
const damageIn = (inputs: ReadonlyArray<Input>): ReadonlyArray<SegmentRef> =>
  inputs.flatMap((input, i) =>
    input.segments.flatMap((segment, j): ReadonlyArray<SegmentRef> => (isDamaged(segment, input) ? [[i, j]] : []))
  )

export const inputReader = (
  { inputs, budget }: Request,
  classes: Classes,
  checkStopped: () => void,
  onDamage: (segments: ReadonlyArray<SegmentRef>) => never
): ((block: BlockRef) => Iterable<Page>) => {
  const reader = new BlockReader(budget)
  const opened = new Map(
    inputs.map(({ stage, file, segments }, i) => [
      stage,
      segments.map((segment, j) => {
        const pages = new Map<number, StoredPage>()
        const load = (page: number): Page => {
          checkStopped()
          return decodeBlock(bytesOf(segment, page, file) ?? onDamage([[i, j], ...damageIn(inputs)]), classes)
        }
        const pageAt = (page: number): StoredPage => {
          const stored = pages.get(page) ?? { load: () => load(page), bytes: heapBytesOf(segment, page) }
          pages.set(page, stored)
          return stored
        }
        return { segment, pageAt }
      })
    ])
  )
  return ({ stage, index }) => {
    const slices: Array<PageSlice> = []
    for (const { segment, pageAt } of opened.get(stage) ?? []) {
      forEachSlice(segment, index, (page, from, to) => slices.push({ stored: pageAt(page), from, to }))
    }
    return reader.pages(slices)
  }
}
