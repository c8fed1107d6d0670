import { pick, select, toArray, type Values } from '../../serialization/vector.js'
import { enlarged, slots } from '../../support/packed.js'
import { firstIndexWhere } from '../../support/search.js'
import { ColumnBuilder } from '../memory/column-builder.js'
import { arrayPages, type PairPage, recordsAtOnce } from '../memory/pages.js'
import { countingSort, type Grouping } from '../sorting/counting-sort.js'
import { joinRows, type Joining } from './join-rows.js'
import { LargeGroup, type GroupSide } from './large-group.js'
import { TableKeys } from './table-keys.js'
import type { Table } from './tables.js'

/** What a key leaves as: its only group, one group for each side, or the rows of a join of two sides. */
type Result = 'only' | 'each' | Joining

/** The values of one side, grouped by the id of their key. */
export interface SortedSide extends Grouping {
  readonly values: Values
}

const addOne = (ids: Int32Array): void => {
  for (let i = 0; i < ids.length; i++) ids[i]++
}

class Side {
  readonly values = new ColumnBuilder()
  /** For each value, the id of its key plus 1. No result needs a value that has 0. */
  groups = new Int32Array(16)

  makeRoom(count: number): void {
    const needed = this.values.length + count
    if (needed > this.groups.length) this.groups = enlarged(this.groups, Math.max(needed, 2 * this.groups.length))
  }

  sorted(keys: number): SortedSide {
    const values = this.values.joined()
    const { starts, positions } = countingSort(this.groups.subarray(0, values.length), keys + 1)
    return { starts: starts.subarray(1), positions, values }
  }
}

type Group = ReadonlyArray<unknown>

const groupsOf = ({ starts, positions, values }: SortedSide, from: number, to: number): ReadonlyArray<Group> => {
  const members = pick(values, positions.subarray(starts[from], starts[to]))
  const groups = slots(to - from) as Array<Group>
  for (let id = from, at = 0; id < to; id++) {
    const count = starts[id + 1] - starts[id]
    groups[id - from] = count === 1 ? [members[at]] : members.slice(at, at + count)
    at += count
  }
  return groups
}

const inPieces = ({ starts, positions, values }: SortedSide, id: number, most: number): GroupSide => ({
  length: starts[id + 1] - starts[id],
  *pieces() {
    for (let at = starts[id]; at < starts[id + 1]; at += most)
      yield select(values, positions.subarray(at, Math.min(at + most, starts[id + 1])))
  }
})

const zipped = ([first, ...others]: ReadonlyArray<ReadonlyArray<Group>>): ReadonlyArray<unknown> =>
  others.length === 1
    ? first.map((group, i) => [group, others[0][i]])
    : first.map((group, i) => [group, ...others.map((groups) => groups[i])])

/** Keeps the values of each side in one column, and builds each group only as it leaves, so that most die young. */
export class GroupTable implements Table {
  private readonly sides: ReadonlyArray<Side>

  /** The sides have to come in order. */
  constructor(
    sides: number,
    private readonly result: Result,
    readonly keys = new TableKeys()
  ) {
    this.sides = Array.from({ length: sides }, () => new Side())
  }

  add(key: unknown, value: unknown, side: number): void {
    const id = this.keys.locate(key, this.isAdding(side))
    if (id < 0) return
    const own = this.sides[side]
    own.makeRoom(1)
    own.groups[own.values.length] = id + 1
    own.values.push(value)
  }

  addPage({ items, values }: PairPage, side: number): void {
    const own = this.sides[side]
    own.makeRoom(items.length)
    const ids = own.groups.subarray(own.values.length, own.values.length + items.length)
    this.keys.locateAll(items, this.isAdding(side), ids)
    addOne(ids)
    own.values.append(values)
  }

  dump(visit: (id: number, value: unknown, side: number) => void): void {
    this.sides.forEach(({ values, groups }, side) => {
      let at = 0
      for (const { items } of arrayPages({ items: values.joined() })) {
        for (const value of items) if (groups[at++] !== 0) visit(groups[at - 1] - 1, value, side)
      }
    })
  }

  hotKey(): readonly [id: number, sides: number] | undefined {
    const counts = new Int32Array(this.keys.size + 1)
    for (const { values, groups } of this.sides) for (let i = 0; i < values.length; i++) counts[groups[i]]++
    const all = counts.subarray(1).reduce((sum, count) => sum + count, 0)
    const id = counts.subarray(1).findIndex((count) => 2 * count >= all)
    return id < 0 ? undefined : [id, this.sides.length]
  }

  bytes(): number {
    return this.sides.reduce(
      (sum, { values, groups }) => sum + values.bytes() + 2 * groups.byteLength,
      this.keys.bytes()
    )
  }

  *pages(): Iterable<PairPage> {
    const { keys, result } = this
    const sides = this.sides.map((side) => side.sorted(keys.size))
    const most = recordsAtOnce(...sides.map(({ values }) => values))
    const valuesBefore = (id: number): number => sides.reduce((sum, { starts }) => sum + starts[id], 0)
    for (let from = 0, to; from < keys.size; from = to) {
      const end = valuesBefore(from) + most
      // Each key has a value, and one that has too many leaves alone.
      const reach = Math.min(keys.size - from, most)
      const fitting = firstIndexWhere(reach, (i) => valuesBefore(from + i + 1) > end)
      to = from + Math.max(1, fitting)
      if (typeof result !== 'string') yield* joinRows(keys.slice(from, to), from, sides, result)
      else if (fitting === 0) {
        const items = toArray(keys.slice(from, to))
        const large = sides.map((side) => inPieces(side, from, most))
        yield { items, values: [new LargeGroup(items[0], large)] }
      } else {
        const groups = sides.map((side) => groupsOf(side, from, to))
        yield { items: keys.slice(from, to), values: result === 'only' ? groups[0] : zipped(groups) }
      }
    }
  }

  /** A key that only the right side has gives no row, unless the left side is optional. */
  private isAdding(side: number): boolean {
    return side === 0 || typeof this.result === 'string' || this.result.optional[0]
  }
}
