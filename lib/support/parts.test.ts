import { runInNewContext, runInThisContext } from 'node:vm'
import { expect, test } from 'vitest'
import { kindOf, partsOf, someWithin } from './parts.js'

test.each([
  ['[1, 2]', 'array', [1, 2]],
  ['({ a: 1, get b() { throw new Error() } })', 'plain', [1, undefined]],
  ['Object.assign(Object.create(null), { a: 1 })', 'plain', [1]],
  ['new Map([[1, 2]])', 'map', [2]],
  ['new (class extends Set {})([3])', 'set', [3]],
  ['new Date(0)', 'date', []],
  ['/a/', 'regExp', []],
  ['new Uint8Array(2)', 'binary', []],
  ['new ArrayBuffer(2)', 'binary', []],
  ['new (class { a = 1 })()', 'instance', []]
])('%s is of the kind %s in any realm', (source, kind, parts) => {
  for (const value of [runInThisContext(source), runInNewContext(source)])
    expect([kindOf(value), [...partsOf(value)]]).toEqual([kind, parts])
})

test('a walk ends on a cycle, needs no stack, and keeps to its depth', () => {
  const ring = { name: 'ring' }
  ring.self = [ring, new Set([ring])]
  const seen = []
  expect(someWithin(ring, (value) => (seen.push(value), false))).toBe(false)
  expect(seen).toEqual([ring, 'ring', ring.self, ring, ring.self[1], ring])
  const nested = (depth) => Array.from({ length: depth }).reduce((inner) => [inner], 'core')
  const isCore = (value) => value === 'core'
  expect(someWithin(nested(50_000), isCore)).toBe(true)
  expect([3, 4].map((depth) => someWithin(nested(depth), isCore, partsOf, 3))).toEqual([true, false])
})
