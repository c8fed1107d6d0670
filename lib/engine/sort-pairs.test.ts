import { runInThisContext } from 'node:vm'
import * as N from 'fp-ts/lib/number.js'
import * as Ord from 'fp-ts/lib/Ord.js'
import { expect, test } from 'vitest'
import { radixOrder } from './radix-sort.js'
import { sortPairs } from './sort-pairs.js'

const integers = [2 ** 31 - 1, -(2 ** 31), 0, ...Array.from({ length: 3000 }, (_, i) => Math.imul(i % 700, 2654435761))]
const extremes = [Infinity, Number.MAX_VALUE, Number.MIN_VALUE, 1 + Number.EPSILON, 1, 0].flatMap((n) => [n, -n, n])

test.each([
  ['integers', integers, N.Ord, true],
  ['integers in reverse', integers, Ord.reverse(N.Ord), false],
  ['integers and -0', [-0, ...integers, -0], N.Ord, true],
  ['integers and a fraction', [...integers, 0.5], N.Ord, true],
  ['integers and a long', [...integers, 2 ** 31], N.Ord, true],
  ['fractions and extremes', [...integers.map((n) => n / 7), ...extremes], N.Ord, true],
  ['doubles that differ in their last bits', integers.map((n) => Math.sign(n) * 2 ** 52 + n), N.Ord, true],
  ['integers and a bigint', [...integers, 5n], N.Ord, false]
])('%s sort as the built-in stable sort has them', (_, keys, ord, byRadix) => {
  const values = [...keys.keys()].sort((i, j) => ord.compare(keys[i], keys[j]))
  const expected = { items: values.map((i) => keys[i]), values }
  for (const radixSort of [true, false]) {
    for (const generatedSort of [true, false]) {
      expect(sortPairs([...keys], [...keys.keys()], ord, { radixSort, generatedSort })).toEqual(expected)
    }
  }
  expect(radixOrder(keys, ord) !== undefined).toBe(byRadix)
})

test('NaN is left to the comparator', () => {
  expect(radixOrder([...integers, NaN], N.Ord)).toBeUndefined()
})

test.each([true, false])('numbers are not compared with radixSort, and are without it: %s', (radixSort) => {
  let uses = 0
  const ord = new Proxy(N.Ord, { get: (target, name) => (uses++, target[name]) })
  sortPairs([...integers], integers, ord, { radixSort, generatedSort: true })
  expect(uses < integers.length).toBe(radixSort)
})

test.each([
  ['function(e,t){return e<t?-1:e>t?1:0}', true],
  ['function(first, second) {\n  return first < second ? -1 : first > second ? 1 : 0;\n}', true],
  ['(a, b) => (a < b ? -1 : a > b ? 1 : 0)', true],
  ['(b, a) => (a < b ? -1 : a > b ? 1 : 0)', false],
  ['(a, b) => (a < b ? -1 : a) > b ? 1 : 0', false],
  ['(a, b) => (a < b ? -1 : a > b ? 1 : 0) * -1', false]
])('the natural order is known however a bundler prints it: %j', (text, natural) => {
  expect(radixOrder(integers, { compare: runInThisContext(`(${text})`) }) !== undefined).toBe(natural)
})
