/** Deep equality of the kit's own, so that a fault in the library's key equality cannot hide itself. */
import type { Eq } from 'fp-ts/lib/Eq.js'
import { isCollection, isIndexed, isKeyed, isRecord } from '../../lib/support/immutable.js'
import type { Equality } from './law.js'
import { show } from './show.js'
import { groupedBy } from '../../lib/support/groups.js'

/** What a comparison overlooks. */
export interface Leniency {
  /** Whether the order within a list is ignored. */
  readonly anyOrder: boolean
  /** Asked about two numbers that are not the same. */
  readonly areClose?: (a: number, b: number) => boolean
}

type Items = ReadonlyArray<unknown>

const tagOf = (value: object): string => Object.prototype.toString.call(value).slice(8, -1)

const hasMethod = <Name extends PropertyKey>(
  value: object,
  name: Name
): value is Record<Name, (...args: Items) => unknown> => typeof Reflect.get(value, name) === 'function'

const textHash = (text: string): number => {
  let hash = text.length
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193)
  return hash
}

/** The same for values that are equal in any order, so that a bag is not compared in quadratic time. */
const fingerprint = (value: unknown, exact: boolean, depth = 3): number => {
  if (typeof value === 'string') return textHash(value)
  if (typeof value === 'bigint' || (exact && typeof value === 'number')) return textHash(String(value))
  if (typeof value !== 'object' || value === null || depth === 0) return 0
  const isData = Array.isArray(value) || (tagOf(value) === 'Object' && !('equals' in value || 'toJSON' in value))
  return isData
    ? Object.values(value).reduce<number>((sum, part) => (sum + fingerprint(part, exact, depth - 1)) | 0, 1)
    : 0
}

/** What is left of both sides when equal items with one fingerprint are paired off. */
const unmatched = (xs: Items, ys: Items, same: Eq<unknown>['equals'], exact: boolean): readonly [Items, Items] => {
  const buckets = groupedBy(ys, (y) => fingerprint(y, exact))
  const rest = xs.filter((x) => {
    const candidates = buckets.get(fingerprint(x, exact)) ?? []
    const match = candidates.findIndex((y) => same(x, y))
    return match < 0 || candidates.splice(match, 1).length === 0
  })
  return [rest, [...buckets.values()].flat()]
}

/** The class, if any, that keeps state of `value` in `#private` fields or in a built-in. */
const classWithHiddenState = (value: object): string | undefined => {
  const prototype = Object.getPrototypeOf(value) as object | null
  // Stopping short of the root, not of Object.prototype, admits plain objects from another realm.
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return undefined
  const source = Object.hasOwn(prototype, 'constructor') ? String(prototype.constructor) : ''
  return /\.#[\p{ID_Start}_$]|\[native code\]/u.test(source)
    ? prototype.constructor.name
    : classWithHiddenState(prototype)
}

/** A collection or a built-in object, as the items that it is compared by. */
interface Contents {
  readonly kind: 'list' | 'bag' | 'entries' | 'exact'
  readonly items: Items
}

export const contentsOf = (value: object): Contents | undefined => {
  if (Array.isArray(value)) return { kind: 'list', items: value }
  const iterated = (kind: Contents['kind']): Contents => ({ kind, items: Array.from(value as Iterable<unknown>) })
  if (isRecord(value) || isKeyed(value)) return iterated('entries')
  if (isCollection(value)) return iterated(isIndexed(value) ? 'list' : 'bag')
  switch (tagOf(value)) {
    case 'Map':
      return iterated('entries')
    case 'Set':
      return iterated('bag')
    case 'Date':
      return { kind: 'exact', items: [String(Number(value))] }
    case 'RegExp':
    case 'Error':
      return { kind: 'exact', items: [(value as Error).toString(), { ...value }] }
    case 'ArrayBuffer':
      return { kind: 'exact', items: [new Uint8Array(value as ArrayBuffer).join()] }
    default:
      return ArrayBuffer.isView(value) && Symbol.iterator in value ? iterated('exact') : undefined
  }
}

export const comparing = ({ anyOrder, areClose }: Leniency): Eq<unknown>['equals'] => {
  const inOrder = (xs: Items, ys: Items): boolean =>
    xs.length === ys.length && xs.findIndex((x, i) => !same(x, ys[i])) < 0

  const inAnyOrder = (xs: Items, ys: Items, equals = same): boolean => {
    if (xs.length !== ys.length) return false
    if (xs.findIndex((x, i) => !equals(x, ys[i])) < 0) return true
    const [left, right] = unmatched(xs, ys, equals, true)
    return left.length === 0 || (areClose !== undefined && unmatched(left, right, equals, false)[0].length === 0)
  }

  const sameContents = (x: Contents, y: Contents): boolean => {
    if (x.kind !== y.kind) return false
    if (x.kind === 'entries') return inAnyOrder(x.items, y.items, (a, b) => sameEntry(a as Items, b as Items))
    return x.kind === 'bag' || (x.kind === 'list' && anyOrder)
      ? inAnyOrder(x.items, y.items)
      : inOrder(x.items, y.items)
  }

  // A key such as [1, 2] is a tuple, whatever is ignored in the values.
  const sameEntry = (a: Items, b: Items): boolean => (anyOrder ? equivalent : same)(a[0], b[0]) && same(a[1], b[1])

  const sameFields = (a: object, b: object): boolean => {
    const names = Object.keys(a)
    return (
      names.length === Object.keys(b).length &&
      names.every((name) => Object.hasOwn(b, name) && same(Reflect.get(a, name), Reflect.get(b, name)))
    )
  }

  const sameObject = (a: object, b: object): boolean => {
    if (Array.isArray(a) !== Array.isArray(b) || tagOf(a) !== tagOf(b)) return false
    const [x, y] = [contentsOf(a), contentsOf(b)]
    if (x !== undefined || y !== undefined) return x !== undefined && y !== undefined && sameContents(x, y)
    if (hasMethod(a, 'equals')) return a.equals(b) === true
    const hidden = classWithHiddenState(a)
    if (hidden === undefined) return sameFields(a, b)
    if (hasMethod(a, 'toJSON')) return hasMethod(b, 'toJSON') && same(a.toJSON(), b.toJSON())
    throw new TypeError(
      `cannot compare instances of ${hidden}, whose state is private. Pass the eq option, or give the class equals().`
    )
  }

  const same = (a: unknown, b: unknown): boolean => {
    if (a === b || Object.is(a, b)) return true
    if (typeof a === 'number') return typeof b === 'number' && areClose?.(a, b) === true
    return typeof a === 'object' && typeof b === 'object' && a !== null && b !== null && sameObject(a, b)
  }
  return same
}

/** `NaN` equals `NaN`, `0` equals `-0`, and the order of fields, of a `Set` and of a `Map` does not count. */
export const equivalent: Eq<unknown>['equals'] = comparing({ anyOrder: false })

export const equalAs = (equality: Equality, a: unknown, b: unknown): boolean =>
  equality === 'bag'
    ? Array.isArray(a) && Array.isArray(b) && a.length === b.length && unmatched(a, b, equivalent, true)[0].length === 0
    : equivalent(a, b)

export const DEFAULT_TOLERANCE = 1e-9

/** `slack` is an absolute difference that is allowed as well. */
export const within =
  (tolerance: number, slack = 0) =>
  (a: number, b: number): boolean =>
    Number.isFinite(a - b) && Math.abs(a - b) <= slack + tolerance * Math.max(1, Math.abs(a), Math.abs(b))

/** What one of the kit's own `Eq`s overlooks. */
export interface Tolerance {
  readonly anyOrder: boolean
  readonly tolerance: number
}

const tolerances = new WeakMap<object, Tolerance>()

export const toleranceOf = (eq: object): Tolerance | undefined => tolerances.get(eq)

const tolerant = (anyOrder: boolean, tolerance: number): Eq<unknown> => {
  if (!(Number.isFinite(tolerance) && tolerance >= 0))
    throw new RangeError(`the tolerance has to be a number of 0 or more, but is ${show(tolerance)}.`)
  const eq = { equals: comparing({ anyOrder, areClose: within(tolerance) }) }
  tolerances.set(eq, { anyOrder, tolerance })
  return eq
}

/**
 * Deep equality under which numbers may differ by `tolerance`: relatively, or absolutely where they are below 1.
 * The default is 1e-9. A check also allows for the digits that are lost when large numbers of its data cancel out.
 */
export const closeTo = (tolerance: number = DEFAULT_TOLERANCE): Eq<unknown> => tolerant(false, tolerance)

/** Deep equality that ignores the order within every array, at any depth. Duplicates count. */
export const sameBag: Eq<unknown> = { equals: comparing({ anyOrder: true }) }

/** `sameBag` and `closeTo` at once. */
export const sameBagCloseTo = (tolerance: number = DEFAULT_TOLERANCE): Eq<unknown> => tolerant(true, tolerance)
