/** A value as a short literal. It looks at no more than it prints, calls no getter and advances no iterator. */
import { SinglePass } from './elements.js'
import { KeyMap } from '../keys/key-map.js'
import { isKeyed, isSeq } from '../support/immutable.js'
import { fieldOf, kindOf } from '../support/parts.js'
import { isInstance } from '../support/realm.js'
import { printable, shortened } from '../support/columns.js'

type Show<A> = (a: A, room: number) => string

const listed = <A>(open: string, items: Iterable<A>, close: string, room: number, showItem: Show<A>): string => {
  let text = open
  for (const item of items) {
    if (text.length > room) break
    text += text === open ? '' : ', '
    text += showItem(item, room - text.length)
  }
  return text + close
}

const quoted: Show<string> = (text, room) => JSON.stringify(text.slice(0, Math.max(room, 0)))

const entry: Show<readonly [unknown, unknown]> = ([key, value], room) =>
  `${literal(key, room)} => ${literal(value, room)}`

const field = (value: object, name: string, room: number): string => {
  const descriptor = Object.getOwnPropertyDescriptor(value, name)
  return descriptor?.get === undefined ? literal(descriptor?.value, room) : '(getter)'
}

const fields: Show<object> = (value, room) =>
  listed('{', Object.keys(value), '}', room, (name, left) => {
    const label = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name) ? name : quoted(name, left)
    return `${label}: ${field(value, name, left - label.length)}`
  })

const payloads = new Map<unknown, string>([
  ['Some', 'value'],
  ['Left', 'left'],
  ['Right', 'right']
])

const plain: Show<object> = (value, room) => {
  const size = Object.keys(value).length
  const tag = fieldOf(value, '_tag')
  if (size === 1 && tag === 'None') return 'none'
  const payload = payloads.get(tag)
  return size === 2 && payload !== undefined && payload in value
    ? `${String(tag).toLowerCase()}(${field(value, payload, room - 5)})`
    : fields(value, room)
}

const nameOf = (value: object): string => (value.constructor as { readonly name?: string } | undefined)?.name ?? ''

const entries: Show<object> = (value, room) =>
  listed(
    `${value instanceof KeyMap ? 'Map' : nameOf(value)} {`,
    value as Iterable<[unknown, unknown]>,
    '}',
    room,
    entry
  )

const members: Show<object> = (value, room) =>
  listed(`${nameOf(value)} [`, value as Iterable<unknown>, ']', room, literal)

const instance: Show<object> = (value, room) => {
  const name = nameOf(value)
  if (isInstance(value, Error)) return `${name}(${quoted(value.message, room)})`
  if (value instanceof SinglePass) return '<the partition>'
  if (value instanceof KeyMap) return entries(value, room)
  if (Symbol.iterator in value && 'next' in value) return '<an iterator>'
  return `${name || 'Object'} ${fields(value, room - name.length)}`
}

const object: Show<object> = (value, room) => {
  switch (kindOf(value)) {
    case 'array':
      return listed('[', value as Iterable<unknown>, ']', room, literal)
    case 'plain':
      return plain(value, room)
    case 'map':
    case 'immutableRecord':
      return entries(value, room)
    case 'set':
      return members(value, room)
    case 'date':
      return `Date(${Number.isNaN((value as Date).getTime()) ? 'invalid' : (value as Date).toISOString()})`
    case 'regExp':
      return (value as RegExp).toString()
    case 'binary':
      return (Symbol.iterator in value ? members : instance)(value, room)
    case 'temporal':
      return `${nameOf(value)}(${(value as { toString: () => string }).toString()})`
    case 'immutableCollection':
      return isSeq(value) ? 'Seq {…}' : (isKeyed(value) ? entries : members)(value, room)
    case 'instance':
      return instance(value, room)
  }
}

const literal: Show<unknown> = (value, room) => {
  if (room < 0) return '…'
  if (typeof value === 'string') return quoted(value, room)
  if (typeof value === 'bigint') return `${value}n`
  if (typeof value === 'function') return '(function)'
  if (typeof value === 'object' && value !== null) return object(value, room)
  return Object.is(value, -0) ? '-0' : String(value)
}

export const showWithin =
  (longest: number) =>
  (value: unknown): string => {
    try {
      return shortened(printable(literal(value, longest)), longest)
    } catch {
      // A revoked proxy, say. Watching a job must not fail it.
      return '(unreadable)'
    }
  }
