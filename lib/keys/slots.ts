import { outOfLine } from '../support/out-of-line.js'

const GOLDEN_RATIO = 0x9e3779b1 | 0

/** Between these sizes a table grows fourfold, which saves most of the rehashing and wastes a few megabytes at worst. */
const FAST_GROWTH_FROM = 1 << 13
const FAST_GROWTH_UNTIL = 1 << 21

const grow = outOfLine((slots: Slots) => slots.grow())

/** Open addressing over pairs of (word, id + 1). */
export class Slots {
  cells = new Int32Array(16)
  /** Only keeps the compiler from dropping the reads of `prefetch`. */
  prefetched = 0
  private shift = 29
  private free = 4

  start(word: number): number {
    return (Math.imul(word ^ (word >>> 16), GOLDEN_RATIO) >>> this.shift) << 1
  }

  next(at: number): number {
    return (at + 2) & (this.cells.length - 1)
  }

  /** Reads the first cell of some integers. No read waits for another, so their cache misses overlap. */
  prefetch(keys: Int32Array, from: number, to: number): void {
    const { cells } = this
    let read = 0
    for (let i = from; i < to; i++) read ^= cells[this.start(keys[i])]
    this.prefetched = read
  }

  fill(at: number, word: number, id: number): void {
    this.cells[at] = word
    this.cells[at + 1] = id + 1
    if (--this.free === 0) grow(this)
  }

  grow(): void {
    const old = this.cells
    const doublings = old.length >= FAST_GROWTH_FROM && old.length < FAST_GROWTH_UNTIL ? 2 : 1
    const cells = (this.cells = new Int32Array(old.length << doublings))
    this.shift -= doublings
    this.free = (cells.length - old.length) >> 2
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue
      let at = this.start(old[from])
      while (cells[at + 1] !== 0) at = this.next(at)
      cells[at] = old[from]
      cells[at + 1] = old[from + 1]
    }
  }
}
