import { expect, test } from 'vitest'
import { reachableFrom } from './reachable.js'

// Only a proxy or a bound function needs the inspector.
const reached = (root) => reachableFrom(root, undefined)

test('the keys of a Map are reached, as its values and the fields of an instance are', () => {
  const [key, value] = [
    {},
    new (class Holder {
      field = []
    })()
  ]
  const map = new Map([[key, value]])
  expect([...reached(map)]).toStrictEqual([map, value, value.field, key])
})

test('too much to list is nothing', () =>
  expect(reached(new Set(Array.from({ length: 30_000 }, (_, i) => i)))).toBeUndefined())
