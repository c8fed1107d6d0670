import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { Aggregator, Partitioner, RDD, Strict } from 'rdd-ts'
import { expect, test } from 'vitest'

const run = Strict.unsafeRun
const pairs = pipe(RDD.range(0, 4, { partitions: 1 }), RDD.keyBy(Number))
const [narrow, wide] = [2, 3].map((partitions) => Partitioner.make(partitions, () => 0))
const by = (partitioner) => RDD.partitionBy(partitioner)(pairs)

// The rule of Spark's Partitioner.defaultPartitioner.
test.each([
  ['the wider partitioner, on the right', () => RDD.cogroup(by(wide))(by(narrow)), wide],
  ['the wider partitioner, on the left', () => RDD.cogroup(by(narrow))(by(wide)), wide],
  ['the only partitioner', () => RDD.cogroup(by(narrow))(pairs), narrow],
  ['the partitioner of its shuffle', () => RDD.aggregateByKeyWith(Aggregator.count)(by(narrow)), narrow]
])('a keyed result has %s', (_, plan, partitioner) => {
  expect(run(RDD.getPartitioner(plan()))).toEqual(O.some(partitioner))
})

test('distinct moves its input to the partitioner that it is given, even one of the same size', () => {
  const partitioner = Partitioner.make(2, ([key]) => key % 2)
  const keys = pipe(by(narrow), RDD.distinct({ partitioner }), RDD.keys, RDD.glom, RDD.collect)
  expect(run(keys).map(String)).toEqual(['0,2', '1,3'])
})

test('lookup finds nothing where there are no partitions', () => {
  expect(run(RDD.lookup(1)(RDD.groupByKey()(RDD.empty)))).toEqual([])
})
