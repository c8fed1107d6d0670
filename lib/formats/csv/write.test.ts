import fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import Papa from 'papaparse'
import { Action, FileSystem, Lazy, RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { interpreters } from '../../../test/interpreters.js'
import { contentsOf, runOn, useScratch } from '../fixtures/scratch.js'
import { runs } from '../text/fixtures/twins.js'

const { target } = useScratch()

const saved = (rows, options?) => {
  const out = target()
  return pipe(
    runOn(pipe(RDD.parallelize(rows, 1), RDD.saveAsCsvFile(out, options))),
    E.map(() => contentsOf(out)['part-00000'])
  )
}

describe.each(interpreters)('$name', ({ run }) => {
  test('each part has the header, an empty one too where a codec names the columns', async () => {
    const out = target()
    const codec = t.type({ name: t.string, age: t.number })
    await run(pipe(RDD.parallelize([{ age: -1, name: 'A, "B"' }], 2), RDD.saveAsCsvFile(out, { codec })))
    expect(contentsOf(out)).toEqual({
      'part-00000': 'name,age\n',
      'part-00001': 'name,age\n"A, ""B""",-1\n',
      _SUCCESS: ''
    })
  })
})

test.each([
  [[{ a: 1, b: 2 }, { b: 3 }], {}, 'a,b\n1,2\n,3\n'],
  [[{ a: 1, b: 2 }], { columns: ['b'], header: false }, '2\n'],
  [[['a', 1]], {}, 'a,1\n'],
  [[['a', 1.5]], { columns: ['k', 'v'], delimiter: ';' }, 'k;v\na;1.5\n'],
  [[[null, O.none, O.some('=1'), 2n, new Date(0), { a: 1 }]], {}, `,,'=1,2,1970-01-01T00:00:00.000Z,"{""a"":1}"\n`],
  [
    [{ '=h': '+1+1' }, { '=h': '@x' }, { '=h': ' -x' }, { '=h': '\tx' }, { '=h': '-5' }],
    {},
    `'=h\n'+1+1\n'@x\n' -x\n"'\tx"\n-5\n`
  ],
  [[{ a: '=1' }], { escapeFormulas: false }, 'a\n=1\n']
])('writes %o with %o', (rows, options, text) => expect(saved(rows, options)).toEqual(E.right(text)))

test.each([
  [[{ a: 1 }, { a: 1, b: 2 }], 'columns option'],
  [[[1], [1, 2]], 'cells'],
  [['text'], 'object or an array'],
  [[{ a: new Map() }], 'Map']
])('refuses %o, which would lose data', (rows, cause) =>
  expect(saved(rows).left).toMatchObject({ _tag: 'InvalidData', message: expect.stringContaining(cause) })
)

test('what is saved reads back the same', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1é,;\t|" \n\r\'=-+@') })
  const roundTrips = (codec, row) =>
    fc.assert(
      fc.property(fc.array(fc.record(row)), fc.constantFrom(',', '\t', '|'), fc.boolean(), (rows, delimiter, gzip) => {
        const out = target()
        const action = pipe(
          RDD.parallelize(rows, 2),
          RDD.saveAsCsvFile(out, { delimiter, gzip }),
          Action.flatMap(() => RDD.collect(RDD.csvFile(out, codec, { minPartitions: 5 })))
        )
        expect(runOn(action)).toEqual(E.right(rows))
      }),
      runs(50)
    )
  roundTrips(t.type({ only: t.string }), { only: fc.oneof(text, fc.constant('only')) })
  roundTrips(t.type({ s: t.string, n: t.union([t.number, t.null]), b: t.boolean }), {
    s: text,
    n: fc.option(fc.double()),
    b: fc.boolean()
  })
})

test('Papa Parse reads what is saved', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a1é😀,;\t|" \n\r\\=-') })
  const cell = fc.oneof(text, fc.double(), fc.integer(), fc.boolean(), fc.bigInt(), fc.constant(null))
  const shown = (value) => (Object.is(value, -0) ? '-0' : String(value ?? ''))
  const tables = fc.array(fc.tuple(cell, cell, cell), { minLength: 1 })
  fc.assert(
    fc.property(tables, fc.constantFrom(',', ';', '\t', '.', '::'), fc.boolean(), (rows, delimiter, quoteEmpty) => {
      const fileSystem = FileSystem.memory()
      const save = RDD.saveAsCsvFile('out', { delimiter, quoteEmpty, singleFile: true, escapeFormulas: false })
      Lazy.unsafeRun(pipe(RDD.parallelize(rows, 2), save), { fileSystem })
      const csv = new TextDecoder().decode(FileSystem.contents(fileSystem).get('out'))
      const { data, errors } = Papa.parse(csv, { delimiter, newline: '\n' })
      expect([data, errors]).toEqual([[...rows.map((row) => row.map(shown)), ['']], []])
    }),
    runs(200)
  )
})
