/** Remembers the value of each spelling in a column, by its bytes, so that a repeat is neither decoded nor allocated. */
import type { Cursor } from './cursor.js'

export type ReadValue = (cursor: Cursor, start: number, end: number) => unknown

const LONGEST_KEY = 64

/** A slot has the length plus one, the first 16 bytes, the hash, and where any further words are. */
const SLOT_WORDS = 8
const [HASH, REST] = [5, 6]
const INLINE_BYTES = 16

const FIRST_SLOTS = 64
const MOST_SLOTS = 1 << 16

/** With this many entries, a column shows whether its values repeat. */
const TRIAL_ENTRIES = 2048

/** For each length, four masks that keep that many of 16 bytes. */
const MASKS = /* @__PURE__ */ Int32Array.from({ length: 4 * (LONGEST_KEY + 1) }, (_, i) => {
  const kept = (i >> 2) - 4 * (i & 3)
  return kept >= 4 ? -1 : kept <= 0 ? 0 : (1 << (8 * kept)) - 1
})

/** As the name of a property, a string becomes the one copy of its text, which compares and hashes fastest. */
const internalized = (text: string): string => {
  const names = Object.create(null) as Record<string, boolean>
  names[text] = true
  return Object.keys(names)[0]
}

/** Rows must not share an object, so the table holds a way to make one. */
const remembered = (value: unknown, read: ReadValue): unknown => {
  if (typeof value === 'string') return internalized(value)
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return value
  if (Object.getPrototypeOf(value) !== Date.prototype || Reflect.ownKeys(value).length > 0) return read
  const time = (value as Date).getTime()
  return () => new Date(time)
}

/** The word at `at` of a key. The last overlaps the one before it, and so stays within the key. */
const wordAt = (view: DataView, at: number, end: number): number => view.getInt32(at + 4 > end ? end - 4 : at, true)

export class ValueCache {
  private slots = new Int32Array(FIRST_SLOTS * SLOT_WORDS)
  private values = new Array<unknown>(FIRST_SLOTS).fill(undefined)
  private readonly rest: Array<number> = []
  private mask = FIRST_SLOTS - 1
  private entries = 0
  private lookups = 0
  private misses = 0
  /** Negative once the cache has proved useless. */
  private longest = LONGEST_KEY

  constructor(private readonly read: ReadValue) {}

  get(cursor: Cursor, start: number, end: number): unknown {
    const length = end - start
    if (length > this.longest) return this.read(cursor, start, end)
    const { view } = cursor
    const { slots, mask } = this
    const a = view.getInt32(start, true) & MASKS[4 * length]
    const b = view.getInt32(start + 4, true) & MASKS[4 * length + 1]
    const c = view.getInt32(start + 8, true) & MASKS[4 * length + 2]
    const d = view.getInt32(start + 12, true) & MASKS[4 * length + 3]
    let hash = Math.imul(a, 0x2c1b3c6d) ^ Math.imul(b, 0x297a2d39) ^ Math.imul(c, 0x3d4d51cb) ^ Math.imul(d, 0x27d4eb2f)
    for (let at = start + INLINE_BYTES; at < end; at += 4)
      hash = Math.imul(hash ^ (hash >>> 15) ^ wordAt(view, at, end), 0x2c1b3c6d)
    hash = Math.imul(hash ^ (hash >>> 15), 0x297a2d39) >>> 16
    this.lookups = (this.lookups + 1) | 0
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const i = slot * SLOT_WORDS
      const differs =
        (slots[i] ^ (length + 1)) | (slots[i + 1] ^ a) | (slots[i + 2] ^ b) | (slots[i + 3] ^ c) | (slots[i + 4] ^ d)
      if (differs === 0 && (length <= INLINE_BYTES || this.hasRest(slots[i + REST], view, start, end))) {
        const value = this.values[slot]
        return typeof value === 'function' ? (value as ReadValue)(cursor, start, end) : value
      }
      if (slots[i] === 0) return this.add(slot, hash, cursor, start, end)
    }
  }

  private hasRest(index: number, view: DataView, start: number, end: number): boolean {
    for (let at = start + INLINE_BYTES; at < end; at += 4)
      if (this.rest[index++] !== wordAt(view, at, end)) return false
    return true
  }

  private add(slot: number, hash: number, cursor: Cursor, start: number, end: number): unknown {
    const value = this.read(cursor, start, end)
    const { slots, rest } = this
    const { view } = cursor
    const length = end - start
    if (++this.misses % TRIAL_ENTRIES === 0 && !this.paysOff()) this.longest = -1
    if (2 * this.entries >= MOST_SLOTS) return value
    const i = slot * SLOT_WORDS
    slots[i] = length + 1
    for (let word = 0; word < 4; word++)
      slots[i + 1 + word] = view.getInt32(start + 4 * word, true) & MASKS[4 * length + word]
    slots[i + HASH] = hash
    slots[i + REST] = rest.length
    for (let at = start + INLINE_BYTES; at < end; at += 4) rest.push(wordAt(view, at, end))
    const kept = (this.values[slot] = remembered(value, this.read))
    if (4 * ++this.entries > this.mask && this.mask + 1 < MOST_SLOTS) this.grow()
    return typeof value === 'string' ? kept : value
  }

  /** While the table fills, a few hits promise more. Once it is full, most look-ups have to hit. */
  private paysOff(): boolean {
    const hits = (this.lookups >>> 0) - this.misses
    return 2 * this.entries < MOST_SLOTS ? 32 * hits > this.misses : hits > this.misses
  }

  private grow(): void {
    const { slots, values } = this
    const count = 4 * values.length
    this.slots = new Int32Array(count * SLOT_WORDS)
    this.values = new Array<unknown>(count).fill(undefined)
    this.mask = count - 1
    for (let old = 0; old < values.length; old++) {
      if (slots[old * SLOT_WORDS] === 0) continue
      let slot = slots[old * SLOT_WORDS + HASH] & this.mask
      while (this.slots[slot * SLOT_WORDS] !== 0) slot = (slot + 1) & this.mask
      for (let word = 0; word < SLOT_WORDS; word++)
        this.slots[slot * SLOT_WORDS + word] = slots[old * SLOT_WORDS + word]
      this.values[slot] = values[old]
    }
  }
}
