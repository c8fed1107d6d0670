import * as N from 'fp-ts/lib/number.js'
import * as Ord from 'fp-ts/lib/Ord.js'
import { expect, test } from 'vitest'
import { sortIntegerPairs } from './radix-sort.js'
import { sortPairs } from './sort-pairs.js'

const integers = [2 ** 31 - 1, -(2 ** 31), 0, ...Array.from({ length: 3000 }, (_, i) => Math.imul(i % 700, 2654435761))]

test.each([
  ['integers', integers, N.Ord, true],
  ['integers in reverse', integers, Ord.reverse(N.Ord), false],
  ['integers and -0', [...integers, -0], N.Ord, false],
  ['integers and a fraction', [...integers, 0.5], N.Ord, false],
  ['integers and a long', [...integers, 2 ** 31], N.Ord, false]
])('%s sort as the built-in stable sort has them', (_, keys, ord, byRadix) => {
  const values = [...keys.keys()].sort((i, j) => ord.compare(keys[i], keys[j]))
  const expected = { items: values.map((i) => keys[i]), values }
  for (const fast of [true, false]) expect(sortPairs([...keys], [...keys.keys()], ord, fast)).toEqual(expected)
  expect(sortIntegerPairs([...keys], [...keys.keys()], ord) !== undefined).toBe(byRadix)
})
