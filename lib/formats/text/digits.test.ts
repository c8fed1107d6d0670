/** No digit of a number or a time is lost in CSV or JSON without a word. */
import { DuckDBInstance } from '@duckdb/node-api'
import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { Codecs, RDD } from 'rdd-ts'
import { beforeAll, describe, expect, test, vi } from 'vitest'
import { interpreters } from '../../../test/interpreters.js'
import { contentsOf, useScratch } from '../fixtures/scratch.js'
import { DateFromISOString } from './fixtures/codecs.js'
import { runs } from './fixtures/twins.js'
import { isRounded } from '../rounding.js'

const { file, folder, target } = useScratch()

const Exact = t.type({
  price: Codecs.decimal(38, 2),
  count: Codecs.int32,
  ratio: Codecs.float32,
  local: Codecs.localTimestamp,
  micros: Codecs.epochMicros,
  nanos: t.union([Codecs.epochNanos, t.null])
})

const SECOND = BigInt(Date.UTC(2024, 1, 29, 13, 45) / 1000)
const rows = [
  {
    price: '12345678901234567.89',
    count: -2147483648,
    ratio: Math.fround(0.1),
    local: '2024-02-29T13:45:00.000001',
    micros: SECOND * 1_000_000n + 1n,
    nanos: SECOND * 1_000_000_000n + 1n
  },
  { price: '-1.50', count: 7, ratio: 16777216, local: '1969-12-31T23:59:59.999999', micros: -1n, nanos: null }
]
const TABLE = `from (values
  (12345678901234567.89::decimal(38, 2), (-2147483648)::int, 0.1::float, timestamp '2024-02-29 13:45:00.000001',
    timestamptz '2024-02-29 19:15:00.000001+05:30', timestamp_ns '2024-02-29 13:45:00.000000001'),
  (-1.5, 7, 16777216, '1969-12-31 23:59:59.999999', '1969-12-31 23:59:59.999999+00', null)
) t(price, count, ratio, local, micros, nanos)`
const COLUMNS = `{price: 'decimal(38, 2)', count: 'int', ratio: 'float', local: 'timestamp', micros: 'timestamptz', nanos: 'timestamp_ns'}`

const theirs = folder()
let duck
beforeAll(async () => {
  duck = await (await DuckDBInstance.create()).connect()
  for (const [name, how] of [
    ['a.csv', 'format csv'],
    ['a.jsonl', 'format json'],
    ['a.json', 'format json, array true']
  ])
    await duck.run(`copy (${TABLE}) to '${theirs}/${name}' (${how})`)
})

describe.each(interpreters)('$name', ({ run, failure }) => {
  const withWarnings = async (rdd) => {
    const warnings = []
    return [await run(RDD.collect(rdd), { onWarning: (message) => warnings.push(message) }), warnings]
  }
  /** A read of one field in each format, with the tokens that JSON has for its values. */
  const inEachFormat = (codec, tokens) => {
    const [Row, options, objects] = [
      t.type({ v: codec }),
      { minPartitions: 3 },
      tokens.map((token) => `{"v":${token}}`)
    ]
    return [
      RDD.csvFile(file(`v\n${tokens.join('\n')}\n`), Row, options),
      RDD.jsonLinesFile(file(`${objects.join('\n')}\n`), Row, options),
      RDD.jsonFile(file(`[${objects.join(',\n')}]`), Row, options)
    ].map(RDD.map(({ v }) => v))
  }

  test("DuckDB's files are read exactly", async () => {
    const readers = { 'a.csv': RDD.csvFile, 'a.jsonl': RDD.jsonLinesFile, 'a.json': RDD.jsonFile }
    for (const [name, read] of Object.entries(readers))
      expect(await withWarnings(read(`${theirs}/${name}`, Exact))).toEqual([rows, []])
  })

  test.each([
    ['read_csv', RDD.saveAsCsvFile, RDD.csvFile],
    ['read_json', RDD.saveAsJsonLinesFile, RDD.jsonLinesFile]
  ])('a save is read back exactly, and by %s', async (duckRead, save, read) => {
    const [encoded, bare] = [target(), target()]
    await run(pipe(RDD.parallelize(rows, 1), save(encoded, { codec: Exact })))
    await run(pipe(RDD.parallelize(rows, 1), save(bare)))
    for (const out of [encoded, bare]) expect(await withWarnings(read(out, Exact))).toEqual([rows, []])
    const same = `from ${duckRead}('${encoded}/part-00000', columns = ${COLUMNS}) intersect ${TABLE}`
    expect((await duck.runAndReadAll(same)).getRows()).toHaveLength(2)
  })

  test.each([
    [
      Codecs.decimal(30, 9),
      ['1E+20', '0E-9', '12345678901234568', '0.5', '"7"'],
      ['100000000000000000000.000000000', '0.000000000', '12345678901234568.000000000', '0.500000000', '7.000000000']
    ],
    [Codecs.epochMicros, ['"1970-01-01T01:00:00.001+01:00"', '10000000000000000'], [1000n, 10n ** 16n]],
    [
      t.number,
      ['0.30000000000000004', '0.10000000000000001', '1.000000000000000056e-01', '2.50000000000000000000'],
      [0.1 + 0.2, 0.1, 0.1, 2.5]
    ],
    [Codecs.timestamp, ['"1970-01-01 00:00:00.001000"'], [new Date(1)]]
  ])('nothing is lost or warned of: %#', async (codec, tokens, values) => {
    for (const rdd of inEachFormat(codec, tokens)) expect(await withWarnings(rdd)).toEqual([values, []])
  })

  test.each([
    [t.number, '1', '12345678901234567.89', 'Codecs.decimal'],
    [t.number, '1', '99999999999999.99', 'Codecs.decimal'],
    [t.number, '1', '1e-400', 'Codecs.decimal'],
    [Codecs.timestamp, '"2024-01-01"', '"2024-01-01T00:00:00.000001Z"', 'Codecs.epochMicros']
  ])('lost digits are warned of once, however late: %#', async (codec, usual, long, cure) => {
    for (const rdd of inEachFormat(codec, [...Array(1500).fill(usual), long, ...Array(1500).fill(usual), long]))
      expect((await withWarnings(rdd))[1]).toEqual([expect.stringMatching(`field "v" has .*${cure}`)])
  })

  test('in JSON that holds at any depth, and for fields that the codec keeps but does not name', async () => {
    const path = file('{"a":[{"b":12345678901234567.89}],"c":1}\n')
    const Nested = t.type({ a: t.array(t.type({ b: Codecs.decimal(19, 2) })) })
    expect(await withWarnings(RDD.jsonLinesFile(path, Nested))).toEqual([
      [{ a: [{ b: '12345678901234567.89' }], c: 1 }],
      []
    ])
    const counts = [t.type, t.strict].map(
      async (of) => (await withWarnings(RDD.jsonLinesFile(path, of({ c: t.number }))))[1].length
    )
    expect(await Promise.all(counts)).toEqual([1, 0])
  })

  test.each([
    [Codecs.decimal(10, 3), '1.005000000000000000001', 'never rounds'],
    [Codecs.int32, '2147483648', 'Int32'],
    [t.union([t.null, Codecs.timestamp]), '"2024-02-30"', /"2024-02-30": there is no such day\. Run npx/],
    [Codecs.date('dd.MM.yyyy'), '"30.02.2024"', 'no such day']
  ])('what does not fit is a bad row: %#', async (codec, token, cause) => {
    for (const rdd of inEachFormat(codec, [token])) expect((await failure(RDD.count(rdd))).message).toMatch(cause)
  })

  test('a day that does not exist is kept from a codec that would move it to March', async () =>
    expect((await failure(RDD.count(inEachFormat(DateFromISOString, ['2024-02-30'])[0]))).message).toContain(
      'no such day'
    ))

  test("a decimal takes its column's mark", async () => {
    const prices = (...cells) =>
      RDD.collect(
        RDD.csvFile(file(`k;v\n${cells.map((cell) => `x;${cell}\n`).join('')}`), t.type({ v: Codecs.decimal(22, 3) }))
      )
    expect((await run(prices('1.234', '12.345.678.901.234.567,89', '(2,5 €)'))).map(({ v }) => v)).toEqual([
      '1234.000',
      '12345678901234567.890',
      '-2.500'
    ])
    expect((await failure(prices('1.234'))).message).toContain('field v is "1.234". That could mean 1.234 or 1234')
  })

  test('JSON within a cell keeps its digits too', async () => {
    const Lists = t.type({ ids: t.array(t.bigint), prices: t.array(Codecs.decimal(19, 2)) })
    const path = file('ids;prices\n[7,1700000000000000001];[12345678901234567.89]\n')
    expect(await withWarnings(RDD.csvFile(path, Lists))).toEqual([
      [{ ids: [7n, 1700000000000000001n], prices: ['12345678901234567.89'] }],
      []
    ])
  })

  test.each([RDD.saveAsCsvFile, RDD.saveAsJsonLinesFile])(
    'a time of day that a date drops is warned of: %#',
    async (save) => {
      const codec = t.type({ k: t.number, day: Codecs.date('dd.MM.yyyy') })
      for (const [time, options, count] of [
        ['00:00Z', {}, 0],
        ['00:00+01:00', {}, 1],
        ['00:00+01:00', { partitionBy: ['day'] }, 1]
      ]) {
        const [days, onWarning] = [['00:00Z', time].map((at) => ({ k: 1, day: new Date(`2024-03-02T${at}`) })), vi.fn()]
        await run(pipe(RDD.parallelize(days, 3), save(target(), { codec, ...options })), { onWarning })
        expect(onWarning.mock.calls).toEqual(
          Array(count).fill([expect.stringContaining('field day has a time of day')])
        )
      }
    }
  )

  test('-0 keeps its sign in JSON', async () => {
    const [out, zeros] = [target(), [{ a: [-0, 0] }, -0]]
    await run(pipe(RDD.parallelize(zeros, 1), RDD.saveAsJsonLinesFile(out)))
    expect(contentsOf(out)['part-00000']).toBe('{"a":[-0,0]}\n-0\n')
    expect(await run(RDD.collect(RDD.jsonLinesFile(out, t.unknown)))).toEqual(zeros)
  })

  test.each([150, 999, 3000, 20_000])('a long id beside %i levels of nesting is a bad row', async (depth) => {
    const path = file(`{"id":1700000000000000001,"a":${'['.repeat(depth)}${']'.repeat(depth)}}\n`)
    const read = RDD.jsonLinesFile(path, t.type({ id: t.number }), { limits: { nesting: 1000 } })
    const cause = depth < 1000 ? 't.bigint' : 'limits: { nesting }'
    expect(await failure(RDD.count(read))).toMatchObject({ _tag: 'BadRow', message: expect.stringContaining(cause) })
  })

  test('the limits of JSON are exact', async () => {
    const nested = (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}\n`
    const tags = async (text, limits?) =>
      (await run(RDD.collect(RDD.jsonLinesFileEither(file(text), t.unknown, { limits })))).map(({ _tag }) => _tag)
    expect(await tags(nested(200) + nested(201) + `"${'['.repeat(300)}"\n`)).toEqual(['Right', 'Left', 'Right'])
    expect(await tags('{"a":[1,{}]}\n[1,2,3,4]\n', { valuesPerRecord: 3 })).toEqual(['Right', 'Left'])
  })
})

test('a number is rounded if neither its shortest form nor its form of that length has the digits', () => {
  const digits = (text) => text.replace('.', '').replace(/^0+|0+$/g, '')
  fc.assert(
    fc.property(fc.bigInt(10n ** 14n, 10n ** 19n), fc.nat(13), fc.nat(4), (whole, point, cut) => {
      const all = String(whole).slice(0, 19 - cut)
      const text = `${all.slice(0, point + 1)}.${all.slice(point + 1)}`
      const value = Number(text)
      const forms = [String(value), value.toPrecision(digits(text).length)]
      expect(isRounded(text, value)).toBe(!forms.map(digits).includes(digits(text)))
    }),
    runs(3000)
  )
})
