import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as O from 'fp-ts/lib/Option.js'
import { Action, Partitioner, Plan, RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { interpreters } from '../../test/interpreters.js'
import { useScratch } from '../formats/fixtures/scratch.js'

const { target } = useScratch()

class Point {
  constructor(readonly x) {}
}

const layoutOf = (rdd) => Action.sequenceArray([RDD.collect(RDD.glom(rdd)), RDD.getPartitioner(rdd)])

describe.each(interpreters)('on $name', ({ run, failure }) => {
  test('a checkpoint has the same partitions and partitioner, and no lineage', async () => {
    const pairs = pipe(
      RDD.parallelize(
        [
          [0, 'a'],
          [2, 'b'],
          [4, 'c']
        ],
        2
      ),
      RDD.partitionBy(Partitioner.hash(4))
    )
    const saved = await run(RDD.checkpoint(target())(pairs))
    expect(await run(layoutOf(saved))).toEqual([
      [
        [
          [0, 'a'],
          [4, 'c']
        ],
        [],
        [[2, 'b']],
        []
      ],
      O.some(Partitioner.hash(4))
    ])
    expect(Plan.fold((_, parents) => 1 + parents.length)(saved)).toBe(1)
    expect(await run(RDD.lookup(2)(saved))).toEqual(['b'])
  })

  test('a sorted RDD keeps its ranges, and one with no partitions stays so', async () => {
    const sorted = pipe(
      RDD.range(0, 30),
      RDD.keyBy((n) => -n),
      RDD.sortByKey(N.Ord, { partitions: 3 })
    )
    const [before, after] = await run(
      Action.sequenceArray([layoutOf(sorted), Action.flatMap(layoutOf)(RDD.checkpoint(target())(sorted))])
    )
    expect(after).toEqual(before)
    expect(await run(pipe(RDD.empty, RDD.checkpoint(target()), Action.flatMap(RDD.getNumPartitions)))).toBe(0)
  })

  test('a loop can overwrite its checkpoint, and needs to say so', async () => {
    const path = target()
    const round = (options) => (rdd) =>
      pipe(
        rdd,
        RDD.map(({ x }) => new Point(x + 1)),
        RDD.checkpoint(path, { classes: { Point }, ...options })
      )
    const twice = (options) =>
      pipe(round({ overwrite: true })(RDD.of({ x: 0 })), Action.flatMap(round(options)), Action.flatMap(RDD.collect))
    expect(await run(twice({ overwrite: true }))).toStrictEqual([new Point(2)])
    expect(await failure(twice({}))).toMatchObject({ _tag: 'FileExists', operator: 'checkpoint' })
  })

  test('unpersist changes no result, whether or not the RDD is cached or has run', async () => {
    const [plain, cached] = [RDD.range(0, 5), RDD.cache(RDD.range(0, 5))]
    const steps = [RDD.unpersist(cached), RDD.sum(cached), RDD.unpersist(cached), RDD.sum(cached), RDD.unpersist(plain)]
    expect(await run(Action.sequenceArray(steps))).toEqual([undefined, 10, undefined, 10, undefined])
  })
})
