import { runInNewContext } from 'node:vm'
import * as O from 'fp-ts/lib/Option.js'
import { List } from 'immutable'
import { expect, test } from 'vitest'
import { closeTo, equalAs, equivalent, sameBag, sameBagCloseTo } from './equality.js'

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
  [List([[1]]), List([[1]])],
  [new URL('file:///a'), new URL('file:///a')],
  [runInNewContext('new Map([[1, new Date(5)]])'), new Map([[1, new Date(5)]])],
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
  [new URL('file:///a'), new URL('file:///b')],
  [/a/, /b/],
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

const nested = (value) => ({ list: List([new Map([['key', O.some(value)]])]) })

test('closeTo holds at any depth, relatively above 1 and absolutely below', () => {
  const { equals } = closeTo()
  expect([
    equals(nested(0.1 + 0.2), nested(0.3)),
    equals(1e20, 1e20 + 1e6),
    equals(0, 1e-12),
    equals(NaN, NaN)
  ]).toEqual([true, true, true, true])
  expect([
    equals(nested(1), nested(1.000001)),
    equals(1e308, Infinity),
    equals(NaN, 0),
    equals([1, 2], [2, 1]),
    equals(new Date(1e12), new Date(1e12 + 1))
  ]).toEqual([false, false, false, false, false])
  expect([closeTo(0.01).equals(100, 100.5), closeTo(0.01).equals(100, 102)]).toEqual([true, false])
  expect(() => closeTo(-1)).toThrow('the tolerance has to be a number of 0 or more')
})

test('sameBag holds at any depth, counts duplicates, and keeps the keys of a map whole', () => {
  const { equals } = sameBag
  expect(equals([nested([1, 2]), nested([3])], [nested([3]), nested([2, 1])])).toBe(true)
  expect([
    equals([1, 1, 2], [1, 2, 2]),
    equals([0.1 + 0.2], [0.3]),
    equals(new Map([[1, 2]]), new Map([[2, 1]])),
    equals(new Map([[[1, 2], 0]]), new Map([[[2, 1], 0]]))
  ]).toEqual([false, false, false, false])
  expect(
    sameBagCloseTo().equals(
      [
        ['a', 0.1 + 0.2],
        ['b', 1]
      ],
      [
        ['b', 1],
        ['a', 0.3]
      ]
    )
  ).toBe(true)
})
