import fc from 'fast-check'
import { parquetMetadata, parquetReadObjects } from 'hyparquet'
import { parquetWriteBuffer } from 'hyparquet-writer'
import * as t from 'io-ts'
import { isDeepStrictEqual } from 'node:util'
import { Codecs } from 'rdd-ts'
import { beforeAll, describe, expect, test } from 'vitest'
import { EFFORT } from '../../../laws/fixtures/verdicts.js'
import { useScratch } from '../fixtures/scratch.js'
import { runs } from '../text/fixtures/twins.js'
import { byDuckdb, compare, holds, projectionOf, saved, scan, where } from './fixtures/scans.js'

const { file, target } = useScratch()
const nullable = (codec) => t.union([codec, t.null])

const Place = t.type({ zip: t.Int, city: nullable(t.string) })

const Row = t.type({
  id: t.Int,
  ratio: nullable(t.number),
  price: t.number,
  big: t.bigint,
  name: nullable(t.string),
  kind: t.string,
  ok: t.boolean,
  at: Codecs.timestamp,
  day: Codecs.date('dd.MM.yyyy'),
  place: nullable(Place),
  tags: t.array(nullable(t.string)),
  scores: t.record(t.string, t.number)
})

/** Each stretch of rows draws from one of a column's lists, so that row groups and pages differ. */
const STRETCHES = {
  ratio: [[1, 2.5], [-0, 0], [7, NaN], [null], [NaN], [-Infinity, -3, null], [7], [Infinity, 9]],
  name: [
    ['a', 'b', ''],
    ['\uffff', '😀', '\ue000'],
    ['m\uffff', 'm😀', 'm'],
    [null],
    ['é', 'ö', 'z', null],
    [`${'long'.repeat(80)}1`, `${'long'.repeat(80)}2`],
    ['123456789012345😀', '123456789012345\uffffz']
  ],
  big: [[0n, 5n], [2n ** 53n + 1n, 2n ** 62n], [2n ** 31n, 2n ** 32n], [3n]],
  kind: [['x'], ['x', 'y'], ['z', 'y']],
  ok: [[true], [false], [true, false]]
}

const table = (length: number, stretch: number, seed: number) => {
  const dice = fc.sample(fc.nat(), { seed, numRuns: 997 })
  return Array.from({ length }, (_, i) => {
    const [part, die] = [Math.floor(i / stretch), dice[i % dice.length]]
    const drawn = Object.entries(STRETCHES).map(([name, lists], column) => {
      const list = lists[(dice[column] + part) % lists.length]
      return [name, list[die % list.length]]
    })
    return {
      id: i - 100,
      price: (i * 25 - 5000) / 100,
      ...Object.fromEntries(drawn),
      at: new Date((i - 500) * 1001),
      day: new Date((part * 3 - 5 + (die % 3)) * 86_400_000),
      place: part % 4 === 3 && die % 2 ? null : { zip: part * 10 + (die % 7), city: die % 5 ? `c${part}` : null },
      tags: [[], ['a'], ['b', 'c', part % 3 === 2 ? null : 'd']][die % 3],
      scores: [{}, { a: i }][die % 2]
    }
  })
}

const Doubled = new t.Type(
  'Doubled',
  t.number.is,
  (u, c) => (typeof u === 'number' ? t.success(-2 * u) : t.failure(u, c)),
  (n) => n / -2
)

/** Ways to read each column. Some reject a few of its values. */
const CODECS = {
  id: [t.Int, t.number, t.bigint, t.unknown, Doubled],
  ratio: [nullable(t.number), t.union([t.undefined, t.number]), t.unknown, nullable(Doubled), t.number],
  price: [t.number, t.unknown, t.refinement(t.number, (n) => n > -1000)],
  big: [t.bigint, t.string, t.union([t.number, t.bigint]), t.unknown],
  name: [nullable(t.string), t.unknown, nullable(Codecs.bytes), t.string],
  kind: [t.string, t.keyof({ x: 0, y: 0, z: 0 }), t.keyof({ x: 0, y: 0 })],
  ok: [t.boolean],
  at: [Codecs.timestamp, t.string, t.bigint],
  day: [Codecs.timestamp, Row.props.day, t.string],
  place: [nullable(Place), nullable(t.partial({ zip: Doubled, city: t.string, other: t.string })), t.unknown, Place],
  tags: [Row.props.tags, t.unknown, t.array(t.string)],
  scores: [Row.props.scores, t.array(t.tuple([t.string, Doubled]))]
}

const CASTS = `* replace (id::int as id, ratio::float as ratio, price::decimal(30, 2) as price,
  big::ubigint * 3 as big, at::timestamp_ns as at)`.replaceAll(/\bat\b/g, '"at"')

/** With pages of a few dozen values, which end at other rows in each column. */
const inSmallPages = async (bytes: Uint8Array) => {
  const [{ schema }, rows] = [parquetMetadata(bytes.buffer), await parquetReadObjects({ file: bytes.buffer })]
  const columnData = Object.keys(Row.props).map((name) => ({
    name,
    data: rows.map((row) => row[name]),
    columnIndex: true,
    encoding: name === 'ratio' ? 'PLAIN' : undefined
  }))
  return new Uint8Array(parquetWriteBuffer({ columnData, schema, rowGroupSize: 500, pageSize: 200 }))
}

const part = (projection, value) =>
  projection === 'whole' || typeof value !== 'object' || value === null
    ? value
    : [...projection].map(([name, inner]) => [Object.hasOwn(value, name), part(inner, value[name])])

const PATHS = [...Object.keys(CODECS).slice(0, -3), 'place.zip', 'place.city']
const OTHER_VALUES = [null, undefined, NaN, 0, -0, 7, '', '7', 'm\ud83d', '\ue000', true, 3n]

/** Its constants are mostly values of the rows, so that they fall on and beside the bounds. */
const conditionsOver = (rows) => {
  const comparison = fc
    .tuple(
      fc.constantFrom(...PATHS),
      fc.constantFrom('<', '<=', '>', '>=', '===', '!=='),
      fc.noBias(fc.nat(rows.length - 1)),
      fc.constantFrom(...OTHER_VALUES)
    )
    .map(([path, operator, at, other]) => {
      const own = path.split('.').reduce((parent, name) => parent?.[name], rows[at])
      const useOther = own instanceof Uint8Array || at % 4 === 0
      return compare(path, operator, useOther ? other : own)
    })
  const members = fc.array(comparison, { minLength: 2, maxLength: 3 })
  return fc.oneof(comparison, fc.record({ _tag: fc.constantFrom('And', 'Or'), members }))
}

const projections = fc
  .record(
    {
      ...Object.fromEntries(Object.keys(CODECS).map((name) => [name, fc.constant(true)])),
      place: fc.constantFrom(true, {}, { zip: true }, { city: true }, { other: true })
    },
    { requiredKeys: [] }
  )
  .map(projectionOf)

describe('a narrowed read is the whole read, filtered and projected', () => {
  const [long, short] = [table(6144, 1024, 1), table(1500, 60, 2)]
  const files = {}

  beforeAll(async () => {
    files['by us'] = saved(short, Row, { partitions: 25 })
    files['in small pages'] = await inSmallPages(saved(short, Row))
    const source = file(saved(long, Row))
    files['by DuckDB'] = await byDuckdb(target(), `from read_parquet('${source}')`)
    files['by DuckDB, with other types and encodings'] = await byDuckdb(
      target(),
      `select ${CASTS} from read_parquet('${source}')`,
      ', parquet_version v2, dictionary_size_limit 0'
    )
  })

  test('and the whole read is what was written', () => {
    const sameZero = (rows) => rows.map((row) => (row.ratio === 0 ? { ...row, ratio: 0 } : row))
    const tripled = long.map((row) => ({ ...row, big: 3n * row.big }))
    const read = Object.values(files).map((bytes) => sameZero(scan(bytes, Row).rows))
    expect([short, short, long, tripled].map((rows, i) => isDeepStrictEqual(read[i], sameZero(rows)))).not.toContain(
      false
    )
  })

  test.each(['by us', 'in small pages', 'by DuckDB', 'by DuckDB, with other types and encodings'])('%s', (writer) => {
    const bytes = files[writer]
    const seen = { errors: 0, skips: 0 }
    const choices = Object.entries(CODECS).map(([name, codecs]) => [
      name,
      fc.oneof(
        { arbitrary: fc.constantFrom(...codecs.slice(0, -1), codecs[0]), weight: 12 },
        fc.constant(codecs.at(-1))
      )
    ])
    const codecs = fc.sample(fc.noBias(fc.record(Object.fromEntries(choices))), runs(4))
    const strict = t.type({ ...Row.props, kind: CODECS.kind[2], place: Place })
    for (const codec of [
      Row,
      strict,
      ...codecs.map((props, i) => [t.type, t.partial, t.strict][i % 3]({ ...props }))
    ]) {
      const whole = scan(bytes, codec, {}, 'batches')
      const conditions = conditionsOver(whole.rows ?? short)
      const property = fc.property(conditions, projections, fc.nat(7), (condition, projection, mode) => {
        const request = mode === 0 ? { projection } : { ...where(condition), projection }
        if (whole.error !== undefined) {
          // Only a condition may hide a bad row.
          expect(scan(bytes, codec, { ...request, condition: undefined }).error).toEqual(whole.error)
          return void seen.errors++
        }
        const passing = whole.partitions.map((rows) => rows.filter((row) => mode === 0 || holds(condition, row)))
        const { partitions, reads } = scan(bytes, codec, request, mode === 1 ? 'batches' : 'compiled')
        const [actual, expected] = [partitions, passing].map((all) =>
          all.map((rows) => rows.map((row) => part(projection, row)))
        )
        if (!isDeepStrictEqual(actual, expected)) expect(actual).toStrictEqual(expected)
        if (mode === 1 && reads.length < whole.reads.length) seen.skips++
      })
      fc.assert(
        property,
        whole.error === undefined ? runs(writer.includes('DuckDB') ? 6 : Math.ceil(15 * EFFORT)) : runs(3)
      )
    }
    expect(Math.min(seen.errors, seen.skips)).toBeGreaterThan(0)
  })
})
