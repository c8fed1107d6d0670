import fc from 'fast-check'
import * as Immutable from 'immutable'
import { EventEmitter } from 'node:events'
import { describe, expect, it } from 'vitest'
import { keyMap } from '../keys/key-map.js'
import { portable } from '../support/portable.js'
import { connect, travel } from './fixtures/travel.js'
import { createPacker } from './index.js'

describe('captured data', () => {
  it('is copied exactly', () => {
    const anything = fc.anything({
      withBigInt: true,
      withBoxedValues: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withNullPrototype: true,
      withSparseArray: true,
      withTypedArray: true,
      withUnicodeString: true
    })
    const { send } = connect()
    fc.assert(fc.property(anything, (value) => void expect(send(() => value)()).toStrictEqual(value)))
  })

  it('is never code', () => {
    const text = '"; throw new Error("ran") //`${1}`'
    const data = JSON.parse(`{ "__proto__": { "polluted": true }, ${JSON.stringify(text)}: 1 }`)
    const copy = travel(() => [text, data])()
    expect(copy[0]).toBe(text)
    expect(Object.keys(copy[1])).toEqual(['__proto__', text])
    expect(copy[1].polluted).toBeUndefined()
  })

  it('keeps cycles, and identity between captures', () => {
    const item: Record<string, unknown> = {}
    item.self = item
    const index = new Map([[item, 'found']])
    const [get, find] = travel([() => item, (key: typeof item) => index.get(key)] as const)
    expect(get()).not.toBe(item)
    expect(get().self).toBe(get())
    expect(find(get())).toBe('found')
  })

  it('can be nested deeper than the stack', () => {
    type List = { readonly next: List } | null
    let list: List = null
    for (let i = 0; i < 30_000; i++) list = { next: list }
    let length = 0
    for (let at = travel<List>(list); at !== null; at = at.next) length++
    expect(length).toBe(30_000)
  })

  it('keeps accessors, attributes and frozenness', () => {
    let reads = 0
    const object = Object.defineProperty(
      {
        get next() {
          return ++reads
        }
      },
      'hidden',
      { value: Object.freeze([1, 2]) }
    )
    const copy = travel(object)
    expect([reads, copy.next, copy.next]).toEqual([0, 1, 2])
    const { value, ...attributes } = Object.getOwnPropertyDescriptor(copy, 'hidden') as PropertyDescriptor
    expect(attributes).toEqual({ writable: false, enumerable: false, configurable: false })
    expect([value, Object.isFrozen(value)]).toEqual([[1, 2], true])
  })

  it('keeps the state of regular expressions, matches and errors', () => {
    const pattern = /(?<letter>a)/gy
    const match = pattern.exec('aa')
    const error = Object.assign(new RangeError('far', { cause: 1 }), { code: 'E' })
    const copy = travel({ pattern, match, error })
    expect([copy.pattern.lastIndex, copy.pattern.flags, copy.match?.groups?.letter]).toEqual([1, 'gy', 'a'])
    expect(copy.error).toBeInstanceOf(RangeError)
    expect([copy.error.message, copy.error.cause, copy.error.code, copy.error.stack]).toEqual([
      'far',
      1,
      'E',
      error.stack
    ])
  })

  it('keeps views on one buffer, and sends no neighbours of a small Buffer', () => {
    const bytes = new Uint8Array(8)
    const copy = travel({ bytes, view: new DataView(bytes.buffer, 4), small: Buffer.from('abc') })
    copy.view.setUint8(0, 9)
    expect(copy.bytes[4]).toBe(9)
    expect([copy.small.toString(), copy.small.buffer.byteLength]).toEqual(['abc', 3])
  })

  it('keeps symbols the same from parcel to parcel', () => {
    const { send } = connect()
    const own = Symbol('own')
    const first = send({ [own]: 1, shared: Symbol.for('shared'), known: Symbol.iterator })
    expect([first[send<typeof own>(own)], first.shared, first.known]).toEqual([
      1,
      Symbol.for('shared'),
      Symbol.iterator
    ])
    expect(send(Symbol('own'))).not.toBe(send(own))
  })

  it('can be a proxy, whose traps do not run on the driver', () => {
    let traps = 0
    const withDefault = new Proxy<Record<string, number>>(
      { a: 1 },
      { get: (target, key: string) => (traps++, target[key] ?? -1) }
    )
    expect(travel(() => [withDefault.a, withDefault.b])()).toEqual([1, -1])
    expect(traps).toBe(0)
  })

  it("can be one of the platform's objects that are known by their settings", () => {
    const copy = travel({
      collator: new Intl.Collator('sv'),
      number: new Intl.NumberFormat('de', { minimumFractionDigits: 2 }),
      date: new Intl.DateTimeFormat('en-US', { dateStyle: 'long', timeZone: 'UTC' }),
      url: new URL('https://example.com/a?b=c'),
      decoder: new TextDecoder('utf-16le'),
      emitter: new EventEmitter().on('tick', () => undefined)
    })
    expect(['ä', 'z'].sort(copy.collator.compare)).toEqual(['z', 'ä'])
    expect([copy.number.format(1), copy.date.format(0)]).toEqual(['1,00', 'January 1, 1970'])
    expect([copy.url.searchParams.get('b'), copy.decoder.decode(Uint8Array.of(65, 0))]).toEqual(['c', 'A'])
    expect(copy.emitter.listenerCount('tick')).toBe(1)
  })
})

describe('values of immutable', () => {
  const { List, Map, OrderedMap, OrderedSet, Range, Record, Set, Stack } = Immutable

  it.each([
    List([1, Map({ a: Set([2]) })]),
    OrderedMap({ b: 1, a: 2 }),
    OrderedSet([2, 1]),
    Stack([1, 2]),
    Range(0, 3)
  ])('keep their kind and order: %s', (value) => {
    const copy = travel(value)
    expect([Immutable.is(copy, value), JSON.stringify(copy)]).toEqual([true, JSON.stringify(value)])
    expect([Stack.isStack(copy), Immutable.isOrdered(copy)]).toEqual([Stack.isStack(value), Immutable.isOrdered(value)])
  })

  it('can be records, and be made by the function', () => {
    const Base = Record({ x: 0, y: 7 }, 'Base')
    class Point extends Base {
      sum(): number {
        return this.x + this.y
      }
    }
    const point = new Point({ x: 1 })
    const f = () => [
      point.set('x', 2).sum(),
      point instanceof Base,
      new Point().sum(),
      Base().y,
      Immutable.List([1]).size
    ]
    expect(travel(f)()).toEqual([9, true, 7, 7, 1])
  })

  it('find keys by a hashCode that itself travels', () => {
    class Id {
      constructor(readonly n: number) {}
      equals(that: Id): boolean {
        return this.n === that.n
      }
      hashCode(): number {
        return this.n
      }
      isKnown(): boolean {
        return known.has(this)
      }
    }
    const known: Immutable.Set<Id> = Set(Array.from({ length: 20 }, (_, n) => new Id(n)))
    expect(travel((n: number) => new Id(n).isKnown())(13)).toBe(true)
  })
})

describe("the library's own values", () => {
  it('travel as recipes, without their source', () => {
    const twice = portable('closures test: twice', (f: (n: number) => number) => (unsent: number) => f(f(unsent)))
    const step = 3
    const f = twice((n) => n + step)
    expect(travel(f)(1)).toBe(7)
    expect(Buffer.from(createPacker().pack(f).bytes).includes('unsent')).toBe(false)
  })

  it('include the maps that actions return', () => {
    const totals = keyMap([[['a', 1], 5]])
    expect(travel((n: number) => totals.get(['a', n]))(1)).toBe(5)
  })
})
