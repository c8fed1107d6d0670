import { pipe } from 'fp-ts/lib/function.js'
import * as IO from 'fp-ts/lib/IO.js'
import * as N from 'fp-ts/lib/number.js'
import * as TE from 'fp-ts/lib/TaskEither.js'
import { Action, Partitioner, RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { inProcess, interpreters } from '../../test/interpreters.js'

const numbers = RDD.range(0, 6, { partitions: 3 })
const pairs = RDD.keyBy((n) => n % 2)(numbers)
const add = (a, b) => a + b
const failAt = (bad) => (n) => {
  if (n === bad) throw new RangeError(`no ${n}`)
  return n
}
const asAction = (plan) => ('parents' in plan ? RDD.collect(plan) : plan)

describe.each(interpreters)('$name', ({ failure }) => {
  test.each([
    ['parallelize', RDD.parallelize([1], 0), /partitions.*is 0/],
    ['parallelize', RDD.parallelize(undefined), /collection has to be iterable/],
    ['range', RDD.range(0, 5, { step: 0 }), /step.*is 0/],
    ['range', RDD.range(0, 1.5), /end.*is 1.5/],
    ['range', RDD.range(0, 9, 3), /options.*partitions: 4/],
    ['generate', RDD.generate(NaN, () => []), /is NaN/],
    ['coalesce', RDD.coalesce(-1)(numbers), /is -1/],
    ['coalesce', RDD.coalesce(1, true)(numbers), /shuffle: true/],
    ['repartition', RDD.repartition(1.5)(numbers), /is 1.5/],
    ['reduceByKey', RDD.reduceByKey(add, { partitions: 0 })(pairs), /is 0/],
    ['reduceByKey', RDD.reduceByKey(add, 4)(pairs), /options/],
    ['groupByKey', RDD.groupByKey(Partitioner.hash(2))(pairs), /options/],
    ['join', RDD.join(pairs, { partitions: 2, partitioner: Partitioner.hash(3) })(pairs), /left out/],
    ['partitionBy', RDD.partitionBy(Partitioner.hash(0))(pairs), /is 0/],
    ['partitionBy', RDD.partitionBy(4)(pairs), /Partitioner.hash/],
    ['partitionBy', RDD.partitionBy(Partitioner.make(2, (key) => key + 1))(pairs), /gave 2 for the key 1.*0 to 1/],
    [
      'sortBy',
      RDD.sortBy(
        (n) => n,
        (a, b) => a - b
      )(numbers),
      /fp-ts Ord/
    ],
    ['sortByKey', RDD.sortByKey(N.Ord, { partitions: 0 })(pairs), /is 0/],
    ['zip', RDD.zip(RDD.of(1))(numbers), /3 and 1/],
    ['sample', RDD.sample(false, -0.1)(numbers), /fraction.*is -0.1/],
    ['sample', RDD.sample(false, 1.1)(numbers), /from 0 to 1/],
    ['sample', RDD.sample(true, 1, 0.5)(numbers), /seed/],
    ['sampleByKey', RDD.sampleByKey(false, [[0, 1]])(pairs), /key 1 has no fraction/],
    ['randomSplit', RDD.randomSplit([0, 0])(numbers)[0], /sum of the weights/],
    ['takeSample', RDD.takeSample(false, -1)(numbers), /is -1/],
    ['take', RDD.take(0.5)(numbers), /is 0.5/],
    ['groupByKey', RDD.groupByKey({ numPartitions: 5 })(pairs), /no option "numPartitions"/],
    ['map', RDD.map(undefined)(numbers), /has to be a function, but is undefined/],
    ['filter', RDD.filter(async () => false)(numbers), /async.*mapAsync/],
    ['union', RDD.union([1])(numbers), /expected an RDD, but got an array/],
    ['top', RDD.top(-1, N.Ord)(numbers), /0 or more/],
    ['treeReduce', RDD.treeReduce(add, 0)(numbers), /depth/],
    ['histogram', RDD.histogram([1])(numbers), /2 or more/],
    ['histogram', RDD.histogram([1, 3, 2])(numbers), /edge 2/],
    ['persist', RDD.persist('OFF_HEAP')(numbers), /MEMORY_ONLY/],
    ['mapAsync', RDD.mapAsync(async (n) => n, { concurrency: 0 })(numbers), /concurrency/],
    ['foreach', RDD.foreach(async () => 1)(numbers), /foreachPartitionAsync/],
    ['foreach', RDD.foreach(() => ({ then: () => 1 }))(numbers), /foreachPartitionAsync/],
    ['foreach', RDD.foreach((n) => TE.of(n))(numbers), /Task, which nothing would call/],
    ['foreachPartition', RDD.foreachPartition(() => IO.of(1))(numbers), /Task, which nothing would call/]
  ])('a bad argument to %s is a Left (%#)', async (operator, plan, message) => {
    expect(await failure(asAction(plan))).toMatchObject({
      _tag: 'InvalidArgument',
      operator,
      message: expect.stringMatching(message)
    })
  })

  test.each([
    ['InvalidData', 'groupByKey', RDD.groupByKey()(RDD.of('ab')), /pairs, but met "ab"/],
    ['InvalidData', 'reduceByKey', RDD.reduceByKey(add)(RDD.of([1, 2, 3])), /array of length 3/],
    ['InvalidData', 'values', RDD.values(numbers), /pairs, but met 0/],
    ['InvalidData', 'flatMap', RDD.flatMap((n) => n)(numbers), /iterable.*returned 0/],
    ['InvalidData', 'mapPartitions', RDD.mapPartitions(() => undefined)(numbers), /returned undefined/],
    [
      'InvalidData',
      'zip',
      RDD.zip(RDD.range(0, 7, { partitions: 3 }))(numbers),
      /partition 2: the left side ends after 2/
    ],
    [
      'InvalidData',
      'zip',
      RDD.zip(RDD.range(0, 5, { partitions: 3 }))(numbers),
      /partition 0: the right side ends after 1/
    ],
    ['InvalidData', 'compact', RDD.compact(numbers), /Option, but met 0/],
    ['InvalidData', 'separate', RDD.separate(numbers).right, /Either, but met 0/],
    ['InvalidData', 'sum', RDD.sum(RDD.of('1')), /numbers, but met "1"/],
    ['InvalidData', 'histogram', RDD.histogram(2)(RDD.empty), /no elements/],
    ['InvalidData', 'histogram', RDD.histogram(2)(RDD.parallelize([1, NaN])), /NaN/],
    ['InvalidKey', 'groupBy', RDD.groupBy(() => new Set())(numbers), /instance of Set/],
    ['InvalidKey', 'lookup', RDD.lookup(new Set())(pairs), /instance of Set/],
    ['PartitionConsumed', 'mapPartitions', RDD.mapPartitions((ns) => [...ns, ...ns])(numbers), /only once/],
    ['PartitionConsumed', 'zipPartitions', RDD.zipPartitions(numbers, (_, ns) => [...ns, ...ns])(numbers), /only once/]
  ])('%s from %s (%#)', async (_tag, operator, plan, message) => {
    expect(await failure(asAction(plan))).toMatchObject({ _tag, operator, message: expect.stringMatching(message) })
  })

  const swallowing = function* (ns) {
    try {
      yield* ns
    } catch {
      yield 'carried on'
    }
  }
  const failingLater = function* (n) {
    yield n
    failAt(3)(n)
  }
  const failingOrd = { equals: () => false, compare: (a, b) => failAt(3)(a) - failAt(3)(b) }
  test.each([
    [
      'map',
      1,
      pipe(
        numbers,
        RDD.filter(() => true),
        RDD.map(failAt(3)),
        RDD.keyBy(String)
      )
    ],
    ['filter', 1, pipe(numbers, RDD.map(Number), RDD.filter(failAt(3)), RDD.count)],
    ['flatMap', 1, pipe(numbers, RDD.flatMap(failingLater), RDD.map(Number))],
    ['generate', 3, pipe(RDD.generate(4, failingLater), RDD.map(Number))],
    ['mapValues', 1, pipe(pairs, RDD.mapValues(failAt(3)), RDD.groupByKey())],
    [
      'map',
      1,
      pipe(
        numbers,
        RDD.map(failAt(3)),
        RDD.mapPartitions((ns) => [...ns])
      )
    ],
    ['map', 1, pipe(numbers, RDD.map(failAt(3)), RDD.mapPartitions(swallowing))],
    ['map', 1, pipe(numbers, RDD.map(failAt(3)), RDD.coalesce(1), RDD.filter(Boolean))],
    ['filter', 2, pipe(RDD.of(9), RDD.union(RDD.map(Number)(numbers)), RDD.filter(failAt(3)))],
    [
      'fold',
      1,
      pipe(
        numbers,
        RDD.fold(0, (_, n) => failAt(3)(n))
      )
    ],
    ['combineByKey', 1, pipe(pairs, RDD.combineByKey(failAt(3), add, add))],
    [
      'reduceByKey',
      1,
      pipe(
        pairs,
        RDD.reduceByKey((_, n) => failAt(3)(n))
      )
    ],
    ['sortBy', 0, pipe(numbers, RDD.sortBy(Number, failingOrd, { partitions: 1 }))]
  ])('a throw in %s names it, partition %d and the cause (%#)', async (operator, partition, plan) => {
    expect(await failure(asAction(plan))).toMatchObject({
      _tag: 'UserFunction',
      operator,
      partition,
      message: `${operator}, partition ${partition}: your function threw RangeError: no 3`,
      cause: expect.any(RangeError)
    })
  })

  test('a bad defaultParallelism is a Left', async () => {
    expect((await failure(Action.of(1), { defaultParallelism: 0 })).message).toMatch(/defaultParallelism.*is 0/)
  })
})

describe.each(interpreters.filter(({ name }) => name === 'Parallel'))('$name', ({ failure }) => {
  test.each([
    ['mapAsync', RDD.collect(RDD.mapAsync((n) => TE.of(n))(numbers))],
    ['foreachPartitionAsync', RDD.foreachPartitionAsync(() => TE.of(1))(numbers)],
    ['foreachPartitionAsync', RDD.foreachPartitionAsync(async () => TE.of(1))(numbers)]
  ])('%s refuses a task that was not called (%#)', async (operator, action) => {
    expect(await failure(action)).toMatchObject({
      _tag: 'InvalidArgument',
      operator,
      message: expect.stringContaining('Task, which nothing would call')
    })
  })
})

test.each(inProcess)('$name refuses to await, before any work', async ({ failure }) => {
  const untouched = RDD.map(failAt(0))(numbers)
  for (const action of [
    RDD.collect(RDD.mapAsync(async (n) => n)(untouched)),
    RDD.foreachPartitionAsync(async () => 1)(untouched)
  ]) {
    expect(await failure(action)).toMatchObject({
      _tag: 'Unsupported',
      message: expect.stringMatching(/Async.*Parallel/)
    })
  }
})
