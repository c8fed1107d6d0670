import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { Lazy, RDD } from 'rdd-ts'
import { expect, test } from 'vitest'
import { runScala } from '../../../laws/spark/jvm.js'
import { useScratch } from '../fixtures/scratch.js'

const { file, folder, target } = useScratch()

const program = { sources: [join(import.meta.dirname, 'fixtures/TextFiles.scala')], main: 'TextFiles' }

const askSpark = (requests) =>
  runScala(program, [file(requests.map((request) => request.join('\t')).join('\n'))])
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))

test('text lands in the partitions that Spark puts it in', () => {
  const body = fc.string({ unit: fc.constantFrom('a', 'bcd', 'é', '😀', '\n', '\r', '\r\n'), maxLength: 14 })
  const inputs = fc.tuple(fc.array(body, { minLength: 1, maxLength: 4 }), fc.integer({ min: 1, max: 7 }), fc.nat(5))
  const requests = fc.sample(inputs, { numRuns: 80, seed: 10 }).flatMap(([bodies, minPartitions, form]) => {
    const entry = (text, i) =>
      form === 0 && i === 0 ? ['f0.gz', gzipSync(text)] : [`f${i}`, form === 1 ? `\ufeffx${text}` : text]
    const path = join(folder({ ...Object.fromEntries(bodies.map(entry)), _hidden: 'no' }), '*')
    // Spark keeps a byte-order mark in a whole file, and we drop it.
    return (form === 1 ? ['textFile'] : ['textFile', 'wholeTextFiles']).map((reader) => [reader, minPartitions, path])
  })
  const theirs = askSpark(requests)
  requests.forEach(([reader, minPartitions, path], i) => {
    const texts =
      reader === 'textFile'
        ? RDD.textFile(path, { minPartitions })
        : RDD.values(RDD.wholeTextFiles(path, { minPartitions }))
    expect.soft(Lazy.unsafeRun(pipe(texts, RDD.glom, RDD.collect)), `${reader} ${minPartitions}`).toEqual(theirs[i])
  })
})

test('Spark reads what we save', () => {
  const rows = [
    { id: '007', note: 'a "quote", a comma\nand a line break' },
    { id: '8', note: ' é汉😀 ' }
  ]
  const saves = { textFile: RDD.saveAsTextFile, csv: RDD.saveAsCsvFile, json: RDD.saveAsJsonLinesFile }
  const requests = Object.entries(saves).map(([reader, saveAs]) => {
    const out = target()
    Lazy.unsafeRun(pipe(RDD.parallelize(rows, 1), saveAs(out, { gzip: true })))
    return [reader, 1, out]
  })
  expect(askSpark(requests)).toEqual([[rows.map((row) => JSON.stringify(row))], rows, rows])
})
