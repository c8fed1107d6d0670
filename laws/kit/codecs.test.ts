import * as fc from 'fast-check'
import * as t from 'io-ts'
import { arbitraryOf } from 'rdd-ts/laws'
import { expect, test } from 'vitest'

// It gives a promise in fast-check 5.
const sample = async (codec, given) => fc.sample(arbitraryOf(codec, given), { numRuns: 60, seed: 1 })
const guarded = (name, is) => new t.Type(name, is, t.success, t.identity)

const Positive = t.brand(t.number, (n) => n > 0, 'Positive')
const Sku = t.brand(t.string, (text) => /^SKU-\d{6}$/.test(text), 'Sku')
const Tree = t.recursion('Tree', () => t.type({ value: t.Int, children: t.array(Tree) }))
const List = t.recursion('List', () => t.union([t.type({ head: t.string, tail: List }), t.null]))
const Even = t.recursion('Even', () => t.partial({ next: Odd }))
const Odd = t.recursion('Odd', () => t.type({ next: Even }))

test.each(
  [
    t.string,
    t.number,
    t.bigint,
    t.boolean,
    t.unknown,
    t.Int,
    t.UnknownArray,
    t.UnknownRecord,
    t.union([t.null, t.undefined, t.void, t.literal(3)]),
    t.keyof({ a: null, b: null }),
    t.readonlyArray(t.tuple([t.string, t.number])),
    t.readonly(t.strict({ a: t.array(t.boolean) })),
    t.exact(t.intersection([t.type({ a: t.string }), t.partial({ b: t.number })])),
    t.intersection([t.Int, Positive]),
    t.record(t.string, t.number),
    t.record(t.keyof({ a: null, b: null }), t.Int),
    t.brand(t.number, (n) => n >= 0 && n <= 1, 'Share'),
    t.brand(t.string, (text) => text.includes('@') && text.includes('.'), 'Email'),
    t.brand(t.type({ from: t.Int, to: t.Int }), ({ from, to }) => from <= to, 'Interval'),
    guarded('Date', (value) => value instanceof Date),
    Tree,
    List,
    Even
  ].map((codec) => [codec.name, codec])
)('%s gets various values, which it accepts', async (_, codec) => {
  const values = await sample(codec)
  expect(values.filter((value) => !codec.is(value))).toEqual([])
  expect(new Set(values.map((value) => fc.stringify(value))).size).toBeGreaterThan(1)
})

test('a recursion goes several levels deep', async () => {
  expect((await sample(List)).some((list) => list?.tail?.tail)).toBe(true)
})

test.each([
  [t.type({ lines: t.array(t.type({ sku: Sku })) }), 'the codec Sku at .lines[].sku: its predicate rejects'],
  [t.type({ link: guarded('Url', (value) => value instanceof URL) }), 'the codec Url at .link: it is not made of'],
  [t.never, 'the codec never'],
  [t.recursion('Loop', (self) => t.type({ next: self })), 'the codec Loop: its recursion has no end'],
  [fc.nat(), 'expected an io-ts codec']
])('names the codec that it cannot do: %#', (codec, message) => {
  expect(() => arbitraryOf(codec)).toThrow(message)
})

test('takes an arbitrary for such a codec', async () => {
  expect((await sample(t.type({ sku: Sku }), [[Sku, fc.constant('SKU-000001')]]))[0]).toEqual({ sku: 'SKU-000001' })
})
