import * as fc from 'fast-check'
import * as N from 'fp-ts/lib/number.js'
import * as Ord from 'fp-ts/lib/Ord.js'
import * as S from 'fp-ts/lib/string.js'
import { Key, Partitioner } from 'rdd-ts'
import { checkKey, checkOrd, checkPartitioner } from 'rdd-ts/laws'
import { expect, test } from 'vitest'
import { complaints } from '../fixtures/verdicts.js'

const integer = fc.integer()
const row = fc.record({ name: fc.string(), score: integer })
const quick = { runs: 40 }
const by = Ord.fromCompare

class Name {
  constructor(text, hashed) {
    Object.assign(this, { text, hashed })
  }
  equals(that) {
    return this.text.toLowerCase() === that.text.toLowerCase()
  }
  hashCode() {
    return Key.hash(this.hashed)
  }
}
const names = (hashed) => fc.string().map((text) => new Name(text, hashed(text)))
const near = (n) => ({ n, equals: (that) => Math.abs(n - that.n) <= 1, hashCode: () => 0 })
let turn = 0

test.each(
  Object.entries({
    numbers: () => checkOrd(N.Ord, fc.double({ noNaN: true }), quick),
    'a difference of scores': () =>
      checkOrd(
        by((a, b) => a.score - b.score),
        row,
        quick
      ),
    tuples: () => checkOrd(Ord.tuple(S.Ord, N.Ord), fc.tuple(fc.string(), integer), quick),
    'records as keys': () => checkKey(row, quick),
    'keys made by a function': () => checkKey(({ name }) => [name.length, NaN], row, quick),
    'a class that hashes what it compares': () =>
      checkKey(
        names((text) => text.toLowerCase()),
        quick
      ),
    'a hash partitioner': () => checkPartitioner(Partitioner.hash(3), row, quick),
    'a remainder that is never negative': () =>
      checkPartitioner(
        Partitioner.make(3, (n) => Math.abs(n % 3)),
        integer,
        quick
      )
  })
)('passes %s', (_, check) => {
  expect(complaints(check())).toEqual([])
})

test.each([
  [
    'a boolean comparator',
    'numeric result',
    () =>
      checkOrd(
        by((a, b) => a > b),
        integer
      )
  ],
  [
    'a difference of infinities',
    'numeric result',
    () =>
      checkOrd(
        by((a, b) => a.x - b.x),
        fc.record({ x: fc.double({ noNaN: true }) })
      )
  ],
  [
    'a comparator that never gives 0',
    'reflexivity',
    () =>
      checkOrd(
        by((a, b) => (a.score < b.score ? -1 : 1)),
        row
      )
  ],
  [
    'a comparator that never gives -1',
    'antisymmetry',
    () =>
      checkOrd(
        by((a, b) => (a > b ? 1 : 0)),
        integer
      )
  ],
  ['NaN among numbers', 'transitivity', () => checkOrd(N.Ord, fc.double())],
  [
    'a tolerance',
    'transitivity',
    () =>
      checkOrd(
        by((a, b) => (Math.abs(a - b) <= 1 ? 0 : a - b)),
        integer
      )
  ],
  [
    'an equals by identity',
    'equals agreeing with compare',
    () => checkOrd({ equals: (a, b) => a === b, compare: (a, b) => a.score - b.score }, row)
  ],
  ['a native Set as a key', 'totality', () => checkKey(integer.map((n) => new Set([n])))],
  ['a random salt', 'equality by value', () => checkKey((n) => [n, Math.random()], integer)],
  ['a hash that minds case', 'equal keys hashing alike', () => checkKey(names((text) => text))],
  ['a hash by identity', 'equal keys hashing alike', () => checkKey(names(() => turn++))],
  ['an equals with a tolerance', 'transitivity', () => checkKey(integer.map(near))],
  [
    'a negative remainder',
    'totality',
    () =>
      checkPartitioner(
        Partitioner.make(3, (n) => n % 3),
        integer
      )
  ],
  [
    'the first letter of an empty word',
    'totality',
    () =>
      checkPartitioner(
        Partitioner.make(3, (word) => word.charCodeAt(0) % 3),
        fc.string()
      )
  ],
  [
    'dealing in turn',
    'determinism',
    () =>
      checkPartitioner(
        Partitioner.make(2, () => turn++ % 2),
        integer
      )
  ],
  [
    'a place that minds case',
    'equal keys placed alike',
    () =>
      checkPartitioner(
        Partitioner.make(2, ({ text }) => (text === text.toLowerCase() ? 0 : 1)),
        names(() => '')
      )
  ]
])('catches %s, by %s', (_, property, check) => {
  expect(check().left?.property).toBe(property)
})

test('a message has the values and what was computed of them', () => {
  expect(
    checkOrd(
      by((a, b) => (a > b ? 1 : 0)),
      fc.nat()
    ).left.message
  ).toMatch(/a = \d\n {2}b = \d\n {2}compare\(a, b\) gives \d\n {2}compare\(b, a\) gives \d$/)
  expect(
    checkPartitioner(
      Partitioner.make(3, (n) => n % 3),
      integer
    ).left.message
  ).toContain('gave -1 for the key -1')
})

test('a bare function is refused as an Ord and as a partitioner', () => {
  expect(() => checkOrd((a, b) => a - b, integer)).toThrow('Ord.fromCompare')
  expect(() => checkPartitioner((n) => n, integer)).toThrow('Partitioner.make')
})

test.each([
  [0.01, fc.double({ min: 0, max: 1000, noNaN: true })],
  [1e-9, fc.double({ min: 0, max: 1000, noNaN: true })],
  [60_000, fc.nat()]
])('an order that takes values within %d for equal is not transitive', (tolerance, arbitrary) => {
  const roughly = by((a, b) => (Math.abs(a - b) < tolerance ? 0 : Math.sign(a - b)))
  expect(checkOrd(roughly, arbitrary).left?.property).toMatch(/transitiv/)
})
