/** What a grouping head gives: arrays, or what its first step makes of them, where that needs no whole group at once. */
import type { Description, GroupOrder } from '../../algebra/description.js'
import { inArrays } from '../../serialization/page.js'
import { toArray, type Values } from '../../serialization/vector.js'
import { type Pausable, runToEnd } from '../../support/pausable.js'
import { positions } from '../../support/permute.js'
import type { Pipe, TaskEnvironment } from '../contract.js'
import type { FastPaths } from '../fast-paths.js'
import { type Chunk, Stream } from '../loops/chunks.js'
import { arrayPages, type PairPage, partOf, recordsOf } from '../memory/pages.js'
import { ExternalSort } from '../sorting/external-sort.js'
import { sortPairs } from '../sorting/sort-pairs.js'
import { pausing } from '../suspension.js'
import type { SortedSide } from './group-table.js'
import { joinRows, type Optional } from './join-rows.js'
import { LargeGroup, type GroupSide } from './large-group.js'

type Described<Tag> = Extract<Description, { readonly _tag: Tag }>

type Sides = ReadonlyArray<ReadonlyArray<unknown>>

/** The first step of a pipe, if the head does its work. */
export const absorbedBy = ({ head, steps }: Pipe, fast: FastPaths): Described<'Join' | 'SortedGroups'> | undefined => {
  const first = head._tag === 'Group' || head._tag === 'CoGroup' ? steps.at(0)?.description : undefined
  return (first?._tag === 'Join' && fast.joinRows) || (first?._tag === 'SortedGroups' && fast.sortedGroups)
    ? first
    : undefined
}

const ofOneKey = (values: Values): SortedSide => ({
  starts: Int32Array.of(0, values.length),
  positions: positions(values.length),
  values
})

/** A side that is one piece is made once, so that each of its values is one object in all its rows. */
const heldIfShort = ({ length, pieces }: GroupSide): Values | undefined => {
  for (const piece of pieces()) return piece.length === length ? toArray(piece) : undefined
  return []
}

function* rowsOfLarge({ key, sides: [left, right] }: LargeGroup, optional: Optional): Iterable<PairPage> {
  const rows = (...sides: ReadonlyArray<Values>): Iterable<PairPage> =>
    joinRows([key], 0, sides.map(ofOneKey), { optional })
  const held = heldIfShort(right)
  for (const lefts of left.length === 0 ? [[]] : left.pieces()) {
    if (held !== undefined) yield* rows(lefts, held)
    else {
      for (const one of lefts.length === 0 ? [[]] : toArray(lefts).map((value) => [value]))
        for (const rights of right.pieces()) yield* rows(one, rights)
    }
  }
}

const keyed = (values: ReadonlyArray<unknown>, { by }: GroupOrder): PairPage => ({
  items: by === undefined ? values : values.map((value) => by(value as never)),
  values
})

function* valuesIn(pages: Iterable<PairPage>): Iterable<unknown> {
  for (const page of pages) for (const { items } of arrayPages({ items: page.values })) yield* items
}

/** Makes chunks of the pages of a `GroupTable`. */
export class Groups {
  private readonly step: ReturnType<typeof absorbedBy>

  constructor(
    private readonly pipe: Pipe,
    private readonly environment: TaskEnvironment,
    private readonly fastPaths: FastPaths
  ) {
    this.step = absorbedBy(pipe, fastPaths)
  }

  *chunksOf(page: PairPage): Iterable<Chunk> {
    const { length } = page.items
    const last: unknown = Array.isArray(page.values) ? page.values.at(-1) : undefined
    const isLarge = last instanceof LargeGroup
    yield this.small(isLarge ? (partOf(page, 0, length - 1) as PairPage) : page)
    if (isLarge) yield* this.large(last)
  }

  private small(page: PairPage): Chunk {
    const { step } = this
    if (step === undefined || page.items.length === 0) return page
    return new Stream(step._tag === 'Join' ? this.plainly(page) : this.eachSorted(page, step))
  }

  private *large(group: LargeGroup): Iterable<Chunk> {
    const { step } = this
    if (step === undefined) {
      const sides = group.arrays()
      yield { items: [group.key], values: this.pipe.head._tag === 'Group' ? sides : [sides] }
    } else if (step._tag === 'Join') yield* rowsOfLarge(group, step.optional)
    else {
      const sides: Array<Iterable<unknown>> = []
      for (const [i, side] of group.sides.entries()) sides.push(yield* pausing(this.sorted(side, step.orders[i])))
      yield new Stream(step.each(group.key as never, ...(sides as Array<never>)))
    }
  }

  private *plainly(page: PairPage): Iterable<unknown> {
    for (const group of recordsOf(page)) yield* this.pipe.steps[0].f(group) as Iterable<unknown>
  }

  private *eachSorted(page: PairPage, { orders, each }: Described<'SortedGroups'>): Iterable<unknown> {
    const { items, values = [] } = inArrays(page)
    const sorted = (side: ReadonlyArray<unknown>, i: number): unknown =>
      side.length < 2
        ? side
        : toArray(runToEnd(sortPairs(keyed(side, orders[i]), orders[i].ord, this.fastPaths)).values)
    for (let i = 0; i < items.length; i++) {
      const sides = (this.pipe.head._tag === 'Group' ? [values[i]] : values[i]) as Sides
      yield* each(items[i] as never, ...(sides.map(sorted) as Array<never>))
    }
  }

  private *sorted({ pieces }: GroupSide, order: GroupOrder): Pausable<Iterable<unknown>> {
    const sort = new ExternalSort(order.ord, this.environment, this.fastPaths)
    for (const piece of pieces()) {
      sort.addPage(
        order.by === undefined ? { items: piece, values: piece } : { ...keyed(toArray(piece), order), values: piece }
      )
      yield
      yield* sort.spillIfDue()
    }
    return valuesIn(yield* sort.pages())
  }
}
