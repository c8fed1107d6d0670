/** In-memory aggregation by key. Keys are numbered, and leave, in first-seen order. */
import { KeyIndex } from '../keys/key-index.js'
import { Column } from './column.js'
import type { Combining } from './contract.js'
import { countingSort, type Grouping } from './counting-sort.js'
import { freshArray, type PairPage } from './pages.js'
import { sizeOfItems } from './sizes.js'

export interface Table {
  readonly index: KeyIndex
  /** Takes a pair from the parent numbered `side`, or one that `dump` gave. */
  readonly add: (key: unknown, value: unknown, side: number) => void
  readonly addPage?: (page: PairPage, side: number) => void
  /** Gives what another table has to `add` to be in the same state. */
  readonly dump: (visit: (id: number, value: unknown, side: number) => void) => void
  readonly bytes: () => number
  readonly pages: () => Iterable<PairPage>
}

const INDEX_BYTES_PER_KEY = 40

const sizeOfIndex = ({ keys }: KeyIndex): number => sizeOfItems(keys) + keys.length * INDEX_BYTES_PER_KEY

/** The side of a value that is a combiner already. */
const COMBINED = -1

export class CombineTable implements Table {
  readonly index = new KeyIndex()
  readonly combiners = freshArray()

  constructor(private readonly combining: Combining) {}

  add(key: unknown, value: unknown, side: number): void {
    const { create, mergeValue } = this.combining
    const id = this.index.add(key)
    if (id < this.combiners.length) this.combiners[id] = mergeValue(this.combiners[id], value)
    else this.combiners.push(side === COMBINED ? value : create(value))
  }

  dump(visit: (id: number, value: unknown, side: number) => void): void {
    this.combiners.forEach((combiner, id) => visit(id, combiner, COMBINED))
  }

  bytes(): number {
    return sizeOfIndex(this.index) + sizeOfItems(this.combiners)
  }

  pages(): Iterable<PairPage> {
    return [{ items: this.index.keys, values: this.combiners }]
  }
}

const VALUES_PER_PAGE = 2048

/** Keeps values in one array, and builds each group only as it leaves, so that most groups die young. */
export class GroupTable implements Table {
  readonly index = new KeyIndex()
  private readonly values = new Column()
  /** For each value, its group: the key's id times `sides`, plus the side. */
  private groups = new Int32Array(16)

  /** With `nested`, a key's value is one group for each side. Otherwise it is the only group. */
  constructor(
    private readonly sides: number,
    private readonly nested: boolean
  ) {}

  add(key: unknown, value: unknown, side: number): void {
    const at = this.values.length
    if (at === this.groups.length) this.grow(at + 1)
    this.groups[at] = this.index.add(key) * this.sides + side
    this.values.push(value)
  }

  addPage({ items, values }: PairPage, side: number): void {
    const at = this.values.length
    if (at + items.length > this.groups.length) this.grow(at + items.length)
    const { groups, index, sides } = this
    for (let i = 0; i < items.length; i++) groups[at + i] = index.add(items[i]) * sides + side
    this.values.append(values)
  }

  dump(visit: (id: number, value: unknown, side: number) => void): void {
    this.values
      .toArray()
      .forEach((value, at) => visit(Math.floor(this.groups[at] / this.sides), value, this.groups[at] % this.sides))
  }

  bytes(): number {
    return sizeOfIndex(this.index) + this.values.bytes() + 2 * this.groups.byteLength
  }

  *pages(): Iterable<PairPage> {
    const { sides, index } = this
    const sorted = this.sortByGroup()
    for (let from = 0, to = 0; from < index.keys.length; from = to) {
      const end = sorted.starts[from * sides] + VALUES_PER_PAGE
      while (to < index.keys.length && sorted.starts[to * sides] < end) to++
      yield { items: index.keys.slice(from, to), values: this.valuesOfKeys(from, to, sorted) }
    }
  }

  private grow(needed: number): void {
    const larger = new Int32Array(Math.max(needed, this.groups.length * 2))
    larger.set(this.groups)
    this.groups = larger
  }

  private valuesOfKeys(from: number, to: number, sorted: ByGroup): ReadonlyArray<unknown> {
    const { sides, nested } = this
    const values = new Array<unknown>(to - from)
    for (let id = from; id < to; id++) {
      if (nested && sides === 2) {
        values[id - from] = [this.group(2 * id, sorted), this.group(2 * id + 1, sorted)]
      } else if (nested) {
        const groups = new Array<unknown>(sides)
        for (let side = 0; side < sides; side++) groups[side] = this.group(id * sides + side, sorted)
        values[id - from] = groups
      } else {
        values[id - from] = this.group(id, sorted)
      }
    }
    return values
  }

  private group(group: number, { starts, positions, values }: ByGroup): ReadonlyArray<unknown> {
    const start = starts[group]
    const size = starts[group + 1] - start
    if (size === 1) return [values[positions[start]]]
    const members = new Array<unknown>(size)
    for (let i = 0; i < members.length; i++) members[i] = values[positions[start + i]]
    return members
  }

  private sortByGroup(): ByGroup {
    const groups = this.groups.subarray(0, this.values.length)
    const { starts, positions } = countingSort(groups, this.index.keys.length * this.sides)
    return { starts, positions, values: this.values.toArray() }
  }
}

interface ByGroup extends Grouping {
  readonly values: ReadonlyArray<unknown>
}
