import { KeyIndex } from '../keys/key-index.js'
import { pick, slice, type Values } from '../serialization/vector.js'
import { Column } from './column.js'
import { countingSort } from './counting-sort.js'
import { arrayPages, type PairArrays, type PairPage } from './pages.js'
import { sizeOfIndex, type Table } from './tables.js'

const VALUES_PER_PAGE = 1024

/** The group of a value that no result needs. */
const DROPPED = 0

/** What a key leaves with: its only group, one group for each side, or those only if no side lacks the key. */
export type Groups = 'only' | 'each' | 'matched'

/** Keeps values in one column, and builds each group only as it leaves, so that most groups die young. */
export class GroupTable implements Table {
  private readonly values = new Column()
  /** For each value, its group: the key's id times `sides`, plus the side, plus 1. */
  private groups = new Int32Array(16)

  /** The sides have to come in order. */
  constructor(
    private readonly sides: number,
    private readonly result: Groups,
    readonly index = new KeyIndex()
  ) {}

  add(key: unknown, value: unknown, side: number): void {
    const at = this.values.length
    if (at === this.groups.length) this.grow(at + 1)
    const group = this.groupOf(this.isAdding(side) ? this.index.add(key) : this.index.find(key), side)
    if (group === DROPPED) return
    this.groups[at] = group
    this.values.push(value)
  }

  addPage({ items, values }: PairPage, side: number): void {
    let at = this.values.length
    if (at + items.length > this.groups.length) this.grow(at + items.length)
    const { groups } = this
    for (const { items: keys } of arrayPages({ items })) {
      this.index.locateAll(keys, this.isAdding(side), groups, at)
      for (const end = at + keys.length; at < end; at++) groups[at] = this.groupOf(groups[at], side)
    }
    this.values.append(values)
  }

  dump(visit: (id: number, value: unknown, side: number) => void): void {
    const { groups, sides } = this
    const values = this.values.joined()
    for (let from = 0; from < values.length; from += VALUES_PER_PAGE) {
      slice(values, from, Math.min(from + VALUES_PER_PAGE, values.length)).forEach((value, i) => {
        const group = groups[from + i]
        if (group !== DROPPED) visit(Math.floor((group - 1) / sides), value, (group - 1) % sides)
      })
    }
  }

  bytes(): number {
    return sizeOfIndex(this.index) + this.values.bytes() + 2 * this.groups.byteLength
  }

  *pages(): Iterable<PairArrays> {
    const { sides } = this
    const { keys } = this.index
    const values = this.values.joined()
    const { starts, positions } = countingSort(this.groups.subarray(0, values.length), keys.length * sides + 1)
    const sorted = { starts: starts.subarray(1), positions, values }
    for (let from = 0, to = 0; from < keys.length; from = to) {
      const end = sorted.starts[from * sides] + VALUES_PER_PAGE
      while (to < keys.length && sorted.starts[to * sides] < end) to++
      yield this.result === 'matched' ? this.matches(from, to, sorted) : this.page(from, to, sorted)
    }
  }

  private isAdding(side: number): boolean {
    return side === 0 || this.result !== 'matched'
  }

  private groupOf(id: number, side: number): number {
    return id < 0 ? DROPPED : id * this.sides + side + 1
  }

  private grow(needed: number): void {
    const larger = new Int32Array(Math.max(needed, this.groups.length * 2))
    larger.set(this.groups)
    this.groups = larger
  }

  private page(from: number, to: number, { starts, positions, values }: ByGroup): PairArrays {
    const { sides, result } = this
    const first = starts[from * sides]
    const members = pick(values, positions.subarray(first, starts[to * sides]))
    const group = (at: number): ReadonlyArray<unknown> => between(members, starts[at] - first, starts[at + 1] - first)
    const results = new Array<unknown>(to - from)
    for (let id = from; id < to; id++) {
      if (result === 'only') results[id - from] = group(id)
      else if (sides === 2) results[id - from] = [group(2 * id), group(2 * id + 1)]
      else results[id - from] = Array.from({ length: sides }, (_, side) => group(id * sides + side))
    }
    return { items: this.index.keys.slice(from, to), values: results }
  }

  /** For two sides. The values of a key that one side lacks are never made. */
  private matches(from: number, to: number, { starts, positions, values }: ByGroup): PairArrays {
    const wanted = new Int32Array(starts[2 * to] - starts[2 * from])
    const ids: Array<number> = []
    let count = 0
    for (let id = from; id < to; id++) {
      if (starts[2 * id + 1] === starts[2 * id + 2]) continue
      ids.push(id)
      for (let at = starts[2 * id]; at < starts[2 * id + 2]; at++) wanted[count++] = positions[at]
    }
    const members = pick(values, wanted.subarray(0, count))
    let at = 0
    const next = (group: number): ReadonlyArray<unknown> =>
      between(members, at, (at += starts[group + 1] - starts[group]))
    return { items: ids.map((id) => this.index.keys[id]), values: ids.map((id) => [next(2 * id), next(2 * id + 1)]) }
  }
}

const between = (members: ReadonlyArray<unknown>, from: number, to: number): ReadonlyArray<unknown> =>
  to - from === 1 ? [members[from]] : members.slice(from, to)

/** The values of group `g` are at `positions[starts[g]]` and on, up to the start of the next. */
interface ByGroup {
  readonly starts: Int32Array
  readonly positions: Int32Array
  readonly values: Values
}
