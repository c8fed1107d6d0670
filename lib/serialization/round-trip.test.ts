import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import * as O from 'fp-ts/lib/Option.js'
import * as I from 'immutable'
import { describe, expect, test } from 'vitest'
import { Failure } from '../algebra/error.js'
import { equalKeys } from '../keys/equality.js'
import { isKeyMap, keyMap } from '../keys/key-map.js'
import { DEEPEST_KEY } from '../keys/shape.js'
import { noClasses } from './classes.js'
import { type Classes, decodePage, encodePage, localClasses, MalformedPage } from './index.js'

const copyAll = <A>(items: ReadonlyArray<A>, classes: Classes = noClasses): ReadonlyArray<A> =>
  decodePage(encodePage({ items }, classes), classes).items as ReadonlyArray<A>

const copy = <A>(item: A, classes?: Classes): A => copyAll([item], classes)[0]

const refusalOf = (item: unknown, classes: Classes = localClasses()): string => {
  try {
    encodePage({ items: [1, item] }, classes)
  } catch (thrown) {
    if (thrown instanceof Failure && thrown.error._tag === 'NotSerializable') return thrown.message
    throw thrown
  }
  throw new Error('The value was encoded')
}

const nest = (depth: number, wrap: (inner: unknown) => unknown): unknown =>
  Array.from({ length: depth }).reduce(wrap, 0)

class Point {
  constructor(
    readonly x: number,
    readonly y: unknown
  ) {}
  twice(): number {
    return this.x * 2
  }
}

const anything = fc.anything({
  withBigInt: true,
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withSparseArray: true,
  withTypedArray: true,
  stringUnit: fc.nat(0xffff).map((unit) => String.fromCharCode(unit)),
  maxDepth: 3
})

const awkward: Readonly<Record<string, unknown>> = {
  'negative zero': -0,
  'numbers at the edges': [255, 256, 65535, 65536, -1, 2 ** 31 - 1, -(2 ** 31), 2 ** 31, NaN, -Infinity, 5e-324],
  bigints: [0n, -1n, 2n ** 63n - 1n, -(2n ** 63n), 2n ** 63n, -(10n ** 400n)],
  'lone surrogates': ['\ud83d', '\ude00', 'a\ud800'],
  'halves of a pair in two strings': ['\ud83d', '\ude00'],
  'a byte-order mark': '\ufeffa',
  'strings longer than a run': ['é'.repeat(40_000), '', '\ud800'.repeat(20_000), 'x'],
  'reserved field names': JSON.parse('{"__proto__":{"a":1},"constructor":2,"toString":3}'),
  'a wide object': { a: 1, b: 'b', c: null, d: [4], e: 5, f: {} },
  'an undefined field': { a: undefined },
  'an object with no prototype': Object.assign(Object.create(null), { a: 1 }),
  holes: Object.assign([], { 1: undefined, 5: 'x', length: 8 }),
  'a match': /(?<letter>b)/.exec('abc'),
  binaries: [Buffer.from('abc'), Uint8Array.of(1), new ArrayBuffer(3), new DataView(new ArrayBuffer(2))],
  'a view of part of a buffer': Float64Array.of(1, -0, 3).subarray(1),
  'a pattern': Object.assign(/a\/b/giu, { lastIndex: 2 }),
  'a Map with a field': Object.assign(new Map([[[1], new Date(5)]]), { note: 'x' }),
  options: [O.some(1), O.none, O.some(O.none)],
  'objects of many shapes': Array.from({ length: 50 }, (_, i) => ({ [`field ${i}`]: i })),
  'many values that take no room': Array.from({ length: 50_000 }, () => [null, {}])
}

describe('a page comes back exactly', () => {
  test.each(Object.entries(awkward))('%s', (_, value) => {
    for (const items of [[value], [value, value], [1, value, 'a', value]]) {
      expect(isDeepStrictEqual(copyAll(items), items)).toBe(true)
    }
  })

  test('any values, alone or as pairs', () => {
    const column = fc.oneof(
      fc.array(anything),
      fc.array(fc.tuple(fc.integer(), fc.string(), fc.array(fc.double()))),
      fc.array(fc.record({ a: fc.nat(300), b: fc.option(fc.boolean()) }, { noNullPrototype: true }))
    )
    fc.assert(
      fc.property(column, fc.boolean(), (items: ReadonlyArray<unknown>, paired) => {
        const page = paired ? { items, values: items.toReversed() } : { items }
        return isDeepStrictEqual(decodePage(encodePage(page, noClasses), noClasses), page)
      }),
      { numRuns: 400, seed: 1 }
    )
  })

  test('the order of fields', () => {
    const objects = [
      { a: 1, b: 2 },
      { b: 1, a: 2 },
      { z: 0, 2: 0, 1: 0 }
    ]
    expect(copyAll(objects).map((object) => Object.keys(object).join())).toEqual(['a,b', 'b,a', '1,2,z'])
  })

  test('an invalid date', () => expect(copy(new Date(NaN)).getTime()).toBeNaN())

  test('a vast sparse array', () => {
    const back = copy(Object.assign([], { 4e9: 'x' }))
    expect([back.length, Object.entries(back)]).toEqual([4e9 + 1, [['4000000000', 'x']]])
  })

  test('errors', () => {
    const error = Object.assign(new RangeError('far', { cause: new AggregateError([1], 'all') }), { code: 7 })
    const back = copy(error)
    expect(back).toBeInstanceOf(RangeError)
    expect([back.message, back.stack, Object.keys(back), back.code]).toEqual(['far', error.stack, ['code'], 7])
    expect(back.cause).toMatchObject({ name: 'AggregateError', errors: [1] })
  })

  test.each([
    [I.List([1, [2]]), I.isList],
    [I.Map([[I.List([1]), 2]]), (x: unknown) => I.isMap(x) && !I.isOrdered(x)],
    [I.OrderedMap({ b: 1, a: 2 }), I.isOrderedMap],
    [I.Set([3, 1]), (x: unknown) => I.isSet(x) && !I.isOrdered(x)],
    [I.OrderedSet([3, 1]), I.isOrderedSet],
    [I.Stack([1, 2]), I.isStack],
    [I.Range(0, 5), I.isSeq],
    [I.Seq({ a: 1 }), I.isSeq],
    [I.Seq.Set([1]), I.isSeq]
  ])('immutable collection %#', (collection, isSameKind) => {
    const back = copy(collection)
    expect([isSameKind(back), equalKeys(back, collection), [...back]]).toEqual([true, true, [...collection]])
  })

  test('a Record keeps its name and defaults, and its class where classes are known', () => {
    const Person = I.Record({ name: '', age: 7 }, 'Person')
    class Child extends Person {}
    const back = copy(Person({ name: 'Ada', age: 36 }))
    expect([String(back), back.remove('age').age]).toEqual(['Person { name: "Ada", age: 36 }', 7])
    const [person, child] = copyAll([Person({ age: 1 }), new Child({ age: 2 })], localClasses())
    expect([person instanceof Person, child instanceof Child, person.age, child.age]).toEqual([true, true, 1, 2])
    expect(refusalOf(new Child(), noClasses)).toContain('an instance of Child')
  })

  test('a map with keys by value', () => {
    const back = copy(keyMap([[[1, 'a'], 2]]))
    expect([isKeyMap(back), back.get([1, 'a'])]).toEqual([true, 2])
  })

  test('a constant of a class, unless the reader has another value under its name', () => {
    class Rule {
      static readonly DIGITS = new Rule()
      pattern = /\d/
    }
    const classes = localClasses()
    const bytes = encodePage({ items: [Rule.DIGITS] }, classes)
    expect(decodePage(bytes, classes).items[0]).toBe(Rule.DIGITS)
    Rule.DIGITS.pattern = /x/
    expect(decodePage(bytes, classes).items).toEqual([{ pattern: /\d/ }])
  })

  test('instances, also of classes that extend built-ins', () => {
    class Counter extends Map<string, number> {
      total = 3
    }
    class Path extends Array<number> {}
    class Oops extends TypeError {}
    const items = [new Point(1, new Point(2, null)), new Counter([['a', 3]]), Path.of(1, 2), new Oops('x')]
    const back = copyAll(items, localClasses())
    expect(isDeepStrictEqual(back, items)).toBe(true)
    expect((back[0] as Point).twice()).toBe(2)
  })

  test.each<(inner: unknown) => unknown>([(x) => [x, 'a'], (x) => ({ x }), (x) => I.List([x, null])])(
    'the deepest key %#',
    (wrap) => {
      const key = nest(DEEPEST_KEY, wrap)
      expect(equalKeys(copyAll([key, 1, key])[2], key)).toBe(true)
    }
  )

  test('the bytes own their buffer, and the records do not share it', () => {
    const bytes = encodePage({ items: [Uint8Array.of(7), Buffer.of(8)] }, noClasses)
    expect(bytes.buffer.byteLength).toBe(bytes.length)
    const unaligned = Buffer.concat([Buffer.of(0), bytes]).subarray(1)
    const { items } = decodePage(unaligned, noClasses)
    unaligned.fill(0)
    expect(items).toStrictEqual([Uint8Array.of(7), Buffer.of(8)])
  })
})

describe('what has no encoding is refused by its path', () => {
  class Secret {
    #value = 1
    value(): number {
      return this.#value
    }
  }
  const family = { children: [] as Array<unknown> }
  for (let i = 0; i < 3000; i++) family.children.push({ parent: family })

  test.each([
    ['record.a[1]["b c"] is a function', { a: [0, { 'b c': () => 1 }] }],
    ['record.values()[0] is Symbol(s)', new Map([[1, Symbol('s')]])],
    ['record[0] has the field Symbol(s)', [{ [Symbol('s')]: 1 }]],
    ['record.y is an instance of Secret, whose state is private', new Point(1, new Secret())],
    ['record is an instance of WeakMap, whose state is private', new WeakMap()],
    ['whose state is private', [1].values()],
    ['whose state is private', (function* () {})()],
    ['record is an endless sequence', I.Range(0, Infinity)],
    ['record.children[0].parent refers back', family],
    ['is nested too deeply', nest(100_000, (next) => ({ next }))]
  ])('%s', (message, value) => expect(refusalOf(value)).toContain(message))

  test('state in a WeakMap, which the first instance of the class lacks', () => {
    const contents = new WeakMap<object, number>()
    class Box {
      get content(): number | undefined {
        return contents.get(this)
      }
    }
    const boxes = [new Box(), new Box()]
    contents.set(boxes[1], 1)
    expect(refusalOf(boxes)).toContain('record[1] is an instance of Box, whose state is private')
  })

  test('an instance of a class that the reader does not know', () =>
    expect(refusalOf({ at: new Point(1, 2) }, noClasses)).toContain('record.at is an instance of Point'))

  test('the value of a pair', () =>
    expect(() => encodePage({ items: [1], values: [{ f: Math.abs }] }, noClasses)).toThrow('record[1].f is a function'))
})

describe('damaged bytes', () => {
  const items = Object.values(awkward).filter((value) => encodePage({ items: [value] }, noClasses).length < 1000)
  const bytes = encodePage({ items: [...items, I.Record({ a: 1 })(), I.List([1]), new Error('x')] }, noClasses)

  test('every truncation is refused', () => {
    for (let length = 0; length < bytes.length; length += 3) {
      expect(() => decodePage(bytes.subarray(0, length), noClasses)).toThrow(MalformedPage)
    }
  })

  test('a mutation gives a page or MalformedPage, and leaves prototypes alone', () => {
    const edits = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 })
    fc.assert(
      fc.property(edits, (changes) => {
        const damaged = bytes.slice()
        for (const [at, byte] of changes) damaged[at] = byte
        try {
          return Array.isArray(decodePage(damaged, noClasses).items)
        } catch (thrown) {
          return thrown instanceof MalformedPage
        }
      }),
      { numRuns: 1500, seed: 2 }
    )
    expect(Object.keys(Object.prototype)).toEqual([])
  })

  test.each([
    ['four billion nulls', [1, 255, 255, 255, 255, 1]],
    ['an array of two billion nulls', [1, 1, 0, 0, 0, 8, 4, 255, 255, 255, 127, 1]]
  ])('a count that lies is refused: %s', (_, page) =>
    expect(() => decodePage(Uint8Array.from(page), noClasses)).toThrow('more values than the bytes can hold')
  )

  test('a collection is not filled from the length of a sparse array', () => {
    const columnOf = (value: unknown): Uint8Array => encodePage({ items: [value] }, noClasses).subarray(5)
    const vast = columnOf(Object.assign([], { 2e9: 0 }))
    const page = Uint8Array.of(1, 1, 0, 0, 0, 12, ...columnOf('immutable.List'), ...vast)
    expect(() => decodePage(page, noClasses)).toThrow('a list is missing')
  })
})
