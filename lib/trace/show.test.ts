import * as E from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import { List, Map as ImmutableMap, Range } from 'immutable'
import { expect, test } from 'vitest'
import { show } from './show.js'

class Point {
  x = 1
}

test.each([
  [['1', 1, 1n, -0, NaN, null, undefined], '["1", 1, 1n, -0, NaN, null, undefined]'],
  [{ a: { 'b c': [] } }, '{a: {"b c": []}}'],
  [[O.none, O.some(1), E.left('e'), E.right(O.none)], '[none, some(1), left("e"), right(none)]'],
  [{ _tag: 'Some', value: 1, more: 2 }, '{_tag: "Some", value: 1, more: 2}'],
  [[new Map([[1, 2]]), new Set([3]), Uint8Array.of(4)], '[Map {1 => 2}, Set [3], Uint8Array [4]]'],
  [[List([1]), ImmutableMap({ a: 1 })], '[List [1], Map {"a" => 1}]'],
  [[new Date(0), new Date(NaN)], '[Date(1970-01-01T00:00:00.000Z), Date(invalid)]'],
  [[new Point(), new TypeError('x'), () => 1], '[Point {x: 1}, TypeError("x"), (function)]'],
  ['a\n\u001b\u009b\u202e', '"a\\n\\u001b\\u009b\\u202e"']
])('%# shows as a literal', (value, text) => {
  expect(show(value)).toBe(text)
})

test('anything long, deep or cyclic is cut, and says so', () => {
  const cycle = { next: [] }
  cycle.next.push(cycle)
  const chain = Array.from({ length: 50_000 }).reduce((inner) => O.some(inner), O.none)
  for (const value of ['x'.repeat(1e6), '😀'.repeat(99), new Array(1e9), cycle, chain]) {
    expect(show(value)).toMatch(/^.{40,99}…$/u)
    expect(show(value).isWellFormed()).toBe(true)
  }
})

test('showing runs no code of the value', () => {
  const iterator = [1, 2].values()
  const getter = {
    get a() {
      throw new Error('called')
    }
  }
  const { proxy, revoke } = Proxy.revocable({}, {})
  revoke()
  expect(show([getter, Range(0, Infinity).map(() => iterator.next())])).toBe('[{a: (getter)}, Seq {…}]')
  show(iterator)
  expect([...iterator]).toEqual([1, 2])
  expect(show(proxy)).toBe('(unreadable)')
})
