import fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import * as I from 'immutable'
import { inspect, isDeepStrictEqual } from 'node:util'
import { Key, Partitioner } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { KeyIndex } from './key-index.js'

class Point {
  constructor(x) {
    this.x = x
  }
  equals(that) {
    return that instanceof Point && that.x === this.x
  }
  hashCode() {
    return 7
  }
}

const caseless = (text) => ({
  text,
  equals: (that) => that.text?.toLowerCase() === text.toLowerCase(),
  hashCode: () => 1
})

const Person = I.Record({ name: '', tags: [] })

describe('hash', () => {
  // From the Java and Scala specifications of hashCode.
  test.each([
    [-7, -7],
    ['hello', 99162322],
    ['', 0],
    [true, 1231],
    [false, 1237],
    [null, 0],
    [undefined, 0],
    [-1n, 0],
    [2 ** 32 + 5, 4],
    [-(2 ** 32), -1],
    [(1n << 40n) + 1n, 257],
    [0.5, 0x3fe00000],
    [NaN, 2146959360],
    [Infinity, 0x7ff00000],
    [2 ** 63, 0x43e00000],
    [O.none, 2433880],
    [[1, 1], -1669302457],
    [[1n, 1n], -1669302457],
    [new Date(2 ** 32 + 5), 4],
    [Uint8Array.of(1, 255), 31 * (31 + 1) - 1]
  ])('of %o is %d', (key, expected) => expect(Key.hash(key)).toBe(expected))

  test('a field hashes as the narrowest type that holds it', () => {
    expect(Key.hash([0.5])).toBe(Key.hash([1056964608]))
    expect(Key.hash([-1n])).toBe(Key.hash([-1]))
  })

  test.each([
    ['sets', (n) => I.Set([n, -1])],
    ['objects of one field', (n) => ({ n })],
    ['objects that only look like None', (n) => ({ _tag: 'None', n })],
    ['objects that only look like Some', (n) => ({ _tag: 'Some', n })],
    ['objects with more than Some has', (n) => ({ _tag: 'Some', value: 0, n })],
    ['other tags', (n) => ({ _tag: `T${n}` })]
  ])('tells %s apart, so that they spread over partitions', (_, keyOf) => {
    expect(new Set([1, 2, 3, 4].map((n) => Key.hash(keyOf(n)))).size).toBe(4)
  })

  test('a negative hash gives a partition that is not negative', () => {
    expect([-7, -6, 7, null].map(Partitioner.partitionOf(Partitioner.hash(3)))).toEqual([2, 0, 1, 0])
  })
})

describe('equality', () => {
  /** Each row makes equal keys, and no two rows do. */
  const classes = [
    () => [0, -0],
    () => [NaN, Number('x')],
    () => [1, 1],
    () => [1.5, 1.5],
    () => ['1', '1'],
    () => [1n, 1n],
    () => [true, true],
    () => [null, null],
    () => [undefined, undefined],
    () => [[], []],
    () => [[null], [null]],
    () => [[undefined], [undefined]],
    () => [
      [0, NaN],
      [-0, NaN]
    ],
    () => [
      [1, [2, 3]],
      [1, [2, 3]]
    ],
    () => [
      [[1, 2], 3],
      [[1, 2], 3]
    ],
    () => [{}, Object.create(null)],
    () => [{ a: undefined }, { a: undefined }],
    () => [{ b: undefined }, { b: undefined }],
    () => [
      { a: 1, b: [2] },
      { b: [2], a: 1 }
    ],
    () => [
      { a: [2], b: 1 },
      { a: [2], b: 1 }
    ],
    () => [JSON.parse('{"__proto__":1}'), JSON.parse('{"__proto__":1}')],
    () => [O.none, { _tag: 'None' }],
    () => [O.some([1]), O.some([1])],
    () => [E.left([1]), E.left([1])],
    () => [E.right([1]), E.right([1])],
    () => [new Date(1), new Date(1)],
    () => [new Date(NaN), new Date(NaN)],
    () => [Uint8Array.of(1, 2), Buffer.from([1, 2])],
    () => [Uint8Array.of(2, 1), Uint8Array.of(2, 1)],
    () => [I.List([[1], 2]), I.Seq([[1], 2])],
    () => [I.List([2, [1]]), I.List([2, [1]])],
    () => [I.Set([[1], 2]), I.Set([2, [1]])],
    () => [I.Set([[1], 3]), I.Set([3, [1]])],
    () => [I.OrderedSet([[1], 2]), I.OrderedSet([[1], 2])],
    () => [I.Map({ a: [1], b: 2 }), I.Map({ b: 2, a: [1] })],
    () => [Person({ tags: ['x'] }), Person({ name: '', tags: ['x'] })],
    () => [I.Set([[1]]), I.Set([[1]])],
    () => [I.Set([new Point(1)]), I.Set([new Point(1)])],
    () => [I.Set([new Point(2)]), I.Set([new Point(2)])],
    () => [I.OrderedMap({ a: 1 }), I.OrderedMap({ a: 1 })],
    () => [I.List([['a', 1]]), I.List([['a', 1]])],
    () => [I.OrderedSet([['a', 1]]), I.OrderedSet([['a', 1]])],
    () => [Person({ tags: ['y'] }), Person({ tags: ['y'] })],
    () => [I.Record({ a: 1, b: 2 })(), I.Record({ b: 2, a: 1 })()],
    () => [{ length: 0 }, { length: 0 }],
    () => [caseless('a'), caseless('A')],
    () => [caseless('b'), caseless('B')],
    () => [new Point(1), new Point(1)],
    () => [new Point(2), new Point(2)]
  ].map((make) => make())

  test('holds within each class and between no two', () => {
    for (const [i, [a]] of classes.entries()) {
      expect(classes.flatMap(([, b], j) => (Key.Eq.equals(a, b) ? [j] : []))).toEqual([i])
    }
  })

  test('equal keys hash alike', () => {
    for (const [a, b] of classes) expect(Key.hash(a), inspect(a)).toBe(Key.hash(b))
  })

  test('the index gives each class one number', () => {
    const index = new KeyIndex()
    expect(classes.map(([a]) => index.add(a))).toEqual([...classes.keys()])
    expect(classes.map(([, b]) => index.find(b))).toEqual([...classes.keys()])
  })

  const cycle = []
  cycle.push({ cycle })
  const ring = () => {
    const array = []
    array.push(array)
    return array
  }
  const knot = I.Map().asMutable()
  knot.set('self', knot)
  test.each([
    [() => 1, /a function/],
    [[Symbol('s')], /Symbol\(s\)/],
    [new Map(), /instance of Map/],
    [{ at: new URL('file:///') }, /instance of URL.*equals and hashCode/],
    [Object.assign(new Map(), { equals: () => true }), /instance of Map/],
    [Object.assign(new Map(), { hashCode: () => 1 }), /instance of Map/],
    [cycle, /cycle/],
    [ring(), /cycle/],
    [knot, /cycle/]
  ])('the key of row %# has none', (key, message) => {
    expect(() => Key.hash(key)).toThrow(message)
    expect(() => new KeyIndex().add(key)).toThrow(message)
  })

  test('two cyclic keys are refused, and not compared for ever', () => {
    const loop = () => {
      const object = {}
      return Object.assign(object, { object })
    }
    for (const make of [ring, loop]) expect(() => Key.Eq.equals(make(), make())).toThrow(/cycle/)
  })
})

test('the index agrees with a linear search, through growth', () => {
  const key = fc.oneof(
    fc.integer(),
    fc.nat(50),
    fc.double({ min: 1 }),
    fc.string({ maxLength: 2 }),
    fc.array(fc.nat(3), { maxLength: 3 })
  )
  fc.assert(
    fc.property(fc.array(key, { minLength: 100, maxLength: 300 }), key, (keys, probe) => {
      const index = new KeyIndex()
      const seen = []
      const position = (key) => seen.findIndex((other) => isDeepStrictEqual(other, key))
      for (const key of keys) expect(index.add(key)).toBe(position(key) < 0 ? seen.push(key) - 1 : position(key))
      expect(index.find(probe)).toBe(position(probe))
      expect(index.keys).toEqual(seen)
    }),
    { seed: 1, numRuns: 20 }
  )
})

test('a returned map is a ReadonlyMap by value', () => {
  // prettier-ignore
  const map = Key.toMap([[[1, 2], 'old'], ['__proto__', undefined], [[1, 2], 'new']])
  const visited = []
  map.forEach((value, key, self) => visited.push([key, value, self === map]))
  expect([map.size, map.get([1, 2]), map.has('__proto__'), map.has('toString'), map.get([2, 1])]).toEqual([
    2,
    'new',
    true,
    false,
    undefined
  ])
  expect([[...map.keys()], [...map.values()]]).toEqual([
    [[1, 2], '__proto__'],
    ['new', undefined]
  ])
  expect(visited).toEqual([
    [[1, 2], 'new', true],
    ['__proto__', undefined, true]
  ])
  expect([map.has([1, 2]), map.has(-5)]).toEqual([true, false])
  expect(inspect(map)).toBe("Map(2) { [ 1, 2 ] => 'new', '__proto__' => undefined }")
})

test.each([
  ['ascending', (i) => i],
  ['shuffled, and then dense', (i) => (i * 7919) % 5003],
  ['dense with outliers', (i) => (i % 100 === 99 ? i * -1e5 : i >> 1)]
])('integer keys that are %s keep their numbers', (_, keyAt) => {
  const keys = Array.from({ length: 12_000 }, (_, i) => keyAt(i))
  const expected = new Map([...new Set(keys)].map((key, id) => [key, id]))
  const index = new KeyIndex()
  expect(keys.map((key) => index.add(key))).toEqual(keys.map((key) => expected.get(key)))
  expect([-0, 5003, 12_001, -1].map((key) => index.find(key))).toEqual([0, expected.get(5003) ?? -1, -1, -1])
})

test('strings stay apart when there are enough of them for some hashes to collide', () => {
  const index = new KeyIndex()
  for (let i = 0; i < 300_000; i++) index.add(Math.imul(i, 2654435761).toString(36))
  expect(index.keys.length).toBe(300_000)
})
