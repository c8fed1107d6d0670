/** What a reader makes of a folder: parts that are missing, tables with a log, and the names of partitions. */
import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync, symlinkSync } from 'node:fs'
import { basename, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import * as t from 'io-ts'
import { Codecs, Lazy, RDD, Strict, Writable } from 'rdd-ts'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { interpreters } from '../../../test/interpreters.js'
import { namesIn, runOn, useScratch } from '../../formats/fixtures/scratch.js'
import { duckdb } from '../../formats/parquet/fixtures/scans.js'
import { localFileSystem } from '../local-file-system.js'

const { folder, target } = useScratch()
afterEach(() => vi.restoreAllMocks())

const Row = t.type({ k: t.number, id: t.number })
const rows = Array.from({ length: 12 }, (_, id) => ({ k: id % 2, id }))
const three = RDD.parallelize(rows, 3)
const count = (rdd) => runOn(RDD.count(rdd))

const saved = (save, options = {}, rdd = three) => {
  const out = target()
  Strict.unsafeRun(save(out, options)(rdd))
  return out
}

describe.each(interpreters)('$name', ({ run, failure }) => {
  test.each([
    ['text', RDD.saveAsTextFile, RDD.textFile, 'part-00002.gz', { gzip: true, show: JSON.stringify }],
    ['whole', RDD.saveAsJsonLinesFile, RDD.wholeTextFiles, 'part-00000', {}],
    ['CSV', RDD.saveAsCsvFile, (path) => RDD.csvFile(path, Row), 'k=1/part-00001', { partitionBy: ['k'] }],
    ['Parquet', RDD.saveAsParquetFile, (path) => RDD.parquetFile(path, Row), 'part-00001.parquet', { codec: Row }],
    ['checkpoint', RDD.checkpoint, (path) => RDD.objectFile(path, Row), 'part-00001', {}],
    [
      'sequence',
      (path) => (rdd) =>
        RDD.saveAsSequenceFile(path, Writable.int, Writable.int)(RDD.mapToPair(({ k, id }) => [k, id])(rdd)),
      (path) => RDD.sequenceFile(path, Writable.int, Writable.int),
      'part-00001',
      {}
    ]
  ])('a missing part of a %s folder is noticed', async (_, save, read, part, options) => {
    const out = saved(save, options)
    rmSync(join(out, part))
    expect(await failure(RDD.count(read(out)))).toMatchObject({ _tag: 'CorruptFile', file: join(out, part) })
  })

  test('a missing partition folder gives one warning that names it, until its records go too', async () => {
    const days = ['a.b', 'é/%41', 'c'].map((day, id) => ({ k: id % 2, day, id }))
    const out = saved(RDD.saveAsJsonLinesFile, { partitionBy: ['k', 'day'] }, RDD.parallelize(days, 1))
    const read = async (path) => {
      const [source, warnings] = [RDD.jsonLinesFile(join(out, path), Row), []]
      return [await run(RDD.count(source), { onWarning: (text) => warnings.push(text) }), warnings]
    }
    expect(await read('')).toEqual([3, []])
    for (const gone of ['k=0/day=a.b', 'k=1']) rmSync(join(out, gone), { recursive: true })
    const naming = (...gone) => [
      1,
      [expect.stringContaining(`rows: ${gone.map((one) => join(out, one)).join(', ')}. `)]
    ]
    expect([await read(''), await read('*')]).toEqual(Array(2).fill(naming('k=0/day=a.b', 'k=1')))
    expect([await read('k=0'), await read('k=0/day=c*')]).toEqual([naming('k=0/day=a.b'), [1, []]])
    expect(await failure(RDD.count(RDD.jsonLinesFile(join(out, 'k=1*'), Row)))).toMatchObject({ _tag: 'FileNotFound' })
    for (const _ of [1, 2]) rmSync(/such as (.*)\.$/.exec((await read(''))[1][0])[1])
    expect(await read('')).toEqual([1, []])
  })

  test('k=NULL under nullable text is the text, with one warning', async () => {
    const table = folder({ 'k=NULL/a': '{}', 'k=NULL/b': '{}', 'own=%4EULL/k=a/c': '{}' })
    const read = async (path, k) => {
      const warnings = []
      const found = await run(RDD.collect(RDD.jsonLinesFile(join(table, path), t.type({ k }))), {
        onWarning: (text) => warnings.push(text)
      })
      return [found[0].k, warnings]
    }
    const warning = expect.stringMatching(/k=NULL.*k=__HIVE_DEFAULT_PARTITION__.*k=%4EULL/)
    expect(await read('', t.union([t.string, t.null]))).toEqual(['NULL', [warning]])
    expect(await read('', t.string)).toEqual(['NULL', []])
    expect(await read('own*', t.union([t.string, t.null]))).toEqual(['a', []])
    expect(await read('k=*', t.union([t.refinement(t.string, (text) => text !== 'NULL'), t.null]))).toEqual([null, []])
  })

  test.each([
    ['12345678901234567.89', t.number, 'Codecs.decimal', Codecs.decimal(19, 2)],
    ['2024-01-01 00%3A00%3A00.000001', Codecs.timestamp, 'Codecs.epochMicros', Codecs.localTimestamp]
  ])('the folder k=%s warns where its field drops digits', async (text, lossy, cure, exact) => {
    const table = folder({ [`k=${text}/a`]: '{}' })
    const warningsOf = async (k) => {
      const warnings = []
      await run(RDD.collect(RDD.jsonLinesFile(table, t.type({ k }))), { onWarning: (one) => warnings.push(one) })
      return warnings
    }
    expect(await warningsOf(lossy)).toEqual([expect.stringContaining(cure)])
    expect([await warningsOf(exact), await warningsOf(t.string)]).toEqual([[], []])
  })

  test('a date names its folder in ISO 8601, and numbers of any size read back', async () => {
    const Typed = t.type({ day: Codecs.date('dd.MM.yyyy'), odd: Codecs.date('yyyy-dd-MM'), n: t.number, id: t.number })
    const typed = [1e16, 2 ** 60, 1e21].map((n) => ({
      day: new Date('2024-03-02'),
      odd: new Date('2024-03-02'),
      n,
      id: 1
    }))
    for (const [save, read] of [
      [RDD.saveAsParquetFile, RDD.parquetFile],
      [RDD.saveAsCsvFile, RDD.csvFile],
      [RDD.saveAsJsonLinesFile, RDD.jsonLinesFile]
    ]) {
      const out = target()
      await run(save(out, { codec: Typed, partitionBy: ['day', 'odd', 'n'] })(RDD.parallelize(typed, 1)))
      expect([namesIn(out), await run(RDD.collect(read(out, Typed)))]).toEqual([['_SUCCESS', 'day=2024-03-02'], typed])
    }
  })
})

describe('the record of parts', () => {
  const table = () => saved(RDD.saveAsJsonLinesFile, { partitionBy: ['k'] })
  const counted = (path) => count(RDD.jsonLinesFile(path, t.type({ id: t.number })))

  test('fails just the paths that would have matched the part, and says how to go on', () => {
    const out = table()
    rmSync(join(out, 'k=1/part-00002'))
    for (const path of ['k=1', '*', '*/part-*', '**']) expect(counted(join(out, path)).left._tag).toBe('CorruptFile')
    expect(['k=0', '*/part-0000[01]', 'k=1/part-00000'].map((path) => counted(join(out, path)).right)).toEqual([
      6, 8, 2
    ])
    rmSync(/delete (.*)\.$/m.exec(counted(out).left.message)[1])
    expect(counted(out).right).toBe(10)
  })

  test('goes with a copy of the folder, and covers parts whose numbers have many gaps', () => {
    const scattered = RDD.map((id) => ({ k: id % 2, id }))(RDD.range(0, 60, { partitions: 60 }))
    const copy = target()
    cpSync(saved(RDD.saveAsJsonLinesFile, { partitionBy: ['k'] }, scattered), copy, { recursive: true })
    expect(counted(copy).right).toBe(60)
    rmSync(join(copy, 'k=1/part-00059'))
    expect(counted(copy).left.file).toBe(join(copy, 'k=1/part-00059'))
  })

  test.each([
    ['a file is added', (out) => writeFileSync(join(out, 'k=1/data_0.json'), '{"id":1}'), 13],
    ['a file is still being copied', (out) => writeFileSync(join(out, 'k=1/b.json._COPYING_'), '{"id"'), 12],
    [
      'a part is compressed',
      (out) => {
        writeFileSync(join(out, 'k=1/part-00000.gz'), gzipSync(readFileSync(join(out, 'k=1/part-00000'))))
        rmSync(join(out, 'k=1/part-00000'))
      },
      12
    ],
    [
      'another program replaces a partition',
      (out) => {
        for (const name of readdirSync(join(out, 'k=1'))) rmSync(join(out, 'k=1', name))
        writeFileSync(join(out, 'k=1/data_0.json'), '{"id":1}')
      },
      7
    ],
    [
      'a partition is saved with no parts',
      (out) => Strict.unsafeRun(RDD.saveAsTextFile(join(out, 'k=1'), { overwrite: true })(RDD.empty)),
      6
    ],
    [
      'a partition is saved by itself',
      (out) =>
        Strict.unsafeRun(
          RDD.saveAsJsonLinesFile(join(out, 'k=1'), { overwrite: true })(RDD.parallelize([{ id: 1 }], 1))
        ),
      7
    ]
  ])('is no obstacle after %s', (_, change, expected) => {
    const out = table()
    change(out)
    expect(counted(out).right).toBe(expected)
  })

  test('may leave out the path of its folder, which is too long or was not yet recorded', () => {
    const long = saved(
      RDD.saveAsJsonLinesFile,
      { partitionBy: ['k'] },
      RDD.parallelize([{ k: '.'.repeat(250), id: 1 }], 1)
    )
    const out = table()
    for (const name of readdirSync(out)) renameSync(join(out, name), join(out, name.replace(/@.*/, '')))
    rmSync(join(out, 'k=1/part-00002'))
    expect([counted(long).right, counted(out).left._tag]).toEqual([1, 'CorruptFile'])
  })

  test('misses no folder that a later save has replaced', () => {
    const save = (path, options, row) => Strict.unsafeRun(RDD.saveAsJsonLinesFile(path, options)(RDD.of(row)))
    const [out, warnings] = [target(), []]
    save(out, { partitionBy: ['k', 'j'] }, { k: 1, j: 1, id: 1 })
    save(join(out, 'k=1'), { partitionBy: ['j'], overwrite: true }, { j: 2, id: 2 })
    const found = Lazy.unsafeRun(RDD.collect(RDD.jsonLinesFile(out, Row)), { onWarning: (text) => warnings.push(text) })
    expect([found, warnings]).toMatchObject([[{ id: 2 }], []])
  })

  test('gives DuckDB no rows', async () =>
    expect(await duckdb(`select count(*)::int n from read_json('${saved(RDD.saveAsJsonLinesFile)}/*')`)).toEqual([
      { n: 12 }
    ]))
})

describe.each([
  [
    'Delta Lake',
    { '_delta_log/00000000000000000000.json': '{}', 'k=1/a': '{"id":1}' },
    ['', 'k=1', '*/a', '**'],
    'k=1/a'
  ],
  [
    'Hudi',
    { '.hoodie/hoodie.properties': '', 'us/.hoodie_partition_metadata': '', 'us/a': '{"id":1}' },
    ['', 'us', '*'],
    'us/a'
  ],
  [
    'Iceberg',
    { 'metadata/v1.metadata.json': '{}', 'data/k=1/a': '{"id":1}' },
    ['', 'data', 'data/k=1', 'data/*/*'],
    'data/k=1/a'
  ]
])('a table of %s', (name, files, paths, exact) => {
  const refused = { _tag: 'Unsupported', message: expect.stringContaining(name) }

  test('is refused by name, but for a file that is named exactly', () => {
    const table = folder(files)
    for (const path of paths) expect(count(RDD.parquetFile(join(table, path), Row)).left, path).toMatchObject(refused)
    expect(count(RDD.jsonLinesFile(join(table, exact), t.unknown)).right).toBe(1)
  })

  test('is refused through a link to one of its partitions', () => {
    const link = target()
    symlinkSync(join(folder(files), exact, '..'), link)
    expect(count(RDD.jsonLinesFile(link, t.unknown)).left).toMatchObject(refused)
  })

  test('takes no rows behind the back of its log', () =>
    expect(runOn(RDD.saveAsParquetFile(folder(files), { codec: Row, mode: 'append' })(three)).left).toMatchObject(
      refused
    ))
})

test("folders called data and metadata are not Iceberg's for that alone", () =>
  expect(
    count(RDD.jsonLinesFile(join(folder({ 'metadata/a.json': '{}', 'data/a': '{}' }), 'data'), t.unknown)).right
  ).toBe(1))

test("DuckDB's folder of a date is read under a pattern, unless the pattern would lose some of it", () => {
  const read = (name, pattern) =>
    runOn(RDD.collect(RDD.jsonLinesFile(folder({ [`k=${name}/a`]: '{}' }), t.type({ k: Codecs.date(pattern) }))))
  for (const name of ['2024-03-02', '02.03.2024'])
    expect(read(name, 'dd.MM.yyyy').right).toEqual([{ k: new Date('2024-03-02') }])
  expect([read('2024-03-02 10%3A00%3A00', 'dd.MM.yyyy').left._tag, read('1950-03-02', 'dd.MM.yy').left._tag]).toEqual([
    'BadRow',
    'BadRow'
  ])
})

test('a value that is too long for a name fails at its row', () => {
  let seen = 0
  const long = RDD.map((id) => ({ k: 'é'.repeat(150), id: (seen = id + 1) }))(RDD.range(0, 100_000, { partitions: 1 }))
  expect(Lazy.run(RDD.saveAsCsvFile(target(), { partitionBy: ['k'] })(long))().left.message).toContain('302 bytes')
  expect(seen).toBeLessThan(10_000)
})

test.each(['error', 'append'])('where case is ignored, US and us are refused at any level (mode %s)', (mode) => {
  const fold = (path) => path.replace(/\/k=\w+/g, (name) => name.toUpperCase().replace('K', 'k'))
  const fileSystem = {
    ...localFileSystem,
    ...Object.fromEntries(['stat', 'list', 'mkdir'].map((name) => [name, (path) => localFileSystem[name](fold(path))])),
    rename: (from, to) => localFileSystem.rename(from, fold(to))
  }
  const [upper, lower] = [
    { k: 'US', year: 2023, id: 1 },
    { k: 'us', year: 2024, id: 2 }
  ]
  const out = target()
  const saving = (rows) =>
    runOn(RDD.saveAsCsvFile(out, { mode, partitionBy: ['k', 'year'] })(RDD.parallelize(rows, 1)), { fileSystem })
  expect(saving([upper, lower]).left.message).toContain('cannot tell the folder k=us')
  if (mode === 'append') expect([saving([upper])._tag, saving([lower]).left._tag]).toEqual(['Right', 'InvalidData'])
})

test('on Windows a backslash separates folders, and more characters are escaped', () => {
  const [data, out] = [folder({ 'data/a.csv': 'x', 'data/b.txt': 'y' }), target()]
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32')
  expect(runOn(RDD.collect(RDD.textFile(`${data}\\data\\*.csv`))).right).toEqual(['x'])
  const odd = [{ k: 'a|b <c>.', id: 1 }]
  runOn(RDD.saveAsJsonLinesFile(out, { partitionBy: ['k'] })(RDD.parallelize(odd, 1)))
  expect(namesIn(out)).toEqual(['_SUCCESS', 'k=a%7Cb%20%3Cc%3E%2E'])
  expect(runOn(RDD.collect(RDD.jsonLinesFile(out, t.type({ k: t.string, id: t.number })))).right).toEqual(odd)
})

test.each(['error', 'append'])("a save looks only at the names of its target's neighbours (mode %s)", (mode) => {
  const parent = folder({ 'neighbour-1': '', 'neighbour-2': '' })
  const seen = []
  const list = (...args) => localFileSystem.list(...args).filter(({ name }) => seen.push(name))
  const stat = (path) => (seen.push(basename(path)), localFileSystem.stat(path))
  const saving = RDD.saveAsJsonLinesFile(join(parent, 'k=1'), { mode })(three)
  expect(runOn(saving, { fileSystem: { ...localFileSystem, list, stat } })._tag).toBe('Right')
  expect(seen.filter((name) => name.startsWith('neighbour'))).toEqual([])
})
