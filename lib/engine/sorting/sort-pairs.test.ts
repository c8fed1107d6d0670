import { isDeepStrictEqual } from 'node:util'
import { runInThisContext } from 'node:vm'
import * as D from 'fp-ts/lib/Date.js'
import * as N from 'fp-ts/lib/number.js'
import * as Ord from 'fp-ts/lib/Ord.js'
import * as S from 'fp-ts/lib/string.js'
import { expect, test } from 'vitest'
import { isNaturalOrder, withNaNGreatest } from '../../keys/ordering.js'
import { decodeBlock, encodePage, localClasses } from '../../serialization/index.js'
import { inArrays } from '../../serialization/page.js'
import { runToEnd } from '../../support/pausable.js'
import { sortPairs as sorting } from './sort-pairs.js'

const sortPairs = (pairs, ord, paths) => runToEnd(sorting(pairs, ord, paths))

const switches = (on) => ({ radixSort: on, inferredSort: on, generatedSort: true })
const plain = { ...switches(false), generatedSort: false }
const classes = localClasses()
const byColumn = (page) => decodeBlock(encodePage(page, classes), classes)

const integers = [2 ** 31 - 1, -(2 ** 31), 0, ...Array.from({ length: 3000 }, (_, i) => Math.imul(i % 700, 2654435761))]
const extremes = [Infinity, Number.MAX_VALUE, Number.MIN_VALUE, 1 + Number.EPSILON, 1, 0].flatMap((n) => [n, -n, n])

const words = integers.map((n) => (n >>> 0).toString(3).slice(0, n & 15))
const rows = integers.map((n, i) => ({ n, at: new Date(n % 9), name: { first: words[i] }, rare: i === 1500 ? -1 : 0 }))
const by = (f, ord) => Ord.contramap(f)(ord)

test.each([
  ['integers', integers, N.Ord, true],
  ['integers in reverse', integers, Ord.reverse(N.Ord), true],
  ['integers and -0', [-0, ...integers, -0], N.Ord, true],
  ['integers and a fraction', [...integers, 0.5], N.Ord, true],
  ['integers and a long', [...integers, 2 ** 31], N.Ord, true],
  ['fractions and extremes', [...integers.map((n) => n / 7), ...extremes], N.Ord, true],
  ['doubles that differ in their last bits', integers.map((n) => Math.sign(n) * 2 ** 52 + n), N.Ord, true],
  ['integers and a bigint', [...integers, 5n], N.Ord, true],
  ['words', words, S.Ord, true],
  ['words with a long prefix', words.map((word) => 'x'.repeat(99) + word), S.Ord, true],
  ['words with NUL', words.map((word) => word.replaceAll('0', '\0')), S.Ord, true],
  ['words beyond Latin-1', words.map((word) => word.replace('1', '\uffff').replace('2', 'é😀')), S.Ord, true],
  ['few words', words.map((word) => word.slice(0, 3)), S.Ord, true],
  ['words by length', words, by((word) => word.length, N.Ord), true],
  ['tuples', integers.map((n, i) => [words[i], n / 3]), Ord.tuple(S.Ord, Ord.reverse(N.Ord)), true],
  ['records by a date and a nested field', rows, by((r) => [r.at, r.name.first], Ord.tuple(D.Ord, S.Ord)), true],
  ['records by a subtraction', rows, { compare: (a, b) => b.n - a.n }, true],
  ['records by a field that the sample misses', rows, by((r) => [r.rare, r.n], Ord.tuple(N.Ord, N.Ord)), true],
  ['records that all tie', rows, Ord.trivial, true],
  ['integers by their last digit', integers, by((n) => n % 10, N.Ord), false]
])('%s sort as the built-in stable sort has them', (_, keys, ord, isInferred) => {
  const values = [...keys.keys()].sort((i, j) => ord.compare(keys[i], keys[j]))
  const expected = { items: values.map((i) => keys[i]), values }
  const pairs = { items: keys, values: [...keys.keys()] }
  for (const page of [pairs, byColumn(pairs)]) {
    for (const paths of [switches(true), switches(false), plain]) {
      expect(isDeepStrictEqual(inArrays(sortPairs(page, ord, paths)), expected)).toBe(true)
    }
  }
  let comparisons = 0
  sortPairs(pairs, { compare: (a, b) => (comparisons++, ord.compare(a, b)) }, switches(true))
  expect(comparisons < 3 * keys.length).toBe(isInferred)
})

test.each([
  ['doubles', (n) => (n >> 30) + 2 ** -40 * (n & 1023), N.Ord],
  ['words', (n) => `prefix ${(n >>> 0).toString(2)}`, Ord.reverse(S.Ord)],
  ['tuples', (n) => [n >>> 31, n % 1000], Ord.tuple(N.Ord, N.Ord)],
  ['integers by their last digit', (n) => n, by((n) => n % 10, N.Ord)]
])('many %s are sorted with pauses', (_, keyOf, ord) => {
  const items = Array.from({ length: 70_000 }, (_, i) => keyOf(Math.imul(i, 2654435761)))
  const work = sorting({ items, values: [...items.keys()] }, ord, switches(true))
  let [next, pauses] = [work.next(), 0]
  for (; !next.done; pauses++) next = work.next()
  const expected = [...items.keys()].sort((i, j) => ord.compare(items[i], items[j]))
  expect(isDeepStrictEqual(inArrays(next.value).values, expected)).toBe(true)
  expect(pauses).toBeGreaterThan(4)
})

test.each([true, false])('NaN comes last, with radix or not: %s', (on) => {
  const numbers = [NaN, Infinity, ...integers, NaN]
  const expected = [...integers.toSorted((a, b) => a - b), Infinity, NaN, NaN]
  const sorted = (items, ord) => sortPairs({ items, values: numbers }, withNaNGreatest(ord), switches(on)).values
  expect(sorted(numbers, N.Ord)).toEqual(expected)
  expect(
    sorted(
      numbers.map((n) => ({ n })),
      by(({ n }) => n, N.Ord)
    )
  ).toEqual(expected)
})

test.each([switches(true), switches(false), plain])('every comparison has to give a number: %o', (paths) => {
  const sorted = (items, compare) => sortPairs({ items, values: items }, withNaNGreatest({ compare }), paths).items
  const distinct = [-(2 ** 32), ...new Set(integers)]
  expect(() => sorted(distinct, (a, b) => (a < b ? -1 : undefined))).toThrow(/has to give a number.*undefined/)
  const longs = integers.map(BigInt)
  expect(sorted(longs, (a, b) => a - b)).toEqual([...BigInt64Array.from(longs).sort()])
})

test.each([true, false])('numbers are not compared with radixSort, and are without it: %s', (on) => {
  let uses = 0
  const ord = new Proxy(N.Ord, { get: (target, name) => (uses++, target[name]) })
  sortPairs({ items: integers, values: integers }, ord, switches(on))
  expect(uses < integers.length).toBe(on)
})

test.each([
  ['function(e,t){return e<t?-1:e>t?1:0}', true],
  ['function(first, second) {\n  return first < second ? -1 : first > second ? 1 : 0;\n}', true],
  ['(a, b) => (a < b ? -1 : a > b ? 1 : 0)', true],
  ['(b, a) => (a < b ? -1 : a > b ? 1 : 0)', false],
  ['(a, b) => (a < b ? -1 : a) > b ? 1 : 0', false],
  ['(a, b) => (a < b ? -1 : a > b ? 1 : 0) * -1', false]
])('the natural order is known however a bundler prints it: %j', (text, natural) => {
  expect(isNaturalOrder({ compare: runInThisContext(`(${text})`) })).toBe(natural)
})
