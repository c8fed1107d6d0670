/** Files pass both ways between us and Spark, DuckDB and pandas. Each of those runs once, for all the cases. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { Codecs, Lazy, RDD, Strict, Writable } from 'rdd-ts'
import { beforeAll, describe, expect, test } from 'vitest'
import { cached } from '../../laws/spark/cache.js'
import { runCommand } from '../../laws/spark/command.js'
import { runScala } from '../../laws/spark/jvm.js'
import { useScratch } from './fixtures/scratch.js'
import { tables as anyTables } from './parquet/fixtures/tables.js'
import { runs } from './text/fixtures/twins.js'

const { file, target } = useScratch()
const fixture = (name) => join(import.meta.dirname, 'fixtures', name)
const nullable = (codec) => t.union([codec, t.null])

const texts = ['plain', 'say "hi", twice', 'C:\\dir\\', 'two\nlines', '', null, 'é 汉字 😀', '=1+1', '\\"', 'NULL?']
const places = ['a/b', '../x', 'k=v %41', 'München 東京', null]

const flat = texts.map((text, n) => ({
  n,
  id: n % 2 ? 1700000000000000001n + BigInt(n) : -(2n ** 63n) + BigInt(n),
  text,
  ratio: n / 8 - 0.1,
  ok: n % 3 === 0,
  year: 2023 + (n % 2),
  place: places[n % places.length]
}))

const Flat = t.type({
  n: t.Int,
  id: t.bigint,
  text: nullable(t.string),
  ratio: t.number,
  ok: t.boolean,
  year: t.Int,
  place: nullable(t.string)
})
const FLAT_SCHEMA = 'n long, id long, text string, ratio double, ok boolean, year long, place string'
const partitionBy = ['year', 'place']

const nested = flat.map(({ n, text }) => ({
  n,
  text,
  day: new Date(Date.UTC(1965 + 10 * n, 1, 28)),
  at: new Date(Date.UTC(1965 + 10 * n, 1, 28, 23, 59, 58, 123)),
  tags: [null, [], [text, 'x']][n % 3],
  points: n % 2 ? [{ x: n + 0.5, ys: [n, n] }, null] : [],
  counts: n % 2 ? { a: n, b: null } : null,
  blob: Uint8Array.of(0, 255, n)
}))

const Nested = t.type({
  n: t.Int,
  text: nullable(t.string),
  day: Codecs.date('yyyy-MM-dd'),
  at: Codecs.timestamp,
  tags: nullable(t.array(nullable(t.string))),
  points: t.array(nullable(t.type({ x: t.number, ys: t.array(t.Int) }))),
  counts: nullable(t.record(t.string, nullable(t.Int))),
  blob: Codecs.bytes
})

/** A decimal for each way to store one. Only the others write them. */
const decimals = { small: -12.5, medium: 1234567890.123, large: '-12345678901234567890123456.0123456789' }
const Decimals = t.type({ small: t.number, medium: t.number, large: t.string })

/** Enough for several pages, with a dictionary that overflows. */
const MANY = 150_000
const manyAt = (n) => ({
  n,
  word: `word ${n % 7}`,
  unique: n % 5 ? `${n} is a longer piece of text` : null,
  ns: [n, n + 1].slice(n % 3)
})
const Many = t.type({ n: t.Int, word: t.string, unique: nullable(t.string), ns: t.array(t.Int) })

/** What text formats have no one spelling for, and dates that the Julian calendar would move. */
const odd = [
  { n: 0, x: NaN, day: new Date('0001-01-01'), at: new Date('1500-03-01T01:02:03.004Z') },
  { n: 1, x: -Infinity, day: new Date('2024-02-29'), at: new Date('2024-02-29T23:59:58.120Z') }
]
const Odd = t.type({ n: t.Int, x: t.number, day: Codecs.timestamp, at: Codecs.timestamp })

/** Hadoop's bzip2 encoder randomises a block of these. */
const SAME = 40_000

const hex = (bytes) => Buffer.from(bytes).toString('hex')

/** The same tables in SQL. */
const queries = (dialect) => {
  const isSpark = dialect === 'spark'
  const text = (value) =>
    value === null ? 'CAST(NULL AS STRING)' : `decode(unhex('${hex(value)}')${isSpark ? ", 'utf-8'" : ''})`
  const list = (items) => (isSpark ? `array(${items})` : `[${items}]`)
  const typed = (value, type) => `CAST('${value}' AS ${type})`
  const point = (one) => {
    if (one === null) return 'NULL'
    const [x, ys] = [typed(one.x, 'DOUBLE'), list(one.ys)]
    return isSpark ? `named_struct('x', ${x}, 'ys', ${ys})` : `{'x': ${x}, 'ys': ${ys}}`
  }
  const named = (names) => (cell, i) => `${cell} AS ${isSpark ? names[i] : `"${names[i]}"`}`
  const values = (rows, cells, names) => rows.map((row) => `SELECT ${cells(row).map(named(names))}`).join(' UNION ALL ')
  return {
    flat: values(
      flat,
      (row) => [
        row.n,
        typed(row.id, 'BIGINT'),
        text(row.text),
        typed(row.ratio, 'DOUBLE'),
        row.ok,
        row.year,
        text(row.place)
      ],
      Object.keys(Flat.props)
    ),
    nested: values(
      nested,
      (row) => [
        row.n,
        text(row.text),
        typed(row.day.toISOString().slice(0, 10), 'DATE'),
        typed(row.at.toISOString().slice(0, -1), 'TIMESTAMP'),
        row.tags === null ? 'NULL' : list(row.tags.map(text)),
        list(row.points.map(point)),
        row.counts === null ? 'NULL' : isSpark ? `map('a', ${row.n}, 'b', NULL)` : `MAP {'a': ${row.n}, 'b': NULL}`,
        `unhex('${hex(row.blob)}')`,
        typed(decimals.small, 'DECIMAL(5, 2)'),
        typed(decimals.medium, 'DECIMAL(18, 4)'),
        typed(decimals.large, 'DECIMAL(38, 10)')
      ],
      [...Object.keys(Nested.props), ...Object.keys(decimals)]
    ),
    odd: values(
      odd,
      ({ n, x, day, at }) => [
        n,
        typed(x, 'DOUBLE'),
        typed(day.toISOString().slice(0, 10), 'DATE'),
        typed(at.toISOString(), isSpark ? 'TIMESTAMP' : 'TIMESTAMPTZ')
      ],
      Object.keys(Odd.props)
    ),
    ...(!isSpark && {
      fixed: 'FROM (VALUES (0, NULL), (1, [1, NULL]::INT[2]), (2, NULL)) t(n, pair)',
      none: 'SELECT 1 AS n WHERE false'
    }),
    same: `SELECT 123 AS n FROM range(${SAME})`,
    many:
      `SELECT id AS n, concat('word ', id % 7) AS word, CASE WHEN id % 5 > 0 THEN concat(id, ' is a longer piece of text') END AS ${isSpark ? 'unique' : '"unique"'}, ` +
      `CASE id % 3 WHEN 0 THEN ${list('id, id + 1')} WHEN 1 THEN ${list('id + 1')} ELSE ${list('')} END AS ns FROM range(${MANY})${isSpark ? '' : ' AS t(id)'}`
  }
}

const isOneLine = ({ text }) => !text?.includes('\n')

const tables = {
  flat: { codec: Flat, rows: flat },
  oneLine: { codec: Flat, rows: flat.filter(isOneLine) },
  nested: { codec: t.intersection([Nested, Decimals]), rows: nested.map((row) => ({ ...row, ...decimals })) },
  odd: { codec: Odd, rows: odd },
  same: { codec: t.type({ n: t.Int }), rows: Array(SAME).fill({ n: 123 }) },
  fixed: {
    codec: t.type({ n: t.Int, pair: nullable(t.array(nullable(t.Int))) }),
    rows: [null, [1, null], null].map((pair, n) => ({ n, pair }))
  },
  none: { codec: t.type({ n: t.Int }), rows: [] },
  many: { codec: Many, rows: Array.from({ length: MANY }, (_, n) => manyAt(n)) }
}

const readers = { csv: RDD.csvFile, json: RDD.jsonLinesFile, parquet: RDD.parquetFile }
const savers = { csv: RDD.saveAsCsvFile, json: RDD.saveAsJsonLinesFile, parquet: RDD.saveAsParquetFile }
const pairsOf = (options) => Object.entries(options).map((pair) => pair.join('='))
const each = (compressions) => compressions.map((compression) => ({ compression }))

const theirs = [
  ...['csv', 'json'].flatMap((format) =>
    [...each(['none', 'gzip', 'bzip2', 'deflate', 'snappy', 'lz4']), { partitionBy }].map((options) => [
      'spark',
      format,
      'flat',
      options
    ])
  ),
  ...[{}, { partitionBy }].map((options) => ['spark', 'parquet', 'flat', options]),
  ...[...each(['snappy', 'gzip', 'zstd', 'lz4', 'lz4_raw', 'none']), { 'parquet.writer.version': 'v2' }].map(
    (options) => ['spark', 'parquet', 'nested', options]
  ),
  ...['spark', 'duckdb'].flatMap((tool) => ['csv', 'json', 'parquet'].map((format) => [tool, format, 'odd', {}])),
  ['spark', 'json', 'same', { compression: 'bzip2' }],
  ['spark', 'parquet', 'odd', { settings: ['datetimeRebaseModeInWrite=LEGACY', 'int96RebaseModeInWrite=LEGACY'] }],
  ['spark', 'parquet', 'nested', { settings: ['outputTimestampType=TIMESTAMP_MICROS', 'writeLegacyFormat=true'] }],
  ...[{}, { compression: 'zstd', 'parquet.writer.version': 'v2' }].map((options) => [
    'spark',
    'parquet',
    'many',
    options
  ]),
  ...each(['bzip2', 'snappy', 'lz4']).map((options) => [
    'spark',
    'json',
    'many',
    { ...options, ignoreNullFields: false }
  ]),
  ...['csv', 'json'].flatMap((format) =>
    [{ compression: 'zstd' }, { partitionBy }].map((options) => ['duckdb', format, 'flat', options])
  ),
  ['duckdb', 'json', 'many', { compression: 'zstd' }],
  ['duckdb', 'parquet', 'flat', { partitionBy }],
  ['duckdb', 'parquet', 'fixed', {}],
  ...['duckdb', 'pandas'].map((tool) => [tool, 'parquet', 'none', {}]),
  ...each(['snappy', 'gzip', 'zstd', 'brotli', 'lz4']).map((options) => ['duckdb', 'parquet', 'nested', options]),
  ...[{}, { parquet_version: 'v2' }].map((options) => ['duckdb', 'parquet', 'many', options]),
  ...[{}, { partitionBy }].map((options) => ['pandas', 'parquet', 'flat', options]),
  ...each(['snappy', 'zstd']).map((options) => ['pandas', 'parquet', 'many', options])
].map(([tool, format, table, options]) => {
  const suffix = tool === 'duckdb' && format !== 'parquet' && options.compression ? '.zst' : ''
  return { tool, format, table, options, path: target() + suffix }
})

const ours = [
  ...['csv', 'json'].flatMap((format) => [
    ['spark', format, 'flat', {}],
    ['spark', format, 'flat', { partitionBy }],
    ...each(['gzip', 'deflate', 'snappy']).map((options) => [
      'spark',
      format,
      'flat',
      { ...options, singleFile: true }
    ]),
    ['duckdb', format, 'flat', { partitionBy }],
    ...['duckdb', 'pandas'].flatMap((tool) =>
      each(['none', 'gzip', 'zstd']).map((options) => [tool, format, 'flat', { ...options, singleFile: true }])
    )
  ]),
  ['spark', 'csv', 'oneLine', { dialect: 'spark' }],
  ['duckdb', 'json', 'many', { compression: 'zstd', singleFile: true }],
  ...['spark', 'duckdb', 'pandas'].flatMap((tool) => [
    ...[{}, { partitionBy }].map((options) => [tool, 'parquet', 'flat', options]),
    ...each(['snappy', 'gzip', 'zstd', 'none']).map((options) => [
      tool,
      'parquet',
      'nested',
      { ...options, singleFile: true }
    ]),
    [tool, 'parquet', 'many', { compression: 'zstd', singleFile: true }]
  ])
].map(([tool, format, table, options]) => {
  const suffixes = { gzip: '.gz', zstd: '.zst', deflate: '.deflate', snappy: '.snappy' }
  const suffix = (format !== 'parquet' && suffixes[options.compression]) || ''
  return { tool, format, table, options, path: target() + suffix, to: target() }
})

/** Tables of any nesting, which we save and the tool copies. */
const copies = fc
  .sample(anyTables, runs(40))
  .map((table, i) => ({ ...table, tool: ['duckdb', 'arrow'][i % 2], path: target(), to: target() }))

/** Readers skip row groups by the statistics that we save. */
const filters = ["text = 'é 汉字 😀'", "text = ''", 'text IS NULL', 'id < -9223372036854775807', 'ratio > 1'].map(
  (where, i) => ({ where, n: [6, 4, 5, 0, 9][i], to: target() })
)

const PAIRS = 40_000
const pairs = Array.from({ length: PAIRS }, (_, i) => [i, `line ${i}`])
const theirPairs = ['BZip2Codec', 'SnappyCodec', 'Lz4Codec'].map((codec) => ({ codec, path: target() }))
const ourPairs = ['block', 'record'].map((compressEach) => ({ compressEach, path: target(), to: target() }))

const save = ({ format, table, options, path }) => {
  const { codec, rows } = table === 'nested' ? { codec: Nested, rows: nested } : tables[table]
  const asIs = format === 'csv' && options.dialect === undefined ? { escapeFormulas: false, quoteEmpty: true } : {}
  Lazy.unsafeRun(pipe(RDD.parallelize(rows, 3), savers[format](path, { codec, ...asIs, ...options })))
}

const sparkRequests = () => {
  const sql = queries('spark')
  const write = ({ format, table, path, options: { partitionBy = [], settings = [], ...options } }) => [
    ...settings.map((setting) => ['sql', `SET spark.sql.parquet.${setting}`]),
    ['write', format, path, table, partitionBy, ...pairsOf({ ...options, ...(format === 'csv' && { header: true }) })],
    ...settings.map((setting) => ['sql', `RESET spark.sql.parquet.${setting.split('=')[0]}`])
  ]
  const columns = {
    flat: 'n, string(id) AS id, text, ratio, ok, year, place',
    nested:
      'n, text, day, date_format(at, "yyyy-MM-dd\'T\'HH:mm:ss.SSSX") AS at, tags, points, counts, lower(hex(blob)) AS blob',
    many: '*'
  }
  const read = ({ format, table, path, to }) => [
    ...['read', format, path, format === 'parquet' ? '' : FLAT_SCHEMA, columns[table] ?? columns.flat, to],
    // Spark has to be told that a file follows RFC 4180.
    ...(format === 'csv' ? ['header=true'] : []),
    ...(format === 'csv' && table === 'flat' ? ['multiLine=true', 'escape="'] : [])
  ]
  const isSpark = ({ tool }) => tool === 'spark'
  return [
    ...Object.entries(sql).map(([table, query]) => ['table', table, query]),
    ...theirs.filter(isSpark).flatMap(write),
    ...ours.filter(isSpark).map(read),
    ...theirPairs.map(({ codec, path }) => ['writePairs', path, PAIRS, codec]),
    ...ourPairs.map(({ path, to }) => ['readPairs', path, to])
  ]
}

const pythonRequests = () => {
  const sql = queries('duckdb')
  const write = ({ tool, format, table, path, options: { partitionBy, ...options } }) => {
    if (tool === 'pandas')
      return { tool, sql: sql[table], write: 'to_parquet', path, options: { ...options, partition_cols: partitionBy } }
    const settings = Object.entries({ format, ...options, ...(partitionBy && { partition_by: `(${partitionBy})` }) })
    return {
      tool,
      sql: `COPY (${sql[table]}) TO '${path}' (${settings.map((setting) => setting.join(' ')).join(', ')})`
    }
  }
  const read = ({ tool, format, path, to, options }) => {
    const files = options.singleFile ? path : `${path}/**/part-*`
    // DuckDB guesses the quote of a whole folder from its first file, which may have none.
    const quote = options.singleFile ? '' : `, quote = '"', escape = '"'`
    const csv = format === 'csv' ? `, allow_quoted_nulls = false${quote}` : ''
    if (tool === 'duckdb') return { tool, to, sql: `FROM read_${format}('${files}'${csv})` }
    const settings = {
      csv: { keep_default_na: false },
      json: { lines: true, precise_float: true, dtype: false },
      // Arrow's default makes a dictionary of each folder's value, which it cannot do for null.
      parquet: { to_pandas_kwargs: { maps_as_pydicts: 'strict' }, ...(options.partitionBy && { partitioning: 'hive' }) }
    }
    return { tool, to, read: `read_${format}`, path, options: settings[format] }
  }
  const isPython = ({ tool }) => tool !== 'spark'
  const copy = ({ tool, path, to }) =>
    tool === 'arrow'
      ? { tool, path, copy: to }
      : { tool, sql: `COPY (FROM read_parquet('${path}')) TO '${to}' (FORMAT parquet)` }
  const { path: filtered } = ours.find(({ tool, format }) => tool === 'duckdb' && format === 'parquet')
  const filter = ({ where, to }) => ({
    tool: 'duckdb',
    to,
    sql: `SELECT n FROM '${filtered}/part-*.parquet' WHERE ${where}`
  })
  return [
    ...theirs.filter(isPython).map(write),
    ...ours.filter(isPython).map(read),
    ...copies.map(copy),
    ...filters.map(filter)
  ]
}

const PYTHON_PACKAGES = ['duckdb==2.0.1', 'pandas==3.1.2', 'pyarrow==26.0.1', 'zstandard==0.26.0']

let sparkFailures: string

beforeAll(() => {
  ours.forEach(save)
  for (const { codec, rows, path } of copies)
    Lazy.unsafeRun(pipe(RDD.parallelize(rows, 2), RDD.saveAsParquetFile(path, { codec, singleFile: true })))
  for (const { compressEach, path } of ourPairs) {
    Lazy.unsafeRun(
      pipe(
        RDD.parallelize(pairs, 1),
        RDD.saveAsSequenceFile(path, Writable.int, Writable.text, { compression: 'snappy', compressEach })
      )
    )
  }
  const packages = cached(PYTHON_PACKAGES.join('-').replaceAll('==', '-'), (scratch) => {
    runCommand('python3', [
      '-m',
      'pip',
      'install',
      '--no-compile',
      '--target',
      join(scratch, 'packages'),
      ...PYTHON_PACKAGES
    ])
    return join(scratch, 'packages')
  })
  runCommand('python3', [fixture('exchange.py'), file(JSON.stringify(pythonRequests()))], { PYTHONPATH: packages })
  const requests = sparkRequests().map((request) => request.join('\t'))
  sparkFailures = runScala({ sources: [fixture('Exchange.scala')], main: 'Exchange' }, [file(requests.join('\n'))])
}, 1_200_000)

const byN = (rows) => rows.toSorted((a, b) => a.n - b.n)
const jsonLinesIn = (path) =>
  readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))

/** Compares in slices, so that a failure shows a few rows and not all. */
const expectRows = (actual, expected) => {
  expect(actual.length).toBe(expected.length)
  const text = (row) => JSON.stringify(row, (_, value) => (typeof value === 'bigint' ? `${value}n` : value))
  const at =
    actual.length < 100
      ? 0
      : Math.max(
          0,
          actual.findIndex((row, i) => text(row) !== text(expected[i]))
        )
  expect(actual.slice(at, at + 100)).toEqual(expected.slice(at, at + 100))
}

test('Spark does all that it is asked', () => expect(sparkFailures).toBe(''))

describe('we read', () => {
  test.each(theirs)("$tool's $table $format with $options", ({ tool, format, table, path }) => {
    const { codec, rows } = tables[table]
    // Spark's JSON leaves out a field that is null.
    const leavesOutNull = tool === 'spark' && format === 'json' && table === 'flat'
    const optional = t.union([t.string, t.null, t.undefined])
    const reader = leavesOutNull ? t.type({ ...Flat.props, text: optional, place: optional }) : codec
    const options = tool === 'duckdb' && format === 'csv' ? { quoteEmpty: true } : {}
    for (const interpreter of rows.length > 100 ? [Lazy] : [Strict, Lazy]) {
      const read = byN(interpreter.unsafeRun(RDD.collect(readers[format](path, reader, options))))
      expectRows(
        leavesOutNull ? read.map((row) => ({ ...row, text: row.text ?? null, place: row.place ?? null })) : read,
        rows
      )
    }
  })

  test.each(theirPairs)("Spark's SequenceFile with $codec", ({ path }) => {
    expectRows(Lazy.unsafeRun(RDD.collect(RDD.sequenceFile(path, Writable.int, Writable.text))), pairs)
  })
})

describe('what we save is read', () => {
  const asJson = {
    flat: flat.map((row) => ({ ...row, id: String(row.id) })),
    nested: nested.map((row) => ({
      ...row,
      day: row.day.toISOString().slice(0, 10),
      at: row.at.toISOString(),
      blob: hex(row.blob)
    })),
    oneLine: flat.filter(isOneLine).map((row) => ({ ...row, id: String(row.id) })),
    many: tables.many.rows
  }

  test.each(ours)('by $tool: $table $format with $options', ({ tool, format, table, to }) => {
    // In CSV, pandas and Spark each have one reading for an empty cell, with or without quotes.
    const empty = { pandas: '', spark: null }[tool]
    const blank = (row) =>
      format === 'csv' && empty !== undefined ? { ...row, text: row.text || empty, place: row.place || empty } : row
    expectRows(byN(jsonLinesIn(to)), asJson[table].map(blank))
  })

  test.each(copies)('by $tool, and we read its copy: table %#', ({ codec, rows, to }) =>
    expect(Lazy.unsafeRun(RDD.collect(RDD.parquetFile(to, codec)))).toEqual(rows)
  )

  test.each(filters)('by DuckDB where $where', ({ n, to }) => expect(jsonLinesIn(to)).toEqual([{ n }]))

  test.each(ourPairs)('by Spark: a SequenceFile with snappy for each $compressEach', ({ to }) =>
    expectRows(jsonLinesIn(to), pairs)
  )
})
