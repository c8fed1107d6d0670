/** In-memory aggregation by key. Keys are numbered, and leave, in first-seen order. */
import { KeyIndex } from '../keys/key-index.js'
import type { Combining } from './contract.js'
import { freshArray, type PairArrays, type PairPage } from './pages.js'
import { sizeOfItems } from './sizes.js'

export interface Table {
  readonly index: KeyIndex
  /** Takes a pair from the parent numbered `side`, or one that `dump` gave. */
  readonly add: (key: unknown, value: unknown, side: number) => void
  readonly addPage?: (page: PairPage, side: number) => void
  /** Gives what another table has to `add` to be in the same state. */
  readonly dump: (visit: (id: number, value: unknown, side: number) => void) => void
  readonly bytes: () => number
  readonly pages: () => Iterable<PairArrays>
}

const INDEX_BYTES_PER_KEY = 40

export const sizeOfIndex = ({ keys }: KeyIndex): number => sizeOfItems(keys) + keys.length * INDEX_BYTES_PER_KEY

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

  pages(): Iterable<PairArrays> {
    return [{ items: this.index.keys, values: this.combiners }]
  }
}
