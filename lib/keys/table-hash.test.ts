import * as O from 'fp-ts/lib/Option.js'
import * as I from 'immutable'
import { expect, test } from 'vitest'
import { KeyIndex } from './key-index.js'
import { tableHash } from './table-hash.js'

const KEYS = 4096
const bitsOf = (i) => Array.from({ length: 12 }, (_, bit) => (i >> bit) & 1)
/** These all have one `hashCode` on the JVM. */
const twin = (i) =>
  bitsOf(i)
    .map((bit) => (bit ? 'Aa' : 'BB'))
    .join('')
const packed = (i) => i * 2 ** 32 + i

// A table takes linear time as long as few keys share a hash.
test.each([
  ['bigints that differ above 64 bits', (i) => (BigInt(i) << 64n) + 1n],
  ['bigints with equal halves', (i) => BigInt(packed(i))],
  ['longs with equal halves', packed],
  ['powers of two', (i) => (i & 1 ? -1 : 1) * (i & 2 ? 1.5 : 1) * 2 ** ((i >> 2) - 500)],
  ['strings', twin],
  ['strings of NUL', (i) => '\0'.repeat(i)],
  ['dates', (i) => new Date(packed(i))],
  ['bytes', (i) => Uint8Array.of(i >> 6, i & 63)],
  ['tuples of bits', bitsOf],
  ['points', (i) => ({ x: i >> 6, y: i & 63 })],
  ['records of flags', (i) => Object.fromEntries(bitsOf(i).map((bit, at) => [`flag${at}`, bit === 1]))],
  ['records by their names', (i) => ({ [twin(i)]: 0 })],
  ['options of bigints', (i) => O.some(BigInt(i) << 64n)],
  ['lists', (i) => I.List([twin(i)])],
  ['sets', (i) => I.Set(bitsOf(i).flatMap((bit, at) => (bit ? [at] : [])))],
  ['maps', (i) => I.Map({ n: packed(i) })]
])('%s hash apart', (_, keyAt) => {
  expect(new Set(Array.from({ length: KEYS }, (_, i) => tableHash(keyAt(i)))).size).toBeGreaterThan(KEYS - 16)
})

test('keys that are equal by value hash alike', () => {
  const hashes = (keys) => new Set(keys.map((key) => tableHash(key))).size
  const bare = Object.assign(Object.create(null), { b: [0], a: NaN })
  expect(hashes([{ a: NaN, b: [0] }, { b: [-0], a: NaN }, bare])).toBe(1)
  expect(hashes([I.Set([1, 'a']), I.Set(['a', 1])])).toBe(1)
})

test('scattered integers get the same numbers in batches as one by one', () => {
  const keys = Array.from({ length: 100_000 }, (_, i) => Math.imul(i % 70_000, 0x2545f491))
  const [index, ids] = [new KeyIndex(), new Int32Array(keys.length + 1)]
  index.locateAll(keys, true, ids)
  index.locateAll([7], false, ids, keys.length)
  expect(index.isScattered).toBe(true)
  expect(ids.every((id, i) => id === (i < keys.length ? i % 70_000 : -1))).toBe(true)
})
