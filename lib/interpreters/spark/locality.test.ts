import * as t from 'io-ts'
import { FileSystem, Lazy, RDD, Writable } from 'rdd-ts'
import { expect, test } from 'vitest'
import { toNode } from '../../algebra/node.js'
import { hostWith } from '../../io/memory-file-system.js'
import { host } from '../../io/platform.js'
import { rangesRead } from './locality.js'

test('the ranges of a task are those of its splits on HDFS', () => {
  const file = (path) => ({ path, size: 100 })
  const slice = (split, ...inputs) => ({ partition: 0, split, inputs: inputs.map((input, i) => [i, input]) })
  const task = slice(
    undefined,
    slice({ file: file('hdfs:///a'), start: 10, end: Infinity }),
    slice([file('hdfs:///b'), file('s3a://bucket/c'), file('/d')]),
    slice([1, 'hdfs:///e', null])
  )
  expect(rangesRead(task)).toEqual([
    ['hdfs:///a', 10, 100],
    ['hdfs:///b', 0, 100]
  ])
})

const path = 'hdfs://cluster/data'
const Row = t.type({ id: t.number, name: t.string })
const rows = Array.from({ length: 40_000 }, (_, id) => ({ id, name: `name ${(id * 7919) % 40_009}` }))
const [single, quarters] = [{ singleFile: true }, { minPartitions: 4 }]

/** The ranges of each task that reads what was saved, and the size of the one file with data. */
const rangesOf = (saving, source) => {
  const fileSystem = FileSystem.memory({})
  Lazy.unsafeRun(saving, { fileSystem })
  const splits = toNode(source).list({ host: hostWith(host, { fileSystem }), parallelism: 4 })
  const size = Math.max(...Array.from(FileSystem.contents(fileSystem).values(), ({ length }) => length))
  return { size, ranges: splits.flatMap((split) => rangesRead({ partition: 0, split, inputs: [] })) }
}

const inFour = RDD.parallelize(rows, 4)
const pairs = RDD.mapToPair(({ id, name }) => [id, name])(RDD.parallelize(rows, 1))

test.each([
  ['text', RDD.saveAsJsonLinesFile(path, single)(inFour), RDD.textFile(path, quarters)],
  ['JSON Lines', RDD.saveAsJsonLinesFile(path, single)(inFour), RDD.jsonLinesFile(path, Row, quarters)],
  ['CSV', RDD.saveAsCsvFile(path, single)(inFour), RDD.csvFile(path, Row, quarters)],
  ['Parquet', RDD.saveAsParquetFile(path, { codec: Row, ...single })(inFour), RDD.parquetFile(path, Row, quarters)],
  [
    'a SequenceFile',
    RDD.saveAsSequenceFile(path, Writable.int, Writable.text)(pairs),
    RDD.sequenceFile(path, Writable.int, Writable.text, quarters)
  ]
])('four tasks on one file of %s each name their own quarter of it', (_, saving, source) => {
  const { size, ranges } = rangesOf(saving, source)
  const inQuarters = ranges.map(([, ...ends]) => ends.map((offset) => Math.round((4 * offset) / size)).join(' to '))
  expect(inQuarters).toEqual(['0 to 1', '1 to 2', '2 to 3', '3 to 4'])
})
