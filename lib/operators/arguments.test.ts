import * as N from 'fp-ts/lib/number.js'
import * as t from 'io-ts'
import { Partitioner, RDD, Strict } from 'rdd-ts'
import { expect, test } from 'vitest'

const pairs = RDD.of([1, 2])
const outcomeOf = (plan) => Strict.run('parents' in plan ? RDD.count(plan) : plan)()
const needsOrd = 'the ordering has to be an fp-ts Ord'

test.each([
  ['parallelize', () => RDD.parallelize([], 2 ** 24 + 1), 'partitions has to be a whole number from 1 to 16777216'],
  ['range', () => RDD.range(0.5, 1), 'start has to be a safe integer'],
  ['range', () => RDD.range(-(2 ** 52), 2 ** 52), 'the distance from start to end has to be a safe integer'],
  ['union', () => RDD.union(pairs)(RDD.of), 'expected an RDD, but got a function'],
  ['min', () => RDD.min()(pairs), needsOrd],
  ['filterByRange', () => RDD.filterByRange({}, 0, 1)(pairs), needsOrd],
  [
    'repartitionAndSortWithinPartitions',
    () => RDD.repartitionAndSortWithinPartitions(Partitioner.hash(1))(pairs),
    needsOrd
  ],
  ['groupByKey', () => RDD.groupByKey(Partitioner.hash(2))(pairs), 'a partitioner goes inside the options'],
  ['sample', () => RDD.sample(0.5, 1)(pairs), 'withReplacement has to be true or false'],
  ['sampleByKey', () => RDD.sampleByKey(false, [[1, 2]])(pairs), 'the fraction has to be from 0 to 1'],
  ['sampleByKey', () => RDD.sampleByKey(false, [[1, 1]], 0.5)(pairs), 'the seed has to be an integer'],
  ['randomSplit', () => RDD.randomSplit([2, -1])(pairs)[0], 'a weight has to be 0 or more'],
  ['randomSplit', () => RDD.randomSplit([1, Infinity])(pairs)[0], 'a weight has to be 0 or more'],
  ['histogram', () => RDD.histogram(0)(pairs), 'the number of buckets has to be a whole number, 1 or more'],
  ['decode', () => RDD.decode({})(pairs), 'the codec has to be'],
  ['pipe', () => RDD.pipe('cat', { env: 'A' })(pairs), 'env has to be'],
  ['pipe', () => RDD.pipe('cat', { env: { 'A=B': 'c' } })(pairs), 'no = in its names'],
  ['textFile', () => RDD.textFile(''), 'the path has to be'],
  ['textFile', () => RDD.textFile(['a', 1]), 'the path has to be'],
  ['textFile', () => RDD.textFile('a', null), 'the options have to be an object'],
  ['textFile', () => RDD.textFile('a', { minPartitions: 0 }), 'minPartitions has to be'],
  ['textFile', () => RDD.textFile('a', { maxRecordBytes: 0 }), 'maxRecordBytes has to be a whole number'],
  ['textFile', () => RDD.textFile('a', { maxRecordBytes: 1.5 }), 'maxRecordBytes has to be'],
  ['textFile', () => RDD.textFile('a', { maxRecordBytes: 2 ** 40 }), 'maxRecordBytes has to be'],
  ['jsonLinesFile', () => RDD.jsonLinesFile('a', {}), 'the codec has to be'],
  ['csvFile', () => RDD.csvFile('a', {}), 'the codec has to be'],
  ...[
    { delimiter: 1 },
    { delimiter: '"' },
    { delimiter: '§,' },
    { delimiter: ',§' },
    { columns: 'a' },
    { columns: [] },
    { columns: ['a', 1] },
    { skipLines: -1 },
    { decimal: ';' },
    { totalsRow: true }
  ].map((options) => [
    'csvFile',
    () => RDD.csvFile('a', t.type({ a: t.string }), options),
    `${Object.keys(options)} has to be`
  ]),
  ['sequenceFile', () => RDD.sequenceFile('a', { name: 'text' }, {}), 'has to be a Writable'],
  [
    'objectFile',
    () => RDD.objectFile('a', t.unknown, { classes: { A: () => 1 } }),
    'classes has to be an object of classes'
  ]
])('%s refuses a bad argument (%#)', (operator, plan, message) => {
  expect(outcomeOf(plan()).left).toMatchObject({
    _tag: 'InvalidArgument',
    operator,
    message: expect.stringContaining(message)
  })
})

test.each([
  ['a bigint as a seed', () => RDD.sample(false, 1, 2n ** 63n - 1n)(pairs)],
  [
    'partitions that agree with the partitioner',
    () => RDD.groupByKey({ partitions: 2, partitioner: Partitioner.hash(2) })(pairs)
  ],
  ['a short range of large numbers', () => RDD.range(2 ** 52, 2 ** 52 + 1)],
  ['a range of keys under any partitioner', () => RDD.filterByRange(N.Ord, 0, 1)(RDD.groupByKey()(pairs))]
])('it is fine to give %s', (_, plan) => expect(outcomeOf(plan()).right).toBe(1))

test.each([
  ['compact', () => RDD.compact(RDD.of(null)), 'Option, but met null'],
  ['flatMap', () => RDD.flatMap(() => null)(pairs), 'iterable, such as an array, but returned null'],
  ['flatMap', () => RDD.flatMap(() => pairs)(pairs), 'returned an RDD. To combine two RDDs, use join']
])('%s explains bad data (%#)', (operator, plan, message) => {
  expect(outcomeOf(plan()).left).toMatchObject({
    _tag: 'InvalidData',
    operator,
    message: expect.stringContaining(message)
  })
})
