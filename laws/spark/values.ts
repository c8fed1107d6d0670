/** The values of random jobs, and the functions on them. Each is total, so any operator can follow any other. */
import * as E from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import { fromCompare, type Ord } from 'fp-ts/lib/Ord.js'

export type Value =
  | number
  | bigint
  | string
  | boolean
  | null
  | ReadonlyArray<Value>
  | O.None
  | O.Some<Value>
  | E.Left<Value>
  | E.Right<Value>

/** A value as JSON. An array is a tuple. */
export type Encoded =
  | number
  | string
  | boolean
  | null
  | ReadonlyArray<Encoded>
  | { readonly bigint: string }
  | { readonly double: string }
  | { readonly option: ReadonlyArray<Encoded> }
  | { readonly left: Encoded }
  | { readonly right: Encoded }

const isTuple = (value: unknown): value is ReadonlyArray<unknown> => Array.isArray(value)

export const isPair = (value: Value): value is readonly [Value, Value] => isTuple(value) && value.length === 2

export const decode = (json: Encoded): Value => {
  if (json === null || typeof json !== 'object') return json
  if (isTuple(json)) return json.map(decode)
  if ('bigint' in json) return BigInt(json.bigint)
  if ('double' in json) return Number(json.double)
  if ('left' in json) return E.left(decode(json.left))
  if ('right' in json) return E.right(decode(json.right))
  return json.option.length === 0 ? O.none : O.some(decode(json.option[0]))
}

export const encode = (value: Value): Encoded => {
  if (typeof value === 'bigint') return { bigint: String(value) }
  if (value === null || typeof value !== 'object') return value
  if (isTuple(value)) return value.map(encode)
  if (value._tag === 'Left') return { left: encode(value.left) }
  if (value._tag === 'Right') return { right: encode(value.right) }
  return { option: value._tag === 'None' ? [] : [encode(value.value)] }
}

export const show = (value: Value): string => {
  if (typeof value === 'string') return `'${value}'`
  if (value === null || typeof value !== 'object') return String(value)
  if (isTuple(value)) return `(${value.map(show).join(',')})`
  if (value._tag === 'None') return 'None'
  return `${value._tag}(${show(value._tag === 'Some' ? value.value : value._tag === 'Left' ? value.left : value.right)})`
}

/** Shows values whose order Spark does not promise. */
export const bag = (values: Iterable<Value>): string => `{${Array.from(values, show).sort().join(',')}}`

const MODULUS = 1_000_003

/** A small natural number for any value. Such a number stands for itself. */
export const amount = (value: Value): number => {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < MODULUS) return value
  const text = show(value)
  let sum = 0
  for (let i = 0; i < text.length; i++) sum = (sum * 31 + text.charCodeAt(i)) % MODULUS
  return sum
}

/** Associative and commutative, so that Spark's order of merging cannot matter. */
export const add = (a: Value, b: Value): Value => (amount(a) + amount(b)) % MODULUS

/** Tells every order of elements from every other. */
export const chain = (a: Value, b: Value): Value => (amount(a) * 31 + amount(b)) % MODULUS

/** Tenths from -1 to 3, which often fall on a bucket's edge. */
export const measure = (value: Value): number => (amount(value) % 41) / 10 - 1

/** As `measure`, with the numbers that compare in odd ways. */
export const oddMeasure = (value: Value): number =>
  [NaN, Infinity, -Infinity, -0, 0].at(amount(value) % 12) ?? measure(value)

export const copies = (value: Value): ReadonlyArray<Value> => Array.from({ length: amount(value) % 3 }, () => value)

export const REFUSAL = 'refused on purpose'

export const refuse = (): never => {
  throw new Error(REFUSAL)
}

const compare = <A>(a: A, b: A): -1 | 0 | 1 => (a < b ? -1 : a > b ? 1 : 0)

const isNumeric = (value: Value): value is number | bigint => typeof value === 'number' || typeof value === 'bigint'

/** Numbers by size, then everything else by its text. */
export const natural: Ord<Value> = fromCompare((a, b) => {
  if (isNumeric(a)) return isNumeric(b) ? compare(a, b) : -1
  return isNumeric(b) ? 1 : compare(show(a), show(b))
})

export const sortedByText = (values: Iterable<Value>): ReadonlyArray<Value> =>
  [...values].sort((a, b) => compare(show(a), show(b)))

/** Orders each run of equal keys by text, and leaves the runs in place. Spark does not promise a stable sort. */
export const settleTies = (values: Iterable<Value>, keyOf: (value: Value) => Value): ReadonlyArray<Value> => {
  const runs: Array<Array<Value>> = []
  for (const value of values) {
    const last = runs.at(-1)
    if (last !== undefined && show(keyOf(last[0])) === show(keyOf(value))) last.push(value)
    else runs.push([value])
  }
  return runs.flatMap(sortedByText)
}
