import { existsSync, readFileSync, truncateSync } from 'node:fs'
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { Lazy, RDD } from 'rdd-ts'
import * as W from 'rdd-ts/Writable'
import { beforeAll, describe, expect, test } from 'vitest'
import { runScala } from '../../../laws/spark/jvm.js'
import { useScratch } from '../fixtures/scratch.js'

const { file, target } = useScratch()

const program = { sources: [join(import.meta.dirname, 'fixtures/SequenceFiles.scala')], main: 'SequenceFiles' }

const hex = (value) => Buffer.from(value).toString('hex')

const kinds = {
  text: { values: fc.string({ unit: 'binary', maxLength: 60, size: 'max' }), show: hex },
  int: { values: fc.integer(), show: String },
  long: { values: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), show: String },
  double: { values: fc.double({ noNaN: true }), show: (n) => String(new BigInt64Array(Float64Array.of(n).buffer)[0]) },
  boolean: { values: fc.boolean(), show: String },
  bytes: { values: fc.uint8Array({ maxLength: 900, size: 'max' }), show: hex },
  null: { values: fc.constant(null), show: String }
}

const formats = [[], ['zlib', 'record'], ['gzip', 'record'], ['zlib', 'block'], ['gzip', 'block']]

const MIN_PARTITIONS = 9

// The first is large enough for several blocks in each part. The last leaves a part empty.
const datasets = [
  ['text', 'bytes', 9000],
  ['int', 'long', 300],
  ['double', 'boolean', 300],
  ['null', 'text', 300],
  ['long', 'null', 300],
  ['bytes', 'double', 30],
  ['boolean', 'int', 1]
].map(([key, value, numRuns]) => {
  const pairs = fc.sample(fc.tuple(kinds[key].values, kinds[value].values), { numRuns, seed: 11 })
  const show = ([k, v]) => `${kinds[key].show(k)},${kinds[value].show(v)}`
  return { key, value, pairs, show, lines: pairs.map(show), input: file(pairs.map(show).join('\n')) }
})

const cases = datasets.flatMap((dataset) =>
  formats.map((format) => ({
    ...dataset,
    format,
    ours: { path: target(), asSparkReadsIt: target() },
    theirs: { path: target(), asSparkReadsIt: target() }
  }))
)

beforeAll(() => {
  const requests = cases.flatMap(({ key, value, pairs, input, format, ours, theirs }) => {
    const options = { compression: format[0], compressEach: format[1] }
    Lazy.unsafeRun(pipe(RDD.parallelize(pairs, 2), RDD.saveAsSequenceFile(ours.path, W[key], W[value], options)))
    const read = ({ path, asSparkReadsIt }) => [
      'read',
      key,
      value,
      `${path}/part-00000,${path}/part-00001`,
      MIN_PARTITIONS,
      asSparkReadsIt
    ]
    return [['save', key, value, theirs.path, input, ...format], read(ours), read(theirs)]
  })
  runScala(program, [file(requests.map((request) => request.join('\t')).join('\n'))])
}, 1_200_000)

describe.each(cases)('$key and $value, $format', ({ key, value, show, lines, ours, theirs }) => {
  test.each([
    ['our file', ours],
    ["Spark's file", theirs]
  ])('both read %s, into the same partitions', (_, { path, asSparkReadsIt }) => {
    const rows = readFileSync(asSparkReadsIt, 'utf8').split('\n').slice(0, -1)
    const spark = rows.map((row) => (row === '' ? [] : row.split(' ')))
    const rdd = RDD.sequenceFile(path, W[key], W[value], { minPartitions: MIN_PARTITIONS })
    const here = Lazy.unsafeRun(pipe(rdd, RDD.map(show), RDD.glom, RDD.collect))
    expect(here.map((part) => part.length)).toEqual(spark.map((part) => part.length))
    expect(isDeepStrictEqual(spark.flat(), lines)).toBe(true)
    expect(isDeepStrictEqual(here.flat(), lines)).toBe(true)
    if (lines.length > 1000) expect(here.filter((part) => part.length > 0).length).toBeGreaterThan(3)
  })
})

test("Spark's checksum file shows a cut between two records", () => {
  const { path } = cases.find(({ key, format }) => key === 'int' && format.length === 0).theirs
  const part = join(path, 'part-00000')
  const recordBytes = 4 + 4 + 4 + 8
  expect(existsSync(join(path, '.part-00000.crc'))).toBe(true)
  truncateSync(part, readFileSync(part).length - recordBytes)
  expect(Lazy.run(RDD.count(RDD.sequenceFile(path, W.int, W.long)))()).toMatchObject({ left: { _tag: 'CorruptFile' } })
})
