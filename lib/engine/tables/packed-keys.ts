/**
 * Keys that are strings, or tuples of primitives, packed into one typed array. A look-up then follows no pointers on
 * the heap, the collector has nothing to move, and the keys leave by column.
 */
import { KeyIndex } from '../../keys/key-index.js'
import { Slots } from '../../keys/slots.js'
import { stir, tupleSeed } from '../../keys/table-hash.js'
import { Ascii } from '../../serialization/ascii.js'
import { membersOf, tuplesOf } from '../../serialization/composites.js'
import type { Column } from '../../serialization/layout.js'
import { isPlainArray, WIDEST_TUPLE } from '../../serialization/plain.js'
import { Numbers, selected, toArray, type Values } from '../../serialization/vector.js'
import { viewOf } from '../../support/bytes.js'
import { enlarged } from '../../support/packed.js'
import { outOfLine } from '../../support/out-of-line.js'
import { sizeOfItems } from '../../serialization/sizes.js'
import { MOST_WORDS, packAscii, packMember, packNumber, UNPACKABLE, unpackMembers } from './key-words.js'

/** In place of an id: the key cannot be held here, and nothing was added. */
export const MISFIT = -2

/** The width of keys that are not tuples. */
const SCALAR = -1
const UNKNOWN = -2

/** Numbers have a better table, so they count as too wide. */
const widthOf = (key: unknown): number =>
  Array.isArray(key) ? key.length : typeof key === 'number' ? WIDEST_TUPLE + 1 : SCALAR

/** The column of one member of some keys. */
interface Member {
  readonly ascii: Ascii | undefined
  readonly view: DataView | undefined
  readonly numbers: Int32Array | Float64Array | undefined
  readonly values: ReadonlyArray<unknown>
}

const memberOf = (given: Values): Member => {
  const column = selected(given)
  const ascii = column instanceof Ascii ? column : undefined
  const numbers = column instanceof Numbers ? column.numbers : undefined
  const view = ascii && viewOf(ascii.bytes)
  return { ascii, view, numbers, values: (ascii ?? numbers) === undefined ? toArray(column) : [] }
}

const makeRoom = outOfLine((keys: PackedKeys) => keys.makeRoom())

/** Keys are looked up this many at a time, so that their waits for memory overlap. */
const BATCH = 64

export class PackedKeys {
  size = 0
  /** Only keeps the compiler from dropping the reads of `prefetch`. */
  prefetched = 0
  /** Each key as its id and then its members. */
  private words = new Int32Array(0)
  private end = 0
  /** Where the members of each key start. */
  private starts = new Int32Array(0)
  /** The keys that are being looked up, one after another. */
  private wanted = new Int32Array(0)
  /** The most words that a key takes. */
  private room = 0
  private width = UNKNOWN
  private readonly seed = tupleSeed(0)
  private readonly slots = new Slots()
  /** Members that have no words of their own stand for their number here. */
  private readonly others = new KeyIndex()

  /** The key's id, -1 if it is not there and not `adding`, or `MISFIT`. */
  locate(key: unknown, adding: boolean): number {
    const to = this.pack(key, 0)
    return to === UNPACKABLE ? MISFIT : this.lookUp(0, to, this.hashOf(0, to), adding, key)
  }

  /** Writes the id of each key. It stops at the first misfit, and gives how many it wrote. */
  locateAll(keys: Values, adding: boolean, ids: Int32Array): number {
    const tuples = membersOf(keys)
    const members = (tuples ?? (keys instanceof Ascii ? [keys] : undefined))?.map(memberOf)
    const made = members === undefined ? toArray(keys) : undefined
    if (!this.hasWidth(made === undefined ? (tuples?.length ?? SCALAR) : widthOf(made[0]))) return 0
    const [ends, hashes] = [new Int32Array(BATCH), new Int32Array(BATCH)]
    if (this.wanted.length < BATCH * this.room) this.wanted = new Int32Array(BATCH * this.room)
    for (let from = 0; from < ids.length; from += BATCH) {
      const count = Math.min(BATCH, ids.length - from)
      const packed = this.packBatch(members, made, from, count, ends, hashes)
      if (this.size > BATCH) this.prefetch(hashes, packed)
      const found = this.lookUpBatch(made, from, packed, ends, hashes, adding, ids)
      if (found < count) return from + found
    }
    return ids.length
  }

  /** The keys from one id up to another. */
  slice(from: number, to: number): Values {
    const positions = this.starts.slice(from, to)
    const next = (): Values => unpackMembers(this.words, positions, this.others.keys)
    return this.width < 0 ? next() : tuplesOf(Array.from({ length: this.width }, next), to - from)
  }

  /** With the slots, and the room that growing leaves unused. */
  bytes(): number {
    return 4 * this.end + 32 * this.size + sizeOfItems(this.others.keys)
  }

  makeRoom(): void {
    const { words, starts, end, room, size } = this
    if (end + room > words.length) this.words = enlarged(words, 2 * end + 4 * room)
    if (size === starts.length) this.starts = enlarged(starts, 2 * size + 16)
  }

  /** The first key decides. */
  private hasWidth(width: number): boolean {
    if (width === this.width) return true
    if (this.width !== UNKNOWN || width > WIDEST_TUPLE) return false
    this.width = width
    this.room = 1 + Math.abs(width) * MOST_WORDS
    this.wanted = new Int32Array(this.room)
    makeRoom(this)
    return true
  }

  /** Writes a key into `wanted`, and gives where it ends. */
  private pack(key: unknown, from: number): number {
    if (!this.hasWidth(widthOf(key))) return UNPACKABLE
    if (!Array.isArray(key)) return packMember(key, this.wanted, from, this.others)
    let at = from
    for (let i = 0; i < key.length && at !== UNPACKABLE; i++) at = packMember(key[i], this.wanted, at, this.others)
    return at
  }

  private packRow(members: ReadonlyArray<Member>, row: number, from: number): number {
    const { wanted, others } = this
    let at = from
    for (let m = 0; m < members.length && at !== UNPACKABLE; m++) {
      const { ascii, view, numbers, values } = members[m]
      if (ascii !== undefined) at = packAscii(ascii, view as DataView, row, wanted, at, others)
      else if (numbers !== undefined) at = packNumber(numbers[row], wanted, at, others)
      else at = packMember(values[row], wanted, at, others)
    }
    return at
  }

  /** Takes keys from their columns, or else as they were made. Gives how many come before the first misfit. */
  private packBatch(
    members: ReadonlyArray<Member> | undefined,
    made: Column | undefined,
    first: number,
    count: number,
    ends: Int32Array,
    hashes: Int32Array
  ): number {
    for (let i = 0, from = 0; i < count; from = ends[i++]) {
      const to = members === undefined ? this.pack(made?.[first + i], from) : this.packRow(members, first + i, from)
      if (to === UNPACKABLE) return i
      ends[i] = to
      hashes[i] = this.hashOf(from, to)
    }
    return count
  }

  private hashOf(from: number, to: number): number {
    const { wanted } = this
    let hash = this.seed
    for (let i = from; i < to; i++) hash = stir(hash, wanted[i])
    return hash
  }

  /** Reads the slot of each key, and then the key in it. No read waits for the one before. */
  private prefetch(hashes: Int32Array, count: number): void {
    const { slots, words } = this
    const { cells } = slots
    slots.prefetch(hashes, 0, count)
    let read = 0
    for (let i = 0; i < count; i++) {
      const at = slots.start(hashes[i])
      read ^= words[cells[at + 1] & -Number(cells[at] === hashes[i])]
    }
    this.prefetched = read
  }

  private lookUpBatch(
    made: Column | undefined,
    first: number,
    count: number,
    ends: Int32Array,
    hashes: Int32Array,
    adding: boolean,
    ids: Int32Array
  ): number {
    for (let i = 0, from = 0; i < count; from = ends[i++]) {
      if ((ids[first + i] = this.lookUp(from, ends[i], hashes[i], adding, made?.[first + i])) === MISFIT) return i
    }
    return count
  }

  /** For a key in `wanted`. One that came as an array is kept only if its members are all of it. */
  private lookUp(from: number, to: number, hash: number, adding: boolean, key: unknown): number {
    const { words, wanted, slots } = this
    const { cells } = slots
    let at = slots.start(hash)
    for (; cells[at + 1] !== 0; at = slots.next(at)) {
      if (cells[at] !== hash) continue
      // The words of a key are never the beginning of another's, so no length is compared.
      const known = cells[at + 1]
      let i = 0
      while (from + i < to && words[known + i] === wanted[from + i]) i++
      if (from + i === to) return words[known - 1]
    }
    if (!adding) return -1
    if (Array.isArray(key) && !isPlainArray(key)) return MISFIT
    slots.fill(at, hash, this.end)
    return this.append(from, to)
  }

  private append(from: number, to: number): number {
    const { words, wanted } = this
    const id = this.size++
    let { end } = this
    words[end++] = id
    this.starts[id] = end
    for (let i = from; i < to; i++) words[end++] = wanted[i]
    this.end = end
    if (end + this.room > words.length || this.size === this.starts.length) makeRoom(this)
    return id
  }
}
