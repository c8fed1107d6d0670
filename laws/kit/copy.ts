/** Copies of elements for user code to work on, and whether it changed them. */
import { copier } from '../../lib/serialization/copy.js'
import { equivalent } from './equality.js'

/** Past this depth a value may have a cycle, which only the library's copier follows. */
const DEEPEST = 12

const copyAt = (value: unknown, depth: number): unknown => {
  if (typeof value !== 'object' || value === null) return value
  if (depth > DEEPEST) throw new RangeError('too deep')
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype === Array.prototype) return (value as ReadonlyArray<unknown>).map((item) => copyAt(item, depth + 1))
  if (prototype === Date.prototype) return new Date(Number(value))
  if (prototype !== Object.prototype && prototype !== null) return copyOrShare(value)
  const copy = (prototype === null ? Object.assign(Object.create(null), value) : { ...value }) as Record<
    string,
    unknown
  >
  for (const name of Object.keys(copy)) copy[name] = copyAt(copy[name], depth + 1)
  return copy
}

/** A refusal costs far more than a copy, and a check meets each element many times. */
const uncopyable = new WeakSet<object>()

const copyOrShare = (value: object): unknown => {
  try {
    return uncopyable.has(value) ? value : copier(value)()
  } catch {
    uncopyable.add(value)
    return value
  }
}

/** A deep copy. What has private state and no `clone` is shared. */
export const copyOf = <A>(value: A): A => {
  try {
    return copyAt(value, 0) as A
  } catch {
    return copyOrShare(value as object) as A
  }
}

/** A change to private state cannot be seen. */
export const hasChanged = (before: unknown, after: unknown): boolean => {
  try {
    return !equivalent(before, after)
  } catch {
    return false
  }
}

export const MUTATION_RULE =
  'A function may change only its first argument, and only if that is an accumulator that began as the zero or was ' +
  'made by create. Elements are shared with other jobs and runs.'
