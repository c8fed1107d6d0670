import type { TaskContext } from '../../algebra/node.js'
import { KeyIndex } from '../../keys/key-index.js'
import { Numbers, selected, slice, toArray, type Values } from '../../serialization/vector.js'
import { outOfLine } from '../../support/out-of-line.js'
import { allFastPaths, type FastPaths } from '../fast-paths.js'
import { FEWEST_BY_COLUMN } from '../../serialization/page.js'
import { pieces } from '../memory/pages.js'
import { sizeOfItems } from '../../serialization/sizes.js'
import { MISFIT, PackedKeys } from './packed-keys.js'
import { CodedKeys } from './coded-keys.js'

const INDEX_BYTES_PER_KEY = 40
/** About as many as a processor's own cache holds, with their slots and their running values. */
const MOST_CACHED_KEYS = 12_000
const KEYS_AT_ONCE = 4096
/** How many strings come one by one before it is judged whether packing them pays. */
const STRINGS_ON_TRIAL = 32_768

export type Share = Pick<TaskContext, 'partition' | 'partitions'>

const whole: Share = { partition: 0, partitions: 1 }

const unpack = outOfLine((keys: TableKeys) => keys.unpack())

/** Numbers the keys of a table in first-seen order. They are packed until the first one comes that cannot be. */
export class TableKeys {
  private packed: PackedKeys | undefined
  private readonly index: KeyIndex
  private readonly coded: CodedKeys | undefined
  private untilVerdict = STRINGS_ON_TRIAL

  /** For the keys of one partition, which may be those that a hash partitioner has sent there. */
  constructor({ denseKeys, packedKeys }: FastPaths = allFastPaths, { partition, partitions }: Share = whole) {
    this.packed = packedKeys ? new PackedKeys() : undefined
    this.coded = packedKeys ? new CodedKeys((key, adding) => this.locate(key, adding)) : undefined
    this.index = new KeyIndex(denseKeys, partitions, partition)
  }

  get size(): number {
    return this.packed === undefined ? this.index.keys.length : this.packed.size
  }

  /** Where all keys are once they are not packed. V8 inlines it in a loop only if the loop calls it directly. */
  get unpacked(): KeyIndex | undefined {
    return this.packed === undefined ? this.index : undefined
  }

  /** Whether `locateAll` has become the faster way. */
  get isScattered(): boolean {
    return this.packed === undefined ? this.index.isScattered : this.packed.size > MOST_CACHED_KEYS
  }

  /** The key's id. A new key gets the next one if `adding`, and else -1. */
  locate(key: unknown, adding: boolean): number {
    if (this.packed !== undefined) {
      const id = this.packed.locate(key, adding)
      if (id !== MISFIT && (typeof key !== 'string' || --this.untilVerdict !== 0 || !this.repeatsKeys())) return id
      unpack(this)
    }
    return this.index.locate(key, adding)
  }

  /** Writes the id of each key into `ids`. */
  locateAll(given: Values, adding: boolean, ids: Int32Array): void {
    const keys = selected(given)
    if (this.coded?.locateAll(keys, adding, ids) === true) return
    if (keys instanceof Numbers && keys.numbers instanceof Int32Array) {
      this.unpack()
      return this.index.locateAll(keys.numbers, adding, ids)
    }
    let at = 0
    for (const { items } of pieces({ items: keys })) {
      this.locatePiece(items, adding, ids.subarray(at, (at += items.length)))
    }
  }

  /** The keys from one id up to another. */
  slice(from: number, to: number): Values {
    if (this.packed === undefined) return this.index.keys.slice(from, to)
    const keys = this.packed.slice(from, to)
    return keys.length < FEWEST_BY_COLUMN ? toArray(keys) : keys
  }

  /** Makes the keys a few at a time. */
  *[Symbol.iterator](): Iterator<unknown> {
    for (let from = 0; from < this.size; from += KEYS_AT_ONCE) {
      yield* this.slice(from, Math.min(from + KEYS_AT_ONCE, this.size))
    }
  }

  bytes(): number {
    return this.packed?.bytes() ?? sizeOfItems(this.index.keys) + this.size * INDEX_BYTES_PER_KEY
  }

  unpack(): void {
    if (this.packed === undefined) return
    for (const key of this) this.index.add(key)
    this.packed = undefined
  }

  /** A string that is on the heap anyway is found sooner as it is. Packing then pays only by what it saves in keeping it. */
  private repeatsKeys(): boolean {
    return 4 * this.size < STRINGS_ON_TRIAL
  }

  private locatePiece(keys: Values, adding: boolean, ids: Int32Array): void {
    const done = this.packed?.locateAll(selected(keys), adding, ids) ?? 0
    if (done === keys.length) return
    this.unpack()
    this.index.locateAll(done === 0 ? toArray(keys) : slice(keys, done, keys.length), adding, ids, done)
  }
}
