import fc from 'fast-check'
import * as t from 'io-ts'
import Papa from 'papaparse'
import { Lazy, RDD, Strict } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { EFFORT } from '../../../laws/fixtures/verdicts.js'
import { interpreters } from '../../../test/interpreters.js'
import { allFastPaths } from '../../engine/fast-paths.js'
import { lazyRunner } from '../../interpreters/lazy/run.js'
import { useScratch } from '../fixtures/scratch.js'
import { decoding } from '../rows.js'
import * as C from '../text/fixtures/codecs.js'
import {
  expectNarrowedAgrees,
  expectTwinsAgree,
  mutated,
  mutations,
  readings,
  readWith,
  requests,
  runs
} from '../text/fixtures/twins.js'
import { csvFormat } from './format.js'
import { parseRows } from './parse.js'

const { file } = useScratch()

const numbers = ['1', '-0', '007', '12.5', '-3.25', '1.234', '1,5', '.5', '5.', '', '1e3', ' 2', '$4', '99999999999']
const longNumbers = ['123456789012345', '1234567890123456', '0.1234567890123456', '9007199254740993', '1,234.5', 'NA']
const words = [
  'a',
  'b',
  'x',
  '',
  ' ',
  'Zoë',
  '東京',
  'a"b',
  'a\nb',
  'a\\',
  'Total',
  "'=1",
  'a, b; c',
  'long '.repeat(5)
]
const kinds = [
  ...[t.number, t.Int, C.Positive, C.Doubled, C.withFallback(t.number, 9), t.union([t.number, t.null]), t.bigint].map(
    (codec) => [codec, [...numbers, ...longNumbers]]
  ),
  ...[t.string, t.unknown, t.union([t.string, t.null]), t.union([t.undefined, t.string]), C.Touchy].map((codec) => [
    codec,
    words
  ]),
  [t.keyof({ a: null, b: null }), ['a', 'b', ' a', 'c']],
  [t.union([t.literal(0), t.literal(1), t.literal('x')]), ['0', '-0', '1', 'x', '2']],
  [t.boolean, ['true', 'F', '0', '']],
  [C.option(t.number), ['1', '', '2.5']],
  [C.DateFromISOString, ['2024-01-31', '2024-02-01T10:00:00Z', '02.03.2018']],
  [t.array(t.number), ['[1]', '[]', '1']]
]

const rowCodecs = [
  (props) => t.type(props),
  (props) => t.readonly(t.strict(props)),
  (props) => t.partial({ ...props, absent: C.withFallback(t.number, 1) }),
  ({ c0, ...rest }) => t.intersection([t.partial(rest), t.type({ c0, absent: t.undefined })]),
  ({ c0, ...rest }) => t.intersection([t.strict({ c0 }), t.exact(t.partial(rest))]),
  ({ c0 }) => t.type({ c0 }),
  (props) => t.type(Object.fromEntries(Object.entries(props).slice(-1))),
  (props) => t.brand(t.type(props), ({ c0 }) => c0 !== 1, 'NotOne'),
  (props) => t.union([t.type(props), t.type({ c0: t.string })]),
  ({ c0 }) => t.record(t.string, c0),
  (props) => t.tuple(Object.values(props))
]

const tables = fc.array(fc.constantFrom(...kinds), { minLength: 1, maxLength: 4 }).chain((columns) =>
  fc.record({
    props: fc.constant(Object.fromEntries(columns.map(([codec], i) => [`c${i}`, codec]))),
    rows: fc.array(fc.tuple(...columns.map(([, cells]) => fc.tuple(fc.constantFrom(...cells), fc.nat(4)))), {
      minLength: 1
    })
  })
)

test('the compiled reader and the plain one agree, narrowed or not, on damaged files too', () => {
  const options = fc.record(
    {
      trim: fc.boolean(),
      ragged: fc.boolean(),
      multiline: fc.boolean(),
      quote: fc.boolean(),
      quoteEmpty: fc.boolean(),
      dialect: fc.constant('spark'),
      decimal: fc.constantFrom('.', ','),
      totalsRow: fc.constant('skip'),
      unescapeFormulas: fc.boolean(),
      invalidBytes: fc.constant('replace'),
      encoding: fc.constantFrom('utf-8', 'windows-1252')
    },
    { requiredKeys: [] }
  )
  const damage = mutations([...'",;\t\n\r -.0\\', '\r\n', '""', '\n""\n', '\u00a0', '\nTotal,1', Uint8Array.of(0xff)])
  let [good, narrowed] = [0, 0]
  fc.assert(
    fc.property(
      tables,
      fc.constantFrom(...rowCodecs),
      fc.constantFrom(',', ',', ';', '\t', ' ', '::'),
      fc.constantFrom('\n', '\r\n', '\r', ',\n'),
      fc.oneof(fc.constant({}), options),
      damage,
      readings,
      fc.constantFrom('/data', '/data', '/c1=1/absent=__HIVE_DEFAULT_PARTITION__/data'),
      requests(['c0', 'c1', 'c2', 'absent', '0']),
      ({ props, rows }, rowCodec, delimiter, end, chosen, edits, reading, path, request) => {
        const codec = rowCodec(props)
        const cell = ([text, style]) =>
          style === 0 || /["\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text
        const header = codec._tag === 'TupleType' ? '' : `${Object.keys(props).join(delimiter)}\n`
        const text = header + rows.map((row) => row.map(cell).join(delimiter) + end).join('')
        const all = { ...chosen, delimiter, ...decoding(codec, 'keep', undefined) }
        const read = expectTwinsAgree(csvFormat, mutated(text, edits, header.length), all, { ...reading, path })
        good += [...read].filter((row) => row._tag === 'Right').length
        // One bad row fails a narrowed read, so it is also tried on the rows that are good.
        const bad = new Set([...read].map((row) => row.left?.text))
        const sound = rows.map((row) => row.map(cell).join(delimiter)).filter((row) => !bad.has(row))
        for (const content of [mutated(text, edits, header.length), `${header}${sound.join('\n')}\n`])
          narrowed += expectNarrowedAgrees(csvFormat, content, { ...all, onBadRow: 'fail' }, request, {
            ...reading,
            path
          })
      }
    ),
    runs(Math.ceil(600 * EFFORT))
  )
  expect(good).toBeGreaterThan(500 * EFFORT)
  expect(narrowed).toBeGreaterThan(300 * EFFORT)
})

test('numbers are built from digits exactly as Number reads them', () => {
  const texts = fc.sample(fc.stringMatching(/^-?\d{1,10}(\.\d{1,9})?$/), runs(5000))
  const options = decoding(C.onlyCompiled(t.type({ n: t.number })), 'fail', undefined)
  const rows = readWith('compiled', csvFormat, `n\n${texts.join('\n')}\n`, options)
  expect(rows.map(({ n }) => n)).toEqual(texts.map(Number))
})

test('values are told apart however many there are, and wherever they differ', () => {
  const names = Array.from({ length: 90_000 }, (_, i) => {
    const id = String(i % 7 === 0 ? i : i % 3000)
    return [id, `${'x'.repeat(i % 50)}${id}`, `${'é'.repeat(9)}${id}${'y'.repeat(i % 9)}`]
  })
  const options = decoding(C.onlyCompiled(t.tuple([t.string, t.string, t.string])), 'fail', undefined)
  const text = names.join('\n') + '\n'
  expect(readWith('compiled', csvFormat, text, options).join('\n') + '\n' === text).toBe(true)
})

test('a wide row, and names that look like code', () => {
  const names = [...Array.from({ length: 100 }, (_, i) => `c${i}`), '"]; throw 1; //', '${x}`\u2028\\']
  const codec = C.onlyCompiled(t.type(Object.fromEntries(names.map((name) => [name, t.number]))))
  const text = `${Papa.unparse([names, names.map((_, i) => i + 0.5)])}\r\n`
  expect(readWith('compiled', csvFormat, text, decoding(codec, 'fail', undefined))).toEqual([
    Object.fromEntries(names.map((name, i) => [name, i + 0.5]))
  ])
})

test('rows share no object', () => {
  const codec = t.type({ day: C.DateFromISOString, list: t.array(t.number) })
  const rows = Lazy.unsafeRun(RDD.collect(RDD.csvFile(file(`day,list\n${'2024-01-31,[1]\n'.repeat(9)}`), codec)))
  expect(new Set(rows.flatMap(Object.values)).size).toBe(18)
})

describe('usual rows never reach the general path', () => {
  const Row = C.onlyCompiled(
    t.exact(
      t.intersection([
        t.type({ name: t.string, price: t.number, count: t.Int, kind: t.keyof({ a: null }), day: C.DateFromISOString }),
        t.partial({ note: t.string, rate: C.Positive })
      ])
    )
  )
  const text = 'name;skipped;price;count;kind;day;note;rate\r\n"Zoë ""Z""";"x;y";-1,5;"3";a;2024-01-31;;0,25\r\n'
  const row = { name: 'Zoë "Z"', price: -1.5, count: 3, kind: 'a', day: new Date('2024-01-31'), rate: 0.25 }

  test.each(interpreters.filter(({ name }) => !/Strict|Tracing/.test(name)))('on $name', async ({ run }) =>
    expect(await run(RDD.collect(RDD.csvFile(file(text), Row)))).toStrictEqual([row])
  )

  test('but with the switch off they do', async () => {
    const run = lazyRunner({}, { ...allFastPaths, compiledReaders: false })
    expect((await run(RDD.collect(RDD.csvFile(file(text), Row)))()).left.message).toContain('general path')
  })

  test('but on Strict they do', () =>
    expect(Strict.run(RDD.collect(RDD.csvFile(file(text), Row)))().left.message).toContain('general path'))
})

describe('beside Papa Parse', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab é,;\t"\\', '\n', '\r\n'), maxLength: 6 })
  const table = fc.array(fc.tuple(cell, fc.constant('x'), cell), { minLength: 1 })

  test('what it writes is cut into the cells that it reads', () =>
    fc.assert(
      fc.property(
        table,
        fc.constantFrom(',', ';', '\t'),
        fc.constantFrom('\n', '\r\n'),
        fc.boolean(),
        (rows, delimiter, newline, quotes) => {
          const text = Papa.unparse(rows, { delimiter, newline, quotes })
          const expected = Papa.parse(text, { delimiter, newline }).data
          const dialect = { delimiter, quoting: 'rfc4180', trim: false, multiline: true }
          expect(parseRows(text, dialect).map(({ cells }) => cells)).toEqual(expected)
          const options = {
            delimiter,
            dialect: 'rfc4180',
            ...decoding(t.tuple([t.string, t.string, t.string]), 'fail', undefined)
          }
          expect(readWith('compiled', csvFormat, text + newline, options)).toEqual(expected)
        }
      ),
      runs(300)
    ))

  test('damaged text in which neither finds a fault is cut alike', () => {
    const dialect = { delimiter: ',', quoting: 'rfc4180', trim: false, multiline: true }
    let compared = 0
    fc.assert(
      fc.property(table, mutations([...'",\n', '""', '","']), (rows, edits) => {
        // Papa Parse has one line end for a file, and takes a quote after a space for text.
        const text = `${mutated(Papa.unparse(rows).replace(/[\r é]/g, ''), edits)}\n`
        const [ours, theirs] = [parseRows(text, dialect), Papa.parse(text, { delimiter: ',', newline: '\n' })]
        expect(ours.some(({ problem }) => problem !== undefined)).toBe(theirs.errors.length > 0)
        if (theirs.errors.length > 0) return
        expect(ours.map(({ cells }) => cells)).toEqual(theirs.data.slice(0, -1))
        compared++
      }),
      runs(300)
    )
    expect(compared).toBeGreaterThan(100)
  })

  test.each([
    ['many quotes', (i) => [`a${i}`, `b,\n"${i}"\n`]],
    ['only empty quotes', () => ['a', '']],
    ['rows within one long cell', (i) => [`a${i}`, i === 9000 ? 'x,y\n'.repeat(60_000) : 'b']]
  ])('splits of a large file start at rows: %s', (_, rowAt) => {
    const rows = Array.from({ length: 30_000 }, (_, i) => rowAt(i))
    const text = Papa.unparse(rows, { quotes: (value) => value === '' })
    const options = decoding(t.tuple([t.string, t.string]), 'fail', undefined)
    for (const minPartitions of [2, 5])
      expect(
        JSON.stringify(readWith('compiled', csvFormat, text, options, { minPartitions })) === JSON.stringify(rows)
      ).toBe(true)
  })
})
