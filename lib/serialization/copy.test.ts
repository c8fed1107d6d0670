import * as I from 'immutable'
import { isDeepStrictEqual } from 'node:util'
import { expect, test } from 'vitest'
import { copier } from './copy.js'

class Tally {
  seen = []
  add(a) {
    this.seen.push(a)
  }
}

class Secret {
  #total = 0
  add(n) {
    return (this.#total += n)
  }
}

class Registry extends Map {
  label = ['x']
}

test.each([
  ['a flat array', () => [0, 1], (zero) => zero.push(2)],
  ['a flat object', () => ({ n: 0 }), (zero) => zero.n++],
  ['nested arrays', () => ({ lists: [[]] }), (zero) => zero.lists[0].push(1)],
  ['an array with a field', () => Object.assign([], { total: 0 }), (zero) => zero.total++],
  ['an array with a hole', () => ({ sparse: new Array(2) }), (zero) => (zero.sparse[0] = undefined)],
  ['a Date with a field', () => Object.assign(new Date(0), { seen: [] }), (zero) => zero.seen.push(1)],
  ['a pattern under way', () => Object.assign(/a/g, { lastIndex: 1 }), (zero) => zero.test('aa')],
  ['a null field', () => ({ best: null, seen: [] }), (zero) => (zero.best = 1)],
  ['a field named clone', () => Object.assign(new Tally(), { clone: 1 }), (zero) => zero.add(1)],
  ['a Map of arrays', () => new Map([['k', []]]), (zero) => zero.get('k').push(1)],
  ['a subclass of Map', () => new Registry(), (zero) => zero.label.push('y')],
  ['a Set', () => new Set([1]), (zero) => zero.add(2)],
  ['a Date', () => new Date(0), (zero) => zero.setTime(1)],
  ['a typed array', () => new Float64Array(2), (zero) => zero[0]++],
  ['a Buffer', () => Buffer.from('ab'), (zero) => zero[0]++],
  ['a class instance', () => new Tally(), (zero) => zero.add(1)],
  ['a frozen array', () => Object.freeze([[]]), (zero) => zero.push(1)],
  ['a frozen object', () => Object.freeze({ n: 0, seen: [] }), (zero) => zero.n++],
  ['a frozen object that loses a field', () => Object.freeze({ seen: [] }), (zero) => delete zero.seen],
  ['an object with no prototype', () => Object.create(null), (zero) => (zero.a = 1)]
])('a copy of %s is equal, and independent', (_, make, mutate) => {
  const zero = make()
  const copy = copier(zero)()
  expect(isDeepStrictEqual(copy, make())).toBe(true)
  mutate(copy)
  expect(isDeepStrictEqual(copy, make())).toBe(false)
  expect(isDeepStrictEqual(zero, make())).toBe(true)
})

test('cycles and sharing survive, and immutable values are not copied', () => {
  const shared = []
  const zero = { a: shared, b: shared, list: I.List([1]) }
  zero.self = zero
  const copy = copier(zero)()
  expect([copy.self === copy, copy.a === copy.b, copy.a === shared, copy.list === zero.list]).toEqual([
    true,
    true,
    false,
    true
  ])
})

test('a hidden field is copied', () => expect(copier(Object.defineProperty({}, 'n', { value: 1 }))().n).toBe(1))

test('a long chain needs no stack', () => {
  let chain = null
  for (let i = 0; i < 20_000; i++) chain = { next: chain }
  let length = 0
  for (let link = copier(chain)(); link !== null; link = link.next) length++
  expect(length).toBe(20_000)
})

test('private state needs clone()', () => {
  expect(copier([new Secret()])).toThrow(/instance of Secret.*clone\(\)/)
  expect(copier(new WeakMap())).toThrow(/instance of WeakMap/)
  expect(copier([1].values())).toThrow(/private and cannot be copied/)
  const cloning = Object.assign(new Secret(), { clone: () => new Secret() })
  expect([copier(cloning)().add(1), copier(cloning)().add(1)]).toEqual([1, 1])
})
