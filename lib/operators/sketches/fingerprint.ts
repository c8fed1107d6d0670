import { finish, mix } from '../../keys/murmur.js'
import { hashKey } from '../../keys/hash.js'
import { cyclicKey, DEEPEST_KEY, shapeOf } from '../../keys/shape.js'

const bits = new DataView(new ArrayBuffer(8))

const ofText = (text: string, seed: number): number => {
  let hash = seed
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i))
  return finish(hash, text.length)
}

const ofNumber = (n: number, seed: number): number => {
  if (Number.isNaN(n)) return finish(seed, 0)
  bits.setFloat64(0, n + 0)
  return finish(mix(mix(seed, bits.getInt32(0)), bits.getInt32(4)), 8)
}

const ofList = (items: ArrayLike<unknown>, depth: number): number => {
  let hash = 4
  for (let i = 0; i < items.length; i++) hash = mix(hash, fingerprint(items[i], depth + 1))
  return finish(hash, items.length)
}

const ofBag = (items: ReadonlyArray<unknown>, depth: number): number =>
  finish(
    items.reduce<number>((sum, item) => (sum + fingerprint(item, depth + 1)) | 0, 5),
    items.length
  )

/**
 * 32 evenly spread bits, equal for equal keys and the same in every process. Spark's hash would not do: it is
 * the same for `'Aa'` and `'BB'`.
 */
export const fingerprint = (key: unknown, depth = 0): number => {
  if (typeof key === 'string') return ofText(key, 1)
  if (typeof key === 'number') return ofNumber(key, 2)
  if (typeof key === 'bigint') return ofText(key.toString(32), 3)
  if (typeof key !== 'object' || key === null) return finish(mix(key === null ? 6 : 7, hashKey(key)), 0)
  if (depth > DEEPEST_KEY) throw cyclicKey()
  const shape = shapeOf(key)
  switch (shape.kind) {
    case 'fields':
      return ofBag(Object.entries(shape.fields), depth)
    case 'date':
      return ofNumber(shape.time, 8)
    case 'bytes':
      return ofList(shape.bytes, depth)
    case 'collection':
      return (shape.ordered ? ofList : ofBag)(shape.items, depth)
    case 'custom':
      return finish(mix(9, hashKey(key)), 0)
  }
}
