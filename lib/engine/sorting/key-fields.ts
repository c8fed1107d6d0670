/** The numbers and strings inside sort keys, any of which an ordering may go by. */
import { Ascii } from '../../serialization/ascii.js'
import { Dictionary } from '../../serialization/dictionary.js'
import { Numbers, type Values } from '../../serialization/vector.js'
import { isInstance } from '../../support/realm.js'
import { partNamed } from '../loops/rearrange.js'
import { arrayPages } from '../memory/pages.js'
import type { FieldValues } from './radix-sort.js'

export interface SortField {
  /** The names that lead to it. With none, it is the key itself. */
  readonly path: ReadonlyArray<string>
  readonly isText: boolean
}

const DEEPEST = 4
const MOST_NAMES = 64

const numberOf = (value: unknown): number => {
  if (typeof value === 'number') return value
  if (typeof value === 'bigint' || typeof value === 'boolean') return Number(value)
  return isInstance(value, Date) ? value.getTime() : NaN
}

export const fieldsOf = (value: unknown, path: ReadonlyArray<string> = []): ReadonlyArray<SortField> => {
  const length = { path: [...path, 'length'], isText: false }
  if (typeof value === 'string') return [{ path, isText: true }, length]
  if (!Number.isNaN(numberOf(value))) return [{ path, isText: false }]
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || path.length === DEEPEST) return []
  const members = Object.entries(Array.isArray(value) ? value.slice(0, MOST_NAMES) : value).slice(0, MOST_NAMES)
  const inner = members.flatMap(([name, member]) => fieldsOf(member, [...path, name])).slice(0, 4 * MOST_NAMES)
  return Array.isArray(value) ? [...inner, length] : inner
}

const follow = (key: unknown, path: ReadonlyArray<string>): unknown => {
  let value = key
  for (let i = 0; i < path.length; i++) value = (value as Readonly<Record<string, unknown>> | undefined)?.[path[i]]
  return value
}

const textOf = (value: unknown): string => (typeof value === 'string' ? value : '')

/** How two keys compare in one field: -1, 0 or 1. */
export const compareField = ({ path, isText }: SortField, a: unknown, b: unknown): number => {
  const [x, y] = [a, b].map((key) => (isText ? textOf : numberOf)(follow(key, path)))
  return x < y ? -1 : x > y ? 1 : Number(x !== x) - Number(y !== y)
}

/** One field of every key. A key that lacks it counts as having `''` or `NaN`. */
export const valuesOfField = (keys: Values, { path, isText }: SortField): FieldValues => {
  const part = path.length === 0 ? undefined : partNamed(keys, path[0])
  if (part !== undefined) return valuesOfField(part, { path: path.slice(1), isText })
  if (isText && path.length === 0 && keys instanceof Ascii) return keys
  if (isText && path.length === 0 && keys instanceof Dictionary) return keys.ranks()
  if (!isText && path.length === 0 && keys instanceof Numbers) return keys.numbers
  const values = isText ? new Array<string>(keys.length) : new Float64Array(keys.length)
  let at = 0
  for (const { items } of arrayPages({ items: keys })) {
    if (values instanceof Float64Array)
      for (let i = 0; i < items.length; i++) values[at++] = numberOf(follow(items[i], path))
    else for (let i = 0; i < items.length; i++) values[at++] = textOf(follow(items[i], path))
  }
  return values
}

export const mayLackSome = (values: FieldValues): boolean =>
  values instanceof Float64Array ? values.includes(NaN) : Array.isArray(values) && values.includes('')
