/** A number that changes when a value does. Taking it calls no getter and advances no iterator. */
import { fieldOf, kindOf, someWithin } from '../../support/parts.js'
import { isObject } from '../../support/realm.js'
import { firstOf } from '../../support/runs.js'

/** Of a larger value only the start and the sizes count. */
const MOST_PARTS = 4000
const MOST_MEMBERS = 1000
const MOST_CHARACTERS = 200

/** Instances fill caches when they are only read, so just their public primitives and arrays count. */
const isState = (name: string, value: unknown): boolean =>
  !name.startsWith('_') && (Array.isArray(value) || ['number', 'string', 'boolean', 'bigint'].includes(typeof value))

const fieldsOf = (value: object, counts: typeof isState): ReadonlyArray<unknown> =>
  firstOf(Object.keys(value), MOST_MEMBERS).flatMap((name) => {
    const field = fieldOf(value, name)
    return counts(name, field) ? [name, field] : []
  })

const membersOf = (value: object, size: string): ReadonlyArray<unknown> =>
  Symbol.iterator in value ? [Reflect.get(value, size), ...firstOf(value as Iterable<unknown>, MOST_MEMBERS)] : []

const stateOf = (value: object): ReadonlyArray<unknown> => {
  switch (kindOf(value)) {
    case 'array':
    case 'binary':
      return membersOf(value, 'length')
    case 'map':
    case 'set':
      return membersOf(value, 'size')
    case 'date':
      return [(value as Date).getTime()]
    case 'plain':
      return fieldsOf(value, () => true)
    case 'regExp':
    case 'temporal':
    case 'immutableCollection':
    case 'immutableRecord':
    case 'instance':
      return typeof value === 'function' ? [] : fieldsOf(value, isState)
  }
}

const mixed = (hash: number, n: number): number => Math.imul(hash ^ (hash >>> 15), 0x01000193) ^ n

const withValue = (start: number, value: unknown): number => {
  const text = isObject(value) ? '' : String(value)
  let hash = mixed(mixed(start, (typeof value).charCodeAt(0)), text.length)
  for (let i = 0; i < Math.min(text.length, MOST_CHARACTERS); i++) hash = mixed(hash, text.charCodeAt(i))
  return hash
}

export const fingerprint = (root: unknown): number => {
  let [hash, left] = [1, MOST_PARTS]
  try {
    someWithin(root, (value) => ((hash = withValue(hash, value)), --left === 0), stateOf)
  } catch {
    // A revoked proxy, say. Watching a job must not fail it.
  }
  return hash
}
