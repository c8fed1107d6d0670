/** An element as a line of text, after Scala's `toString`. */
import type { Show } from 'fp-ts/lib/Show.js'
import { invalidData } from '../../algebra/error.js'
import { describe } from '../../support/describe.js'
import { kindOf } from '../../support/parts.js'
import { isObject, isPlainObject } from '../../support/realm.js'
import { isDate } from '../codecs/basic.js'
import { settled } from '../elements.js'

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
  (isObject(value) && ['map', 'set'].includes(kindOf(value)))
    ? showValue(value)
    : settled(value)

const showObject = (value: object): string => {
  const kind = kindOf(value)
  if (kind === 'array') return `(${list(value as Iterable<unknown>, ',')})`
  if (kind === 'map') return `Map(${list(value as Iterable<unknown>, ', ', showEntry)})`
  if (kind === 'set') return `Set(${list(value as Iterable<unknown>, ', ')})`
  if (kind === 'date' && isDate(value)) return value.toISOString()
  const { toString } = settled(value) as { readonly toString?: unknown }
  if (typeof toString === 'function' && toString !== Object.prototype.toString) return String(toString.call(value))
  const tagged = isPlainObject(value) ? showTagged(value) : undefined
  return tagged ?? JSON.stringify(value, keepInJson)
}

/** The text of a value within a line. */
export const showValue = (value: unknown): string =>
  typeof value === 'object' && value !== null ? showObject(value) : String(value)

/** The line of an element. Null, undefined and a function have none. */
export const showElement = (element: unknown): string => {
  if (element !== null && element !== undefined && typeof element !== 'function') return showValue(element)
  throw invalidData(`an element is ${describe(element)}, which has no text. Filter it out, or give a show option.`)
}

/** The line of an element by the user's `show`, which has to give a string. */
export const showWith =
  <A>(show: Show<A> | ((a: A) => string)) =>
  (a: A): string => {
    const line: unknown = settled(typeof show === 'function' ? show(settled(a)) : show.show(settled(a)))
    if (typeof line === 'string') return line
    throw invalidData(`show has to return a string, but returned ${describe(line)}.`)
  }
