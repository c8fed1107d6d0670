/**
 * The hash that tables look keys up by. Spark's will not do: it folds a long in half, and multiplies by only 31, so
 * whole families of keys collide. Keys that are equal by value hash alike, but only within one thread.
 */
import { isPlainObject } from '../support/realm.js'
import { fieldHash } from './hash.js'
import { cyclicKey, DEEPEST_KEY, type Properties, shapeOf } from './shape.js'

const double = new Float64Array(1)
const halves = new Int32Array(double.buffer)

export const stir = (hash: number, word: number): number => {
  const product = Math.imul(hash ^ word, 0x85ebca6b)
  return product ^ (product >>> 15)
}

/** So that nobody can prepare a file of colliding words. No result depends on where a key lies in a table. */
const SEED = (Math.random() * 2 ** 30) | 0

export const textHash = (text: string): number => {
  const { length } = text
  let hash = SEED
  let i = 0
  for (; i + 1 < length; i += 2) hash = stir(hash, text.charCodeAt(i) | (text.charCodeAt(i + 1) << 16))
  return stir(hash, i < length ? text.charCodeAt(i) ^ (length << 16) : ~length)
}

const numberHash = (n: number): number => {
  if ((n | 0) === n || Number.isNaN(n)) return n | 0
  double[0] = n
  return stir(stir(SEED, halves[1]), halves[0])
}

const bigintHash = (n: bigint): number =>
  BigInt.asIntN(64, n) === n
    ? stir(stir(~SEED, Number(n >> 32n)), Number(BigInt.asIntN(32, n)))
    : textHash(n.toString(16))

/** What the hash of a tuple starts from. Each member is then stirred in. */
export const tupleSeed = (length: number): number => stir(SEED, length)

const tupleHash = (members: ArrayLike<unknown>, depth: number): number => {
  let hash = tupleSeed(members.length)
  for (let i = 0; i < members.length; i++) hash = stir(hash, tableHash(members[i], depth + 1))
  return hash
}

/** The names last seen at each position of a record, and their hashes. The keys of one table mostly share them. */
const REMEMBERED_NAMES = 64
const lastNames = Array.from({ length: REMEMBERED_NAMES }, () => '')
const lastHashes = new Int32Array(REMEMBERED_NAMES).fill(textHash(''))

/** A sum, since the order of fields does not count. */
const fieldsHash = (fields: Properties, depth: number): number => {
  let sum = 0
  let at = 8 * depth
  for (const name in fields) {
    if (!Object.prototype.hasOwnProperty.call(fields, name)) continue
    const slot = at++ % REMEMBERED_NAMES
    if (lastNames[slot] !== name) lastHashes[slot] = textHash((lastNames[slot] = name))
    sum = (sum + stir(stir(lastHashes[slot], tableHash(fields[name], depth + 1)), 0)) | 0
  }
  return sum
}

const objectHash = (key: object, depth: number): number => {
  if (depth > DEEPEST_KEY) throw cyclicKey()
  if (Array.isArray(key)) return tupleHash(key, depth)
  if (!('hashCode' in key) && isPlainObject(key)) return fieldsHash(key, depth)
  const shape = shapeOf(key)
  switch (shape.kind) {
    case 'fields':
      return fieldsHash(shape.fields, depth)
    case 'date':
      return numberHash(shape.time)
    case 'bytes':
      return tupleHash(shape.bytes, depth)
    case 'collection':
      return shape.ordered
        ? tupleHash(shape.items, depth)
        : shape.items.reduce<number>((sum, item) => (sum + stir(stir(SEED, tableHash(item, depth + 1)), 0)) | 0, 0)
    case 'custom':
      return fieldHash(key, depth)
  }
}

const otherHash = (key: unknown, depth: number): number => {
  if (typeof key === 'object' && key !== null) return objectHash(key, depth)
  return typeof key === 'bigint' ? bigintHash(key) : fieldHash(key, depth)
}

export const tableHash = (key: unknown, depth = 0): number =>
  typeof key === 'string' ? textHash(key) : typeof key === 'number' ? numberHash(key) : otherHash(key, depth)
