/** An element as a line of text, after Scala's `toString`. */
import type { Show } from 'fp-ts/lib/Show.js'
import { invalidData } from '../../algebra/error.js'
import { isPlainObject } from '../../keys/shape.js'
import { describe } from '../../support/describe.js'

const list = (values: Iterable<unknown>, separator: string, show = showValue): string =>
  Array.from(values, (value) => show(value)).join(separator)

const showTagged = (value: Readonly<Record<string, unknown>>): string | undefined => {
  const fields = Object.keys(value).length
  if (value._tag === 'None' && fields === 1) return 'None'
  if (fields !== 2) return undefined
  if (value._tag === 'Some' && 'value' in value) return `Some(${showValue(value.value)})`
  if (value._tag === 'Left' && 'left' in value) return `Left(${showValue(value.left)})`
  if (value._tag === 'Right' && 'right' in value) return `Right(${showValue(value.right)})`
  return undefined
}

const showEntry = (entry: unknown): string => list(entry as ReadonlyArray<unknown>, ' -> ')

/** What JSON would drop or refuse is shown as text. */
const keepInJson = (_key: string, value: unknown): unknown =>
  typeof value === 'bigint' ||
  (typeof value === 'number' && !Number.isFinite(value)) ||
  value instanceof Map ||
  value instanceof Set
    ? showValue(value)
    : value

const showObject = (value: object): string => {
  if (Array.isArray(value)) return `(${list(value, ',')})`
  if (value instanceof Map) return `Map(${list(value, ', ', showEntry)})`
  if (value instanceof Set) return `Set(${list(value, ', ')})`
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString()
  const { toString } = value as { readonly toString?: unknown }
  if (typeof toString === 'function' && toString !== Object.prototype.toString) return String(toString.call(value))
  const tagged = isPlainObject(value) ? showTagged(value) : undefined
  return tagged ?? JSON.stringify(value, keepInJson)
}

export const showValue = (value: unknown): string =>
  typeof value === 'object' && value !== null ? showObject(value) : String(value)

export const showElement = (element: unknown): string => {
  if (element !== null && element !== undefined && typeof element !== 'function') return showValue(element)
  throw invalidData(`an element is ${describe(element)}, which has no text. Filter it out, or give a show option.`)
}

export const showWith =
  <A>(show: Show<A> | ((a: A) => string)) =>
  (a: A): string => {
    const line: unknown = typeof show === 'function' ? show(a) : show.show(a)
    if (typeof line === 'string') return line
    throw invalidData(`show has to return a string, but returned ${describe(line)}.`)
  }
