/** A number that changes when a value does. Taking it calls no getter and advances no iterator. */
import { isInstance, isPlainObject } from '../../support/realm.js'

/** Of a larger value only the start and the sizes count. */
const MOST_PARTS = 2000
const MOST_CHARACTERS = 200

/** Instances fill caches when they are only read, so just their public primitives and arrays count. */
const isState = (name: string, value: unknown): boolean =>
  !name.startsWith('_') && (Array.isArray(value) || ['number', 'string', 'boolean', 'bigint'].includes(typeof value))

function* partsOf(value: object): Iterable<unknown> {
  if (isInstance(value, Date)) yield value.getTime()
  else if (isInstance(value, Map) || isInstance(value, Set)) {
    yield value.size
    yield* value
  } else if (Array.isArray(value) || (ArrayBuffer.isView(value) && Symbol.iterator in value)) {
    yield (value as ReadonlyArray<unknown>).length
    yield* value as ReadonlyArray<unknown>
  } else {
    const isPlain = isPlainObject(value)
    for (const name of Object.keys(value)) {
      const field: unknown = Object.getOwnPropertyDescriptor(value, name)?.value
      if (isPlain || isState(name, field)) yield* [name, field]
    }
  }
}

const mixed = (hash: number, n: number): number => Math.imul(hash ^ (hash >>> 15), 0x01000193) ^ n

const withPrimitive = (start: number, value: unknown): number => {
  const text = typeof value === 'function' ? '' : String(value)
  let hash = mixed(mixed(start, (typeof value).charCodeAt(0)), text.length)
  for (let i = 0; i < Math.min(text.length, MOST_CHARACTERS); i++) hash = mixed(hash, text.charCodeAt(i))
  return hash
}

export const fingerprint = (root: unknown): number => {
  const queue = [root]
  let hash = 1
  try {
    for (const value of queue) {
      if (typeof value !== 'object' || value === null) hash = withPrimitive(hash, value)
      else for (const part of partsOf(value)) if (queue.push(part) > MOST_PARTS) break
    }
  } catch {
    // A revoked proxy, say. Watching a job must not fail it.
  }
  return hash
}
