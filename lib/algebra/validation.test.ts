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
  [t.type({ n: Even }), { n: 3 }, 'n', 'field n is 3: it is odd']
])('a rejection names its field: %#', (codec, input, field, problem) =>
  expect(E.mapLeft(rejectionOf)(codec.decode(input))).toEqual(E.left({ field, problem }))
)
