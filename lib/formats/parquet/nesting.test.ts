import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { parquetMetadata } from 'hyparquet'
import * as t from 'io-ts'
import { Codecs, FileSystem, Lazy, RDD, Strict } from 'rdd-ts'
import { expect, test } from 'vitest'
import { runs } from '../text/fixtures/twins.js'
import { tables } from './fixtures/tables.js'

const saved = (codec, rows) => {
  const fileSystem = FileSystem.memory()
  const save = RDD.saveAsParquetFile('out', { codec, singleFile: true })
  Lazy.unsafeRun(pipe(RDD.parallelize(rows, 2), save), { fileSystem })
  return fileSystem
}

test('lists, maps, structs and nulls come back as they were, however they nest', () =>
  fc.assert(
    fc.property(tables, ({ codec, rows }) => {
      const fileSystem = saved(codec, rows)
      for (const interpreter of [Strict, Lazy])
        expect(interpreter.unsafeRun(RDD.collect(RDD.parquetFile('out', codec)), { fileSystem })).toEqual(rows)
    }),
    runs(100)
  ))

test('a row group keeps no long value as its minimum or its maximum', () => {
  const codec = t.type({ short: t.string, long: t.string, blob: Codecs.bytes })
  const row = { short: 'a', long: 'b'.repeat(5000), blob: new Uint8Array(5000) }
  const [{ columns }] = parquetMetadata(FileSystem.contents(saved(codec, [row])).get('out').buffer).row_groups
  expect(columns.map(({ meta_data: { statistics } }) => [statistics.max_value, statistics.null_count])).toEqual([
    ['a', 0n],
    [undefined, 0n],
    [undefined, 0n]
  ])
})
