import { equalKeys } from './equality.js'
import { fieldHash } from './hash.js'
import { cyclicKey, DEEPEST_KEY } from './shape.js'

const GOLDEN_RATIO = 0x9e3779b1 | 0
/** Half of the entries at which a `Map` gives up. */
const STRINGS_PER_MAP = 2 ** 23

const double = new Float64Array(1)
const halves = new Int32Array(double.buffer)

const stir = (hash: number, word: number): number => {
  const product = Math.imul(hash ^ word, 0x85ebca6b)
  return product ^ (product >>> 15)
}

// Not Spark's hash, which folds a long in half and so collides on packed pairs of integers.
export const tableHash = (key: unknown, depth = 0): number => {
  if (typeof key === 'number') {
    if ((key | 0) === key || Number.isNaN(key)) return key | 0
    double[0] = key
    return stir(stir(1, halves[0]), halves[1])
  }
  if (typeof key === 'string') {
    let hash = key.length
    for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x01000193)
    return hash
  }
  if (typeof key === 'bigint')
    return stir(stir(2, Number(BigInt.asIntN(32, key))), Number(BigInt.asIntN(32, key >> 32n)))
  if (!Array.isArray(key)) return fieldHash(key, depth)
  if (depth > DEEPEST_KEY) throw cyclicKey()
  let hash = GOLDEN_RATIO
  for (let i = 0; i < key.length; i++) hash = stir(hash, tableHash(key[i], depth + 1))
  return hash
}

/** Open addressing over pairs of (word, id + 1). */
class Slots {
  cells = new Int32Array(16)
  private shift = 29
  private free = 4

  start(word: number): number {
    return (Math.imul(word ^ (word >>> 16), GOLDEN_RATIO) >>> this.shift) << 1
  }

  next(at: number): number {
    return (at + 2) & (this.cells.length - 1)
  }

  fill(at: number, word: number, id: number): void {
    this.cells[at] = word
    this.cells[at + 1] = id + 1
    if (--this.free === 0) this.grow()
  }

  private grow(): void {
    const old = this.cells
    const cells = (this.cells = new Int32Array(old.length * 2))
    this.shift--
    this.free = old.length >> 2
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue
      let at = this.start(old[from])
      while (cells[at + 1] !== 0) at = this.next(at)
      cells[at] = old[from]
      cells[at + 1] = old[from + 1]
    }
  }
}

/** Numbers keys from 0 in first-seen order, under value equality, with no ceiling at 2^24. */
export class KeyIndex<K = unknown> {
  readonly keys: Array<K> = []
  private readonly integers = new Slots()
  private readonly others = new Slots()
  private strings = new Map<string, number>()
  private readonly fullMaps: Array<Map<string, number>> = []

  /** The key's number. A new key gets the next one. */
  add(key: K): number {
    return this.locate(key, true)
  }

  /** The key's number, or -1. */
  find(key: K): number {
    return this.locate(key, false)
  }

  private locate(key: K, adding: boolean): number {
    if (typeof key === 'string') return this.strings.get(key) ?? this.locateRareString(key, adding)
    return typeof key === 'number' && (key | 0) === key
      ? this.locateInteger(key, adding)
      : this.locateOther(key, adding)
  }

  private locateInteger(key: K & number, adding: boolean): number {
    const slots = this.integers
    const cells = slots.cells
    let at = slots.start(key)
    for (; cells[at + 1] !== 0; at = slots.next(at)) if (cells[at] === key) return cells[at + 1] - 1
    return adding ? this.insert(slots, at, key, key) : -1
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

  private locateRareString(key: K & string, adding: boolean): number {
    for (const map of this.fullMaps) {
      const id = map.get(key)
      if (id !== undefined) return id
    }
    if (!adding) return -1
    if (this.strings.size === STRINGS_PER_MAP) {
      this.fullMaps.push(this.strings)
      this.strings = new Map()
    }
    this.strings.set(key, this.keys.length)
    return this.keys.push(key) - 1
  }
}
