import * as E from 'fp-ts/lib/Either.js'
import * as t from 'io-ts'
import { expect, test } from 'vitest'
import { rejectionOf } from './validation.js'

const Even = new t.Type<number>(
  'Even',
  t.number.is,
  (input, context) => (input === 2 ? t.success(2) : t.failure(input, context, 'it is odd')),
  t.identity
)
const Address = t.type({ lines: t.array(t.string) })
const MaybeAddress = t.union([t.null, Address])

test.each<[t.Mixed, unknown, string, string]>([
  [t.number, 'x', '', 'the value has to be number, but is "x"'],
  [t.type({ age: t.number }), {}, 'age', 'field age has to be number, but is missing'],
  [t.type({ 'net pay': t.number }), { 'net pay': '' }, 'net pay', 'field net pay has to be number, but is ""'],
  [t.tuple([t.string, t.number]), ['a', null], '[1]', 'field [1] has to be number, but is null'],
  [t.type({ a: t.union([t.null, t.number]) }), { a: 'x' }, 'a', 'field a has to be (null | number), but is "x"'],
  [
    t.type({ home: t.union([t.null, Address]) }),
    { home: { lines: ['a', 2] } },
    'home.lines[1]',
    'field home.lines[1] has to be string, but is 2'
  ],
  [
    t.exact(t.intersection([t.type({ a: t.string }), t.partial({ b: t.number })])),
    { a: '', b: true },
    'b',
    'field b has to be number, but is true'
  ],
  [t.number, undefined, '', 'the value has to be number, but is undefined'],
  [t.type({ a: t.record(t.string, t.null) }), { a: { b1: 1 } }, 'a.b1', 'field a.b1 has to be null, but is 1'],
  [
    t.type({ a: t.record(t.string, t.null) }),
    { a: { 'b c': 1 } },
    'a["b c"]',
    'field a["b c"] has to be null, but is 1'
  ],
  [t.array(t.type({ a: t.null })), [{ a: 1 }], '[0].a', 'field [0].a has to be null, but is 1'],
  [t.type({ a: t.null, home: Address }), { a: 1, home: { lines: [2] } }, 'a', 'field a has to be null, but is 1'],
  [
    t.type({ at: t.type({ a: t.null, home: Address }), z: t.null }),
    { at: { a: 1, home: { lines: [2] } }, z: 1 },
    'at.a',
    'field at.a has to be null, but is 1'
  ],
  [t.union([t.null, Address, t.string]), { lines: 1 }, 'lines', 'field lines has to be Array<string>, but is 1'],
  [t.readonly(MaybeAddress), { lines: [2] }, 'lines[0]', 'field lines[0] has to be string, but is 2'],
  [t.recursion('R', () => MaybeAddress), { lines: [2] }, 'lines[0]', 'field lines[0] has to be string, but is 2'],
  [t.refinement(MaybeAddress, Boolean), { lines: [2] }, 'lines[0]', 'field lines[0] has to be string, but is 2'],
  [
    t.exact(t.intersection([Address, t.type({})])),
    { lines: [2] },
    'lines[0]',
    'field lines[0] has to be string, but is 2'
  ],
  [t.type({}, 'x'.repeat(121)), 1, '', `the value has to be ${'x'.repeat(120)}…, but is 1`],
  [new t.Type('Mute', t.null.is, () => t.failures([]), t.identity), 1, '', 'the codec rejects the value'],
  [t.type({ n: Even }), { n: 3 }, 'n', 'field n is 3: it is odd']
])('a rejection names its field: %#', (codec, input, field, problem) =>
  expect(E.mapLeft(rejectionOf)(codec.decode(input))).toEqual(E.left({ field, problem }))
)
