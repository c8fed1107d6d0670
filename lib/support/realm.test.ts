import { runInNewContext } from 'node:vm'
import { expect, it } from 'vitest'
import { isInstance, isObject, isPlainObject, prototypeOf } from './realm.js'

const types = [Object, Array, Date, RegExp, Map, Set, Error, TypeError, Promise, Uint8Array, Float64Array, ArrayBuffer]

it.each([
  '({})',
  'Object.create(null)',
  '[1]',
  'new Date(0)',
  '/a/',
  'new Map()',
  'new (class extends Set {})()',
  'new TypeError()',
  'Promise.resolve()',
  'new Uint8Array(1)',
  'new ArrayBuffer(1)',
  'new (class Map {})()'
])('%s of another realm is what it is in this one', (source) => {
  const [foreign, local] = [runInNewContext(source), (0, eval)(source)]
  const expected = types.map((type) => local instanceof type)
  expect(types.map((type) => isInstance(foreign, type))).toEqual(expected)
  expect(types.map((type) => isInstance(local, type))).toEqual(expected)
  expect(isPlainObject(foreign)).toBe([Object.prototype, null].includes(Object.getPrototypeOf(local)))
  expect(isObject(foreign)).toBe(true)
  if (!source.includes('class')) expect(prototypeOf(foreign)).toBe(Object.getPrototypeOf(local))
})
