import * as N from 'fp-ts/lib/number.js'
import * as t from 'io-ts'
import { Aggregator, RDD, Strict } from 'rdd-ts'
import { expect, test } from 'vitest'

const f = () => 0
const other = RDD.of([1, 2])

/** The operators that are called with these arguments, and then with an RDD. */
const calls = [
  [[], 'groupByKey distinct'],
  [[f], 'flatMap keyBy flatMapValues mapPartitionsWithIndex reduce reduceByKeyLocally foreachPartition'],
  [[f, f], 'mapWith flatMapWith'],
  [[0, f], 'foldByKey'],
  [[0, f, f], 'aggregateByKey treeAggregate'],
  [[other], 'ap cogroup leftOuterJoin rightOuterJoin fullOuterJoin intersection subtract subtractByKey cartesian'],
  [[N.Ord], 'min max'],
  [[1, N.Ord], 'takeOrdered'],
  [[N.SemigroupSum], 'concatByKey'],
  [[Aggregator.count], 'aggregateWith aggregateByKeyWith'],
  [['MEMORY_AND_DISK'], 'persist'],
  [[t.string], 'decode'],
  [['cat'], 'pipe']
].flatMap(([args, names]) => names.split(' ').map((name) => [name, (rdd) => RDD[name](...args)(rdd)]))

const direct = [
  ...['collect', 'getNumPartitions', 'getPartitioner', 'isEmpty', 'collectAsMap', 'countByKey', 'countByValue'],
  ...['stats', 'mean', 'zipWithUniqueId', 'cache', 'glom']
].map((name) => [name, RDD[name]])

test.each([
  ...calls,
  ...direct,
  ['partition', (rdd) => RDD.partition(f)(rdd).left],
  ['partition', (rdd) => RDD.partition(f)(rdd).right],
  ['partitionMap', (rdd) => RDD.partitionMap(f)(rdd).left],
  ['foldMapByKey', (rdd) => RDD.foldMapByKey(N.MonoidSum)(f)(rdd)]
])('%s gives its own name when it gets no RDD (%#)', (operator, apply) => {
  const plan = apply([1, 2])
  expect(Strict.run('parents' in plan ? RDD.count(plan) : plan)().left).toMatchObject({
    _tag: 'InvalidArgument',
    operator,
    message: expect.stringContaining('expected an RDD, but got an array')
  })
})
