/** Everything that treats a value by its kind is held to one answer, on values that nest every kind in every other. */
import fc from 'fast-check'
import * as I from 'immutable'
import { afterAll, expect, test, vi } from 'vitest'
import { equivalent } from '../../laws/kit/equality.js'
import { showWithin } from '../algebra/literal.js'
import { equalKeys } from '../keys/equality.js'
import { hashKey } from '../keys/hash.js'
import { tableHash } from '../keys/table-hash.js'
import { fingerprint } from '../operators/sketches/fingerprint.js'
import { kindOf, type ObjectKind } from '../support/parts.js'
import { copier } from './copy.js'
import { decodePage, encodePage, localClasses } from './index.js'
import { sizeOfRecord } from './sizes.js'

/** As much of `Temporal.PlainDate` as the library uses, since Node has it only from version 26 on. */
class PlainDate {
  #text = ''
  static from = (text: string) => {
    const date = new PlainDate()
    date.#text = text
    return date
  }
  toString() {
    return this.#text
  }
  toJSON() {
    return this.#text
  }
}
Object.defineProperty(PlainDate.prototype, Symbol.toStringTag, { value: 'Temporal.PlainDate' })
vi.stubGlobal('Temporal', { PlainDate })
afterAll(() => void vi.unstubAllGlobals())

class Box {
  constructor(readonly content: unknown) {}
}

const Cell = I.Record({ content: null as unknown })

/** For each kind: an object that holds a value, or else a digit, and whether the guide lists it as a key. */
const kinds: Record<ObjectKind, readonly [(inner: unknown, digit: number) => object, 'key' | 'leaf key' | 'no key']> = {
  array: [(inner, digit) => [inner, digit], 'key'],
  plain: [(inner, digit) => ({ inner, digit }), 'key'],
  map: [(inner, digit) => new Map([[digit, inner]]), 'no key'],
  set: [(inner) => new Set([inner]), 'no key'],
  date: [(_, digit) => new Date(digit), 'leaf key'],
  regExp: [(_, digit) => new RegExp(`a{${digit}}`, 'g'), 'no key'],
  binary: [(_, digit) => Uint8Array.of(digit, 255), 'leaf key'],
  temporal: [(_, digit) => PlainDate.from(`202${digit}-01-01`), 'leaf key'],
  immutableCollection: [(inner, digit) => [I.List, I.Set, I.Stack][digit % 3]([inner]), 'key'],
  immutableRecord: [(content) => Cell({ content }), 'key'],
  instance: [(inner) => new Box(inner), 'no key']
}

const core = fc.oneof(fc.double(), fc.string(), fc.bigInt(), fc.boolean(), fc.constantFrom(null, undefined))
const layers = fc.array(fc.tuple(fc.constantFrom(...Object.keys(kinds)), fc.nat(9)), { maxLength: 3 })

test.each(Object.keys(kinds))('copies and encodings of the kind %s are one value to all that read them', (kind) => {
  const property = fc.property(core, layers, fc.nat(9), (start, inner, digit) => {
    const all = [...inner, [kind, digit] as const]
    const make = () => all.reduce((value, [name, n]) => kinds[name][0](value, n), start)
    const isKey = all.reduce((is, [name]) => kinds[name][1] === 'leaf key' || (is && kinds[name][1] === 'key'), true)
    const [value, classes] = [make(), localClasses()]
    const [decoded] = decodePage(encodePage({ items: [value] }, classes), classes).items
    for (const other of [make(), copier(make())(), decoded]) {
      expect([kindOf(other), equivalent(other, value)]).toEqual([kind, true])
      for (const read of [showWithin(200), sizeOfRecord]) expect(read(other)).toBe(read(value))
      for (const hash of [hashKey, tableHash, fingerprint]) {
        if (isKey) expect(hash(other)).toBe(hash(value))
        else expect(() => hash(other)).toThrow(/has no value equality/)
      }
      if (isKey) expect([equalKeys(other, value), equalKeys(other, [value])]).toEqual([true, false])
    }
  })
  fc.assert(property, { seed: 1, numRuns: 40 })
})
