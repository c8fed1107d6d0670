import assert from 'node:assert'
import { inspect } from 'node:util'
import { pipe } from 'fp-ts/lib/function.js'
import { Action, Key, RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { interpreters } from '../../test/interpreters.js'
import { isKeyMap, KeyMap } from './key-map.js'

const results = {
  countByValue: (keys) => RDD.countByValue(RDD.parallelize(keys, 2)),
  countByKey: (keys) =>
    pipe(
      RDD.parallelize(keys, 2),
      RDD.keyBy((key) => key),
      RDD.countByKey
    ),
  reduceByKeyLocally: (keys) =>
    pipe(
      RDD.parallelize(keys, 2),
      RDD.map((key) => [key, 1]),
      RDD.reduceByKeyLocally((a, b) => a + b)
    ),
  collectAsMap: ([a, , b]) =>
    RDD.collectAsMap(
      RDD.parallelize([
        [a, 2],
        [b, 1]
      ])
    ),
  toMap: ([a, , b]) =>
    Action.of(
      Key.toMap([
        [a, 2],
        [b, 1]
      ])
    )
}

describe.each(interpreters)('$name', ({ run }) => {
  describe.each([
    ['strings', (text) => text],
    ['tuples', (text) => [text, 1]],
    ['records', (text) => ({ text })]
  ])('a map with %s for keys', (_, key) => {
    test.each(Object.keys(results))('from %s compares, clones and prints by its entries', async (name) => {
      const of = (letters) => run(results[name]([...letters].map(key)))
      const [map, same, other] = [await of('aab'), await of('aab'), await of('xxy')]
      const native = new Map([
        [key('a'), 2],
        [key('b'), 1]
      ])
      for (const equal of [same, native, structuredClone(map)]) {
        assert.deepStrictEqual(map, equal)
        assert.deepStrictEqual(equal, map)
        expect(map).toStrictEqual(equal)
      }
      for (const unequal of [
        other,
        new Map([
          [key('a'), 2],
          [key('b'), 2]
        ]),
        new Map()
      ]) {
        assert.notDeepStrictEqual(map, unequal)
        assert.notDeepStrictEqual(unequal, map)
        expect(map).not.toEqual(unequal)
      }
      expect(inspect(map)).toBe(inspect(native))
      expect([map.get(key('a')), map.has(key('b')), map.has(key('c'))]).toEqual([2, true, false])
    })
  })

  test('a map finds keys by value when it is captured, shuffled or copied as a zero', async () => {
    const map = Key.toMap([[['a', 1], 5]])
    const captured = pipe(
      RDD.of(1),
      RDD.map((n) => map.get(['a', n])),
      RDD.collect
    )
    const shuffled = pipe(
      RDD.of(map),
      RDD.repartition(2),
      RDD.map((moved) => moved.get(['a', 1])),
      RDD.collect
    )
    const copied = pipe(
      RDD.empty,
      RDD.fold(map, (a) => a),
      Action.map((zero) => [zero.get(['a', 1])])
    )
    expect(await run(Action.sequenceArray([captured, shuffled, copied]))).toEqual([[5], [5], [5]])
  })
})

test('keys that a native map would take quadratic time over still compare by their entries', () => {
  const of = (value) => Key.toMap(Array.from({ length: 3000 }, (_, i) => [(BigInt(i) << 64n) + 1n, value]))
  expect([of(1) instanceof KeyMap, isKeyMap(of(1)), of(1).get((7n << 64n) + 1n)]).toEqual([true, true, 1])
  assert.deepStrictEqual(of(1), of(1))
  assert.notDeepStrictEqual(of(1), of(2))
  assert.notDeepStrictEqual(structuredClone(of(1)), structuredClone(of(2)))
  expect(of(1)).not.toEqual(of(2))
})

test('many long texts of one length are kept out of a native map, which hashes only their length', () => {
  const textOf = (i) => String(i).padStart(17_000)
  const map = Key.toMap(Array.from({ length: 300 }, (_, i) => [textOf(i), i]))
  expect([map instanceof Map, map.size, map.get(textOf(123))]).toEqual([false, 300, 123])
})
