import { enlarged, slots as anySlots } from '../support/packed.js'
import { detached } from '../support/detach.js'
import { outOfLine } from '../support/out-of-line.js'
import { equalKeys } from './equality.js'
import { Slots } from './slots.js'
import { tableHash, textHash } from './table-hash.js'

/** Integers are looked up by position once they fill this much of their range. */
const DENSE_CELLS_PER_KEY = 8

const NO_CELL = 0x7fffffff

const CACHED_CELLS = 1 << 17
const KEYS_PER_PREFETCH = 256

const makeDense = outOfLine((index: KeyIndex) => index.makeDense())

const locateIntegers = outOfLine(
  (index: KeyIndex, keys: Int32Array, from: number, to: number, adding: boolean, ids: Int32Array, at: number) => {
    for (let i = from; i < to; i++) ids[at + i] = index.locateInteger(keys[i], adding)
  }
)

/** The same keys in a typed array, if all are 32-bit integers. `-0` is not, since a table keeps it as it came. */
const integersIn = (keys: ReadonlyArray<unknown>): Int32Array | undefined => {
  if (typeof keys.at(0) !== 'number') return undefined
  const integers = new Int32Array(keys.length)
  for (let i = 0; i < keys.length; i++) {
    const key = keys.at(i)
    if (typeof key !== 'number' || (key | 0) !== key || (key === 0 && 1 / key < 0)) return undefined
    integers[i] = key
  }
  return integers
}

/** Numbers keys from 0 in first-seen order, under value equality, with no ceiling at 2^24. */
export class KeyIndex<K = unknown> {
  /** Of one kind from the start, so that a loop that V8 has optimised for one table suits the next. */
  readonly keys = anySlots(0) as Array<K>
  /** For each cell below its length, the id + 1. A quarter of the memory of slots, and no probing. */
  private dense = new Int32Array(0)
  private integers = new Slots()
  /** Of those in `integers`. One that has no cell counts as the highest there is. */
  private highestCell = 0
  /** By hash. */
  private readonly others = new Slots()

  /** A partition of a hash shuffle has only every `stride`th integer from `first`, so only those get a cell. */
  constructor(
    private readonly allowsDense = true,
    private stride = 1,
    private first = 0
  ) {}

  /** The key's number. A new key gets the next one. */
  add(key: K): number {
    return this.locate(key, true)
  }

  /** The key's number, or -1. */
  find(key: K): number {
    return this.locate(key, false)
  }

  /** Whether it has more scattered integers than a processor's cache holds. `locateAll` is then the faster way. */
  get isScattered(): boolean {
    return this.integers.cells.length > CACHED_CELLS
  }

  /** Writes what `add`, or else `find`, gives for each key into `ids`, from position `at`. */
  locateAll(keys: ReadonlyArray<K> | Int32Array, adding: boolean, ids: Int32Array, at = 0): void {
    const integers = keys instanceof Int32Array ? keys : integersIn(keys)
    if (integers === undefined) return this.locateEach(keys as ReadonlyArray<K>, adding, ids, at)
    for (let from = 0; from < integers.length; from += KEYS_PER_PREFETCH) {
      const to = Math.min(from + KEYS_PER_PREFETCH, integers.length)
      if (this.isScattered) this.integers.prefetch(integers, from, to)
      locateIntegers(this, integers, from, to, adding, ids, at)
    }
  }

  private locateEach(keys: ReadonlyArray<K>, adding: boolean, ids: Int32Array, at: number): void {
    for (let i = 0; i < keys.length; i++) ids[at + i] = this.locate(keys[i], adding)
  }

  /** `add`, or else `find`. */
  locate(key: K, adding: boolean): number {
    if (typeof key === 'string') return this.locateString(key, adding)
    return typeof key === 'number' && (key | 0) === key
      ? this.locateInteger(key, adding)
      : this.locateOther(key, adding)
  }

  locateInteger(key: K & number, adding: boolean): number {
    const { dense } = this
    const cell = this.cellOf(key)
    if (cell >= dense.length) return this.locateSparse(key, adding)
    if (dense[cell] === 0 && adding) dense[cell] = this.keys.push(key)
    return dense[cell] - 1
  }

  private cellOf(key: number): number {
    const { stride } = this
    if (key < 0) return NO_CELL
    if (stride === 1) return key | 0
    const cell = (key / stride) | 0
    return cell * stride + this.first === key ? cell : NO_CELL
  }

  private locateSparse(key: K & number, adding: boolean): number {
    const slots = this.integers
    const cells = slots.cells
    let at = slots.start(key)
    for (; cells[at + 1] !== 0; at = slots.next(at)) if (cells[at] === key) return cells[at + 1] - 1
    if (!adding) return -1
    const id = this.insert(slots, at, key, key)
    if (id === 0 && this.cellOf(key) === NO_CELL) [this.stride, this.first] = [1, 0]
    this.highestCell = Math.max(this.highestCell, this.cellOf(key))
    if (this.allowsDense && this.highestCell < DENSE_CELLS_PER_KEY * this.keys.length) makeDense(this)
    return id
  }

  makeDense(): void {
    const { cells } = this.integers
    const dense = enlarged(this.dense, Math.floor(this.highestCell * 1.5) + 16)
    for (let at = 0; at < cells.length; at += 2) if (cells[at + 1] !== 0) dense[this.cellOf(cells[at])] = cells[at + 1]
    this.dense = dense
    this.integers = new Slots()
    this.highestCell = 0
  }

  private locateString(key: K & string, adding: boolean): number {
    const slots = this.others
    const cells = slots.cells
    const hash = textHash(key)
    let at = slots.start(hash)
    for (; cells[at + 1] !== 0; at = slots.next(at)) {
      if (cells[at] === hash && this.keys[cells[at + 1] - 1] === key) return cells[at + 1] - 1
    }
    return adding ? this.insert(slots, at, hash, detached(key) as K) : -1
  }

  private locateOther(key: K, adding: boolean): number {
    const slots = this.others
    const cells = slots.cells
    const hash = tableHash(key)
    let at = slots.start(hash)
    for (; cells[at + 1] !== 0; at = slots.next(at)) {
      if (cells[at] === hash && equalKeys(this.keys[cells[at + 1] - 1], key)) return cells[at + 1] - 1
    }
    return adding ? this.insert(slots, at, hash, key) : -1
  }

  private insert(slots: Slots, at: number, word: number, key: K): number {
    const id = this.keys.push(key) - 1
    slots.fill(at, word, id)
    return id
  }
}
