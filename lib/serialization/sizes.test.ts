import * as I from 'immutable'
import { expect, test } from 'vitest'
import { nextInterval } from '../engine/memory/gauge.js'
import { sizeOfItems } from './sizes.js'

const text = 'x'.repeat(1000)
const texts = Array.from({ length: 20 }, (_, i) => text + i)
const expectAbout = (estimate, bytes) => {
  expect(estimate).toBeGreaterThan(bytes / 2)
  expect(estimate).toBeLessThan(bytes * 2)
}

// The bytes of a slot and its content in 64-bit V8, where a string or a boxed number has a header of 8 to 16.
test.each([
  ['a small integer', 7, 8],
  ['a double among other values', 0.5, 24],
  ['a bigint', 7n, 32],
  ['a short string', 'ab', 32],
  ['a long string', text, 1024],
  ['a pair of integers', [1, 2], 72],
  ['an object of one integer', { a: 1 }, 40],
  ['an object that holds a string', { a: { b: text } }, 1088],
  ['a few bytes', new Uint8Array(4), 200],
  ['many bytes', new Uint8Array(10_000), 10_200],
  ['an ArrayBuffer', new ArrayBuffer(10_000), 10_100],
  ['an empty Map', new Map(), 190],
  ['a Set of integers', new Set(Array(1000).keys()), 20_500],
  ['a Set of strings', new Set(texts), 21_000],
  ['a Map to strings', new Map(texts.entries()), 21_400],
  ['an immutable List', I.List(Array(2000).fill(text)), 2_050_000]
])('the estimate for %s is within a factor of two', (_, item, bytes) => {
  expectAbout(sizeOfItems(Array(100).fill(item)), 100 * bytes)
})

test.each([
  ['alternate', (i) => i % 2 === 0],
  ['come first', (i) => i < 512],
  ['come last', (i) => i >= 512]
])('large items are noticed when they %s', (_, isLarge) => {
  const share = sizeOfItems(Array.from({ length: 1024 }, (_, i) => (isLarge(i) ? text : 0))) / (1024 * 1024)
  expect(Math.abs(share - 0.5)).toBeLessThan(0.2)
})

test('an estimate reads a small part of a large or cyclic value', () => {
  let reads = 0
  const isIndex = (name) => /^\d/.test(String(name))
  const watched = (array) => new Proxy(array, { get: (target, name) => (isIndex(name) && reads++, target[name]) })
  const cycle = []
  cycle.push(...Array(1000).fill(watched(cycle)))
  expect(sizeOfItems(cycle)).toBeGreaterThan(8000)
  expect(reads).toBeLessThan(30_000)
})

test('a buffer is measured again before it doubles or passes its budget', () => {
  expect([nextInterval(10, 100, 1e6), nextInterval(10, 100, 150), nextInterval(10, 100, 50)]).toEqual([10, 5, 1])
})

test('an estimate uses up no sequence, and fails on no getter', () => {
  const once = I.Seq(new Set([1, 2, 3]).values())
  const lazy = {
    get first() {
      throw new Error('nothing is there')
    }
  }
  expect(sizeOfItems([once, lazy])).toBeGreaterThan(0)
  expect([...once]).toEqual([1, 2, 3])
})
