/** `N.Ord` calls `NaN` equal to every number, which is no order at all. Spark has it greatest, and so do we. */
import type { Ord } from 'fp-ts/lib/Ord.js'
import { invalidData } from '../algebra/error.js'
import { describe, isPromise } from '../support/describe.js'
import { kindOf } from '../support/parts.js'
import { portable } from '../support/portable.js'
import type { Properties } from './shape.js'
import { sourceOf } from '../support/source.js'

/** The text of `N.Ord.compare` without spaces, under any names. It captures nothing, so it means the same everywhere. */
const NATURAL_ORDER = /^(?:function\w*)?\((\w+),(?!\1\))(\w+)\)(?:=>|\{return)\(?\1<\2\?-1:\1>\2\?1:0\)?;?\}?$/

/** Whether it compares with `<` and `>`, as `N.Ord` and `S.Ord` do. By its text, since a worker gets a copy. */
export const isNaturalOrder = ({ compare }: Partial<Ord<never>>): boolean =>
  typeof compare === 'function' && NATURAL_ORDER.test(sourceOf(compare).replace(/\s/g, ''))

type Wrapper = 'NaNGreatest' | 'Reversed'

const wrappers = new WeakMap<object, readonly [Wrapper, unknown]>()

const wrapping = <A>(wrapper: Wrapper, inner: Ord<A>, ord: Ord<A>): Ord<A> => (wrappers.set(ord, [wrapper, inner]), ord)

/** The ordering that one of our wrappers is around, if it is that wrapper. */
export const inside = <A>(wrapper: Wrapper, ord: Ord<A>): Ord<A> | undefined => {
  const [kind, inner] = wrappers.get(ord) ?? []
  return kind === wrapper ? (inner as Ord<A>) : undefined
}

/** The search for `NaN` goes no further, so that it costs little beside a comparison. */
const DEEPEST = 4
const LONGEST_TUPLE = 32

// It runs for each comparison, so it makes no list of parts.
const hasNaNInside = (value: object, depth: number): boolean => {
  switch (kindOf(value)) {
    case 'array': {
      const members = value as ReadonlyArray<unknown>
      for (let i = 0; i < members.length && i < LONGEST_TUPLE; i++) if (hasNaN(members[i], depth)) return true
      return false
    }
    case 'plain':
      for (const name in value) if (hasNaN((value as Properties)[name], depth)) return true
      return false
    case 'date':
      return Number.isNaN((value as Date).getTime())
    // `withNumbers` could make no copy of these.
    case 'map':
    case 'set':
    case 'regExp':
    case 'binary':
    case 'temporal':
    case 'immutableCollection':
    case 'immutableRecord':
    case 'instance':
      return false
  }
}

/** Whether a value is `NaN` or an invalid date, or has one among its members or fields. */
export const hasNaN = (value: unknown, depth = 0): boolean =>
  typeof value === 'object' ? value !== null && depth < DEEPEST && hasNaNInside(value, depth + 1) : value !== value

const LATEST_DATE = 8.64e15

/** A copy in which `change` has replaced each number, and the time of each date. */
const withNumbers = <A>(value: A, change: (n: number) => number, depth = 0): A => {
  if (typeof value === 'number') return change(value) as A
  if (typeof value !== 'object' || value === null || depth === DEEPEST) return value
  const inner = (member: unknown): unknown => withNumbers(member, change, depth + 1)
  const kind = kindOf(value)
  if (kind === 'array') return (value as ReadonlyArray<unknown>).map(inner) as A
  if (kind === 'plain') return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, inner(v)])) as A
  return kind === 'date' && hasNaN(value) ? (new Date(Math.sign(change(NaN)) * LATEST_DATE) as A) : value
}

const lowered = (n: number): number => (Number.isNaN(n) ? -Infinity : n)

const zeroed = (n: number): number => (Number.isNaN(n) ? 0 : n)

const raised = (n: number): number => (Number.isNaN(n) ? Infinity : n)

const raisedAboveInfinity = (n: number): number => raised(Math.max(-Number.MAX_VALUE, Math.min(n, Number.MAX_VALUE)))

/**
 * Whether the ordering reads a `NaN` in this value, and calls it equal to both ends of the numbers. One that has a
 * place of its own for `NaN` does not. A comparison may give `NaN` too, which is neither less nor greater.
 */
const isMisplaced = <A>(ord: Ord<A>, value: A): boolean => {
  if (!hasNaN(value)) return false
  const high = withNumbers(value, raised)
  if (ord.compare(value, high)) return false
  // An absolute value or a square has both infinities at one end.
  return [lowered, zeroed].some((change) => {
    const low = withNumbers(value, change)
    return Boolean(ord.compare(low, high)) && !ord.compare(value, low)
  })
}

type Compare<A> = Ord<A>['compare']

const isInvalid = (value: unknown): boolean => value !== value

/** `<` and `>` are both false of a missing value and any other, of a word and a number, and of two promises. */
const areUnordered = (a: unknown, b: unknown): boolean =>
  a === undefined ||
  b === undefined ||
  isPromise(a) ||
  isPromise(b) ||
  (typeof a !== typeof b && !isInvalid(a) && !isInvalid(b) && !((a as number) <= (b as number)))

const tie = (a: unknown, b: unknown): 0 => {
  if (a !== b && areUnordered(a, b))
    throw invalidData(`cannot order ${describe(a)} and ${describe(b)}. Filter such values out, or map them first.`)
  return (Number(isInvalid(a)) - Number(isInvalid(b))) as 0
}

const naturally: Compare<number> = (a, b) => (a < b ? -1 : a > b ? 1 : tie(a, b))

/** A boolean has no way to say "less", and subtraction of two texts gives `NaN`. Either would sort nothing. */
const checked = <A>(ord: Ord<A>, a: A, b: A): ReturnType<Compare<A>> => {
  const result = ord.compare(a, b)
  const kind: string = typeof result
  if (kind === 'number' && !(isInvalid(result) && typeof a === 'string')) return result
  if (kind === 'bigint') return result > 0 ? 1 : result < 0 ? -1 : 0
  throw invalidData(`the ordering has to give a number below, at or above 0, but gave ${describe(result)}.`)
}

/** A value that ties with two unequal ones has no place, and would leave its neighbours unsorted too. */
const refuseTieWithBoth = <A>(ord: Ord<A>, value: A, a: A, b: A): void => {
  if (ord.compare(value, a) || ord.compare(value, b) || ord.compare(a, value) || ord.compare(b, value)) return
  if (!ord.compare(a, b)) return
  throw invalidData(
    `cannot order ${describe(value)}: the ordering calls it equal to both ${describe(a)} and ${describe(b)}, which ` +
      'differ. It may compare a missing value or NaN. Filter such values out, or map them first.'
  )
}

/** For a sort that goes without `withNaNGreatest`. It takes about one comparison for each key. */
export const refuseUnordered = <A>(keys: ReadonlyArray<A>, ord: Ord<A>): void => {
  for (let i = 1; i < keys.length; i++) {
    const other = [i - 1, Math.max(0, i - 2), 0].find((at) => ord.compare(keys[at], keys[i]))
    if (other === undefined) continue
    for (const key of keys) refuseTieWithBoth(ord, key, keys[other], keys[i])
    return
  }
}

/** So many values are kept, and compared with each other, until two are seen to differ. */
const MOST_TIED = 16

const bySubstitution = <A>(ord: Ord<A>): Compare<A> => {
  let unequal: readonly [A, A] | undefined
  const tied: Array<A> = []
  const noteUnequal = (a: A, b: A): void => {
    unequal = [a, b]
    for (const value of tied.splice(0)) refuseTieWithBoth(ord, value, a, b)
  }
  const noteTied = (value: A): void => {
    if (unequal !== undefined) return refuseTieWithBoth(ord, value, ...unequal)
    const others = tied.length < MOST_TIED ? (tied.push(value), tied) : tied.slice(0, 1)
    const at = others.findIndex((other) => ord.compare(other, value))
    if (at >= 0) noteUnequal(others[at], value)
  }
  return (left, right) => {
    const substitutes = isMisplaced(ord, left) || isMisplaced(ord, right)
    if (substitutes) return ord.compare(withNumbers(left, raisedAboveInfinity), withNumbers(right, raisedAboveInfinity))
    const result = checked(ord, left, right)
    if (!result) {
      noteTied(left)
      noteTied(right)
    } else if (unequal === undefined) noteUnequal(left, right)
    return result
  }
}

/**
 * The same ordering, but where it ignores a `NaN`, that counts as a number above `Infinity`. It looks only at the
 * values, so it works through `Ord.reverse`, `Ord.tuple` and a `contramap` that picks a field.
 */
export const withNaNGreatest = portable('withNaNGreatest', <A>(ord: Ord<A>): Ord<A> => {
  const compare = isNaturalOrder(Object(ord) as Ord<A>) ? (naturally as Compare<A>) : bySubstitution(ord)
  return wrapping('NaNGreatest', ord, { compare, equals: (a, b) => compare(a, b) === 0 })
})

export const reversed = portable('reversed', <A>(ord: Ord<A>): Ord<A> =>
  wrapping('Reversed', ord, { equals: (a, b) => ord.equals(a, b), compare: (a, b) => ord.compare(b, a) })
)
