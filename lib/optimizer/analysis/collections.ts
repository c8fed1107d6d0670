/** The type of values that are at hand. Every one is looked at: where they are too many, nothing is known. */
import { listOf, NEVER, recordOf, tupleOf, type Type, typeOfKinds, union, UNKNOWN, type Kind } from './type.js'
import { types } from 'node:util'

const MOST_VALUES = 200_000
const MOST_FIELDS = 200
const LONGEST_TUPLE = 8
const DEEPEST = 6

export const { isProxy } = types

/** Whether it is made by this very class, so that no method of it has been replaced. */
export const isExactly = (value: object, { prototype }: { readonly prototype: unknown }): boolean =>
  !isProxy(value) && Object.getPrototypeOf(value) === prototype

/** Stricter than `kindOf`: a proxy, a subclass or another realm's object may have any method replaced. */
export const typeKindOf = (value: unknown): Kind => {
  if (value === null) return 'null'
  const kind = typeof value
  if (kind === 'function' || kind === 'symbol') return 'unknown'
  if (kind !== 'object') return kind
  const object = value as object
  return isExactly(object, Object)
    ? 'record'
    : isExactly(object, Array)
      ? 'array'
      : isExactly(object, Date)
        ? 'date'
        : 'unknown'
}

const GETTER = Symbol('a getter')

/** No getter runs. */
export const ownValue = (object: object, name: PropertyKey): unknown => {
  const descriptor = Object.getOwnPropertyDescriptor(object, name)
  return descriptor === undefined || 'value' in descriptor ? descriptor?.value : GETTER
}

export const typeOfAll = (values: ReadonlyArray<unknown>): Type => {
  let left = MOST_VALUES
  /** The same type, unless the value needs a wider one. */
  const widened = (type: Type, value: unknown, depth: number): Type => {
    const kind = --left < 0 || depth > DEEPEST ? 'unknown' : typeKindOf(value)
    if (type.kinds.has('unknown') || kind === 'unknown') return UNKNOWN
    if (kind !== 'record' && kind !== 'array') return type.kinds.has(kind) ? type : union(type, typeOfKinds(kind))
    const object = value as Array<unknown>
    if (kind === 'array' && object.length > LONGEST_TUPLE) return union(type, listOf(ofAll(object, depth + 1)))
    const names = kind === 'array' ? Array.from(object.keys(), String) : Object.getOwnPropertyNames(object)
    if (names.length > MOST_FIELDS || (type.fields?.size ?? 0) > MOST_FIELDS) return UNKNOWN
    const known = type.kinds.has(kind) ? type.fields : undefined
    const members = names.map((name) => ownValue(object, name))
    if (members.includes(GETTER)) return UNKNOWN
    const found = names.map((name, i) => widened(known?.get(name) ?? NEVER, members[i], depth + 1))
    if (known?.size === names.length && names.every((name, i) => known.get(name) === found[i])) return type
    return union(type, kind === 'array' ? tupleOf(found) : recordOf(names.map((name, i) => [name, found[i]])))
  }
  const ofAll = (all: ReadonlyArray<unknown>, depth: number): Type =>
    all.length > left ? UNKNOWN : Array.from(all.keys()).reduce((type, i) => widened(type, all[i], depth), NEVER)
  const type = ofAll(values, 0)
  return left < 0 ? UNKNOWN : type
}
