import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { Partitioner, RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { inProcess } from '../../test/interpreters.js'

describe.each(inProcess)('mapPartitionsToPair on $name', ({ run, failure }) => {
  const numbers = RDD.parallelize([1, 2, 3], 2)

  test('gives its function each partition, and nothing else', async () => {
    const sized = RDD.mapPartitionsToPair((...args) => [[args.length, [...args[0]]]])
    expect(await run(pipe(numbers, sized, RDD.collect))).toEqual([
      [1, [1]],
      [1, [2, 3]]
    ])
  })

  test.each([
    [undefined, O.none],
    [{ preservesPartitioning: true }, O.some(Partitioner.hash(2))]
  ])('with the options %o has the partitioner %o', async (options, partitioner) => {
    const placed = pipe(numbers, RDD.keyBy(String), RDD.partitionBy(Partitioner.hash(2)))
    expect(await run(RDD.getPartitioner(RDD.mapPartitionsToPair((as) => as, options)(placed)))).toEqual(partitioner)
  })

  test('is named in a failure', async () => {
    const throwing = RDD.mapPartitionsToPair(() => JSON.parse('{'))
    expect(await failure(pipe(numbers, throwing, RDD.collect))).toMatchObject({ operator: 'mapPartitionsToPair' })
  })
})
