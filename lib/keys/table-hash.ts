import { fieldHash } from './hash.js'
import { cyclicKey, DEEPEST_KEY } from './shape.js'

const double = new Float64Array(1)
const halves = new Int32Array(double.buffer)

const stir = (hash: number, word: number): number => {
  const product = Math.imul(hash ^ word, 0x85ebca6b)
  return product ^ (product >>> 15)
}

/** So that nobody can prepare a file of colliding words. No result depends on where a key lies in a table. */
const SEED = (Math.random() * 2 ** 30) | 0

export const textHash = (text: string): number => {
  let hash = SEED
  for (let i = 0; i < text.length; i++) hash = stir(hash, text.charCodeAt(i))
  return hash
}

// Not Spark's hash, which folds a long in half and so collides on packed pairs of integers.
export const tableHash = (key: unknown, depth = 0): number => {
  if (typeof key === 'number') {
    if ((key | 0) === key || Number.isNaN(key)) return key | 0
    double[0] = key
    return stir(stir(1, halves[0]), halves[1])
  }
  if (typeof key === 'string') return textHash(key)
  if (typeof key === 'bigint')
    return stir(stir(2, Number(BigInt.asIntN(32, key))), Number(BigInt.asIntN(32, key >> 32n)))
  if (!Array.isArray(key)) return fieldHash(key, depth)
  if (depth > DEEPEST_KEY) throw cyclicKey()
  let hash = stir(3, key.length)
  for (let i = 0; i < key.length; i++) hash = stir(hash, tableHash(key[i], depth + 1))
  return hash
}
