import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { concat } from './concat.js'
import { noClasses } from './classes.js'
import { decodeBlock, decodePage, encodePage } from './index.js'
import { pick, select, toArray, Vector } from './vector.js'

const record = (fields) => fc.record(fields, { noNullPrototype: true })
const text = fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.constant('x'.repeat(20_000)))

const kinds = [
  fc.integer(),
  fc.double(),
  fc.string(),
  text,
  fc.option(fc.string()),
  fc.array(fc.option(fc.nat())),
  fc.tuple(fc.string(), fc.integer()),
  record({ id: fc.nat(), at: fc.date({ noInvalidDate: true }), user: record({ tags: fc.array(fc.string()) }) }),
  record({ id: fc.double(), 'a "name"\n': fc.boolean(), rest: fc.option(record({ n: fc.bigInt() })) }),
  fc.anything({ maxDepth: 1 })
]

const repeating = fc.constantFrom('a', 'é', '', 'a longer one, which repeats')

const runOf = (kind) => fc.array(kind, { minLength: 14, maxLength: 45 })
const alike = kinds.map((kind) => fc.array(runOf(kind), { minLength: 1, maxLength: 3 }))
const words = fc.oneof(
  fc.array(repeating, { minLength: 130, maxLength: 300 }),
  runOf(fc.string()),
  runOf(fc.option(repeating))
)
const runs = fc.oneof(
  ...alike,
  { weight: 4, arbitrary: fc.array(words, { maxLength: 4 }) },
  { weight: 5, arbitrary: fc.array(fc.oneof(...kinds.map(runOf)), { maxLength: 4 }) }
)

const byColumn = (items) => decodeBlock(encodePage({ items, values: items }, noClasses), noClasses).items

test('runs that are held by column are joined, picked from and encoded as their arrays are', () => {
  fc.assert(
    fc.property(runs, fc.integer({ min: 1, max: 5 }), (arrays, stride) => {
      const all = arrays.flat()
      const joined = concat(arrays.map(byColumn))
      const positions = Int32Array.from([...all.keys()].filter((i) => i % stride === 0).reverse())
      const expected = Array.from(positions, (i) => all[i])
      const some = select(joined, positions)
      return isDeepStrictEqual(
        [
          toArray(joined),
          pick(joined, positions),
          toArray(concat([some, some])),
          decodePage(encodePage({ items: some, values: some }, noClasses), noClasses).items
        ],
        [all, expected, [...expected, ...expected], expected]
      )
    }),
    { seed: 3, numRuns: 100 }
  )
})

test('records of one shape are held with no array of objects, nested ones too', () => {
  const arraysIn = (values) =>
    values instanceof Vector ? values.parts.flatMap(arraysIn) : values.filter((value) => typeof value === 'object')
  const rows = Array.from({ length: 100 }, (_, i) => ({ user: { id: i, name: `é${i}` }, tags: ['a', 'b'], n: i / 2 }))
  expect(arraysIn(concat([byColumn(rows), byColumn(rows)]))).toEqual([])
})

test('pairs whose values are their keys are stored once', () => {
  const items = Array.from({ length: 100 }, (_, i) => `line ${i}`)
  const bytes = encodePage({ items, values: items }, noClasses)
  expect(bytes.length).toBe(encodePage({ items }, noClasses).length)
  expect(decodePage(bytes, noClasses)).toEqual({ items, values: items })
})

test('strings that repeat are stored once in a page of pairs, and not in one that an object file can hold', () => {
  const items = Array.from({ length: 1000 }, (_, i) => 'ab'[i % 2].repeat(50))
  expect(encodePage({ items, values: items }, noClasses).length).toBeLessThan(1200)
  expect(encodePage({ items }, noClasses).length).toBeGreaterThan(50_000)
})
