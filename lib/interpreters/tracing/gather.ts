/** What a shuffle does with the pairs that are in one partition. */
import { asPair } from '../../algebra/elements.js'
import { KeyIndex } from '../../keys/key-index.js'
import type { Gather } from '../../algebra/node.js'
import { show } from '../../trace/show.js'
import type { Keys } from '../../trace/trace.js'
import type { CallWatcher } from './calls.js'
import { allOf, type Item, type Origin, Origins } from './lineage.js'
import type { Stream } from './streams.js'

export const keyOf = ({ value }: Item): unknown => asPair(value)[0]

/** Folds the values of each key. Keys stay in first-seen order. */
export class Combiners<C> {
  private readonly index = new KeyIndex()
  private readonly combiners: Array<C> = []
  private readonly origins: Array<Origins> = []
  private readonly create: (value: unknown) => C
  private readonly merge: (combiner: C, value: unknown) => C

  constructor(
    private readonly calls: CallWatcher,
    create: (value: unknown) => C,
    merge: (combiner: C, value: unknown) => C
  ) {
    this.create = calls.watch(create)
    this.merge = calls.watch(merge)
  }

  add(item: Item): void {
    const { create, merge, combiners } = this
    const [key, value] = asPair(item.value)
    const id = this.index.add(key)
    combiners[id] = id === combiners.length ? create(value) : merge(combiners[id], value)
    ;(this.origins[id] ??= new Origins()).add(this.calls.claim(item.origin))
  }

  items(): Array<Item> {
    return this.index.keys.map((key, id) => ({ value: [key, this.combiners[id]], origin: this.origins[id] }))
  }
}

type Sides = ReadonlyArray<ReadonlyArray<Item>>

const combined = <C>(self: Stream, items: ReadonlyArray<Item>, combiners: Combiners<C>): Array<Item> => {
  for (const item of items) combiners.add((self.current = item))
  return combiners.items()
}

const cogrouped = (self: Stream, sides: Sides): Array<Item> => {
  const index = new KeyIndex()
  const groups: Array<{ values: Array<Array<unknown>>; origins: Array<Array<Origin>> }> = []
  sides.forEach((items, side) => {
    for (const item of items) {
      const [key, value] = asPair((self.current = item).value)
      const group = (groups[index.add(key)] ??= { values: sides.map(() => []), origins: sides.map(() => []) })
      group.values[side].push(value)
      group.origins[side].push(item.origin)
    }
  })
  return groups.map(({ values, origins }, id) => ({
    value: [index.keys[id], values],
    origin: allOf(origins.map(allOf)),
    sides: origins
  }))
}

const append = (values: Array<unknown>, value: unknown): Array<unknown> => (values.push(value), values)

export const gather = (self: Stream, calls: CallWatcher, how: Gather, sides: Sides, moved: boolean): Array<Item> => {
  const [items] = sides
  switch (how._tag) {
    case 'Move':
      return [...items]
    case 'Sort':
      return items
        .map((item) => ({ item, key: keyOf(item) }))
        .sort((a, b) => how.ord.compare(a.key, b.key))
        .map(({ item }) => item)
    case 'Group':
      return combined(self, items, new Combiners(calls, (value) => [value], append))
    case 'CoGroup':
      return cogrouped(self, sides)
    case 'Combine':
      return combined(
        self,
        items,
        moved
          ? new Combiners(calls, (first) => first, how.mergeCombiners)
          : new Combiners(calls, how.create, how.mergeValue)
      )
  }
}

/** Counts keys. Sorting and custom partitioners also take keys that have no equality, and cannot be counted. */
export const countKeys = (sides: Sides): Keys | undefined => {
  const index = new KeyIndex()
  const counts: Array<number> = []
  try {
    for (const items of sides)
      for (const item of items) {
        const id = index.add(keyOf(item))
        counts[id] = id === counts.length ? 1 : counts[id] + 1
      }
  } catch {
    return undefined
  }
  if (counts.length === 0) return undefined
  const hottest = counts.reduce((best, count, id) => (count > counts[best] ? id : best), 0)
  return { distinct: counts.length, hottest: show(index.keys[hottest]), hottestCount: counts[hottest] }
}
