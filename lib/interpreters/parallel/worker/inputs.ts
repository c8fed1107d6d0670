/** The blocks that a batch of tasks reads. */
import type { BlockRef } from '../../../engine/contract.js'
import { BlockReader, type PageSlice, type StoredPage } from '../../../engine/shuffle/sorted-shuffle.js'
import { type Classes, decodeBlock } from '../../../serialization/index.js'
import type { Page } from '../../../serialization/page.js'
import type { Input, BatchRequest, SegmentRef } from '../protocol.js'
import { bytesOf, heapBytesOf, pageCount, type Segment, SliceCursor } from '../segment.js'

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
  { inputs, budget }: BatchRequest,
  classes: Classes,
  checkStopped: () => void,
  onDamage: (segments: ReadonlyArray<SegmentRef>) => never
): ((block: BlockRef) => Iterable<Page>) => {
  const reader = new BlockReader(budget)
  let found: Array<PageSlice> = []
  const finderIn = (i: number, j: number): ((block: number) => void) => {
    const { file, segments } = inputs[i]
    const segment = segments[j]
    const cursor = new SliceCursor(segment.slices)
    const pages = new Array<StoredPage | undefined>(pageCount(segment))
    const load = (page: number): Page => {
      checkStopped()
      return decodeBlock(bytesOf(segment, page, file) ?? onDamage([[i, j], ...damageIn(inputs)]), classes)
    }
    const open = (page: number): StoredPage => ({ load: () => load(page), bytes: heapBytesOf(segment, page) })
    const add = (page: number, from: number, to: number): void => {
      found.push({ stored: (pages[page] ??= open(page)), from, to })
    }
    return (block) => cursor.forEach(block, add)
  }
  const finders = new Map(inputs.map(({ stage, segments }, i) => [stage, segments.map((_, j) => finderIn(i, j))]))
  return ({ stage, index }) => {
    found = []
    for (const find of finders.get(stage) ?? []) find(index)
    return reader.pages(found)
  }
}
