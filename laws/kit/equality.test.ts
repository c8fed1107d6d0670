import * as O from 'fp-ts/lib/Option.js'
import { List } from 'immutable'
import { expect, test } from 'vitest'
import { equalAs, equivalent } from './equality.js'

test.each([
  [NaN, NaN],
  [0, -0],
  [
    { a: 1, b: [2] },
    { b: [2], a: 1 }
  ],
  [new Set([[1], [2]]), new Set([[2], [1]])],
  [new Map(Object.entries({ a: 1, b: 2 })), new Map(Object.entries({ b: 2, a: 1 }))],
  [new Date(5), new Date(5)],
  [Uint8Array.of(1), Uint8Array.of(1)],
  [List([1]), List([0, 1]).shift()],
  [O.none, { _tag: 'None' }]
])('%o is equivalent to %o', (a, b) => {
  expect([equivalent(a, b), equivalent(b, a)]).toEqual([true, true])
})

test.each([
  [1, '1'],
  [1, 1n],
  [null, undefined],
  [[1], [1, undefined]],
  [[1], { 0: 1 }],
  [new Array(1), [1]],
  [{ a: undefined }, { b: undefined }],
  [{ a: 1 }, { a: 1, b: 2 }],
  [new Set([1]), new Set([2])],
  [new Set(), new Map()],
  [new Map([['a', 1]]), new Map([['a', 2]])],
  [new Date(5), new Date(6)],
  [Uint8Array.of(1), Uint8Array.of(2)],
  [List([1]), List([2])]
])('%o differs from %o', (a, b) => {
  expect([equivalent(a, b), equivalent(b, a)]).toEqual([false, false])
})

test('a bag ignores order and counts duplicates, and a list minds both', () => {
  expect(equalAs('bag', [1, 2, 1], [1, 1, 2])).toBe(true)
  expect(equalAs('bag', [1, 2, 1], [1, 2, 2])).toBe(false)
  expect(equalAs('bag', [1], [1, 1])).toBe(false)
  expect(equalAs('list', [1, 2], [2, 1])).toBe(false)
})
