/** What this release saved into files/, and how a program reads it. Neither this list nor those files ever change. */
import * as O from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { RDD, Writable } from 'rdd-ts'

class Point {
  constructor(
    readonly x: number,
    readonly y: number
  ) {}
}

const lines = ['plain', '', 'é汉😀', ' padded\t', '"quoted", \\']

const Row = t.type({ text: t.string, amount: t.number, flag: t.boolean, note: t.union([t.string, t.null]) })
const rows = [
  { text: 'Lovelace, Ada', amount: 1.5, flag: true, note: null },
  { text: 'say "hi"', amount: -0.001, flag: false, note: 'C:\\dir, x\\' },
  { text: 'two\nlines\r\nor three', amount: 1e21, flag: true, note: 'a\\"b' },
  { text: '=1+1', amount: 1234.567, flag: false, note: '+44 20' },
  { text: ' é汉😀 ', amount: 2 ** 53, flag: true, note: '007' },
  { text: 'a;b|c\td', amount: 0, flag: false, note: '\\\\server\\share' }
]

const Nested = t.type({ id: t.number, tags: t.array(t.string), place: t.partial({ city: t.string }) })
const nested = [
  { id: 1, tags: ['a', '"\\\n'], place: { city: 'Zürich' } },
  { id: 1.7e18, tags: [], place: {} },
  { id: -1e-7, tags: ['😀'], place: {} }
]

const things = [
  { name: 'Ada', born: new Date(86_400_000), tags: new Set(['a']) },
  [O.some(1), O.none, 2n ** 64n, NaN, -0, undefined, null],
  new Map([['é', Uint8Array.of(1, 2)]]),
  new Point(1, 2),
  ...Array.from({ length: 40 }, (_, i) => [`key ${i % 3}`, i / 4])
]

const text = (options) => ({
  records: lines,
  save: (path) => RDD.saveAsTextFile(path, options),
  read: (path) => RDD.textFile(path)
})
const csv = (options) => ({
  records: rows,
  save: (path) => RDD.saveAsCsvFile(path, options),
  read: (path) => RDD.csvFile(path, Row)
})
const jsonLines = (options) => ({
  records: nested,
  save: (path) => RDD.saveAsJsonLinesFile(path, options),
  read: (path) => RDD.jsonLinesFile(path, Nested)
})
const sequence = (key, value, records, options) => ({
  records,
  save: (path) => RDD.saveAsSequenceFile(path, key, value, options),
  read: (path) => RDD.sequenceFile(path, key, value)
})
const objects = (options) => ({
  records: things,
  save: (path) => RDD.saveAsObjectFile(path, { ...options, classes: { Point } }),
  read: (path) => RDD.objectFile(path, t.unknown, { classes: { Point } })
})

const counts = lines.map((line, i) => [line, i - 2])
const longs = [-(2n ** 63n), 2n ** 63n - 1n].map((long, i) => [long, i + 0.5])
const bytes = [true, false].map((flag) => [flag, Uint8Array.of(0, 255)])

export const saves = {
  text: text({}),
  'text-gzip': text({ gzip: true }),
  csv: csv({}),
  'csv-gzip-semicolons': csv({ gzip: true, delimiter: ';', codec: Row }),
  'csv-empty-part': { ...csv({}), records: rows.slice(0, 1) },
  'json-lines': jsonLines({}),
  'json-lines-gzip': jsonLines({ gzip: true }),
  sequence: sequence(Writable.text, Writable.int, counts, {}),
  'sequence-zlib-blocks': sequence(Writable.long, Writable.double, longs, { compression: 'zlib' }),
  'sequence-gzip-records': sequence(Writable.boolean, Writable.bytes, bytes, {
    compression: 'gzip',
    compressEach: 'record'
  }),
  'sequence-keys': sequence(Writable.longAsNumber, Writable.null, [[2 ** 53 - 1, null]], { compression: 'gzip' }),
  object: objects({}),
  'object-gzip': objects({ gzip: true })
}
