import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as O from 'fp-ts/lib/Option.js'
import * as Ord from 'fp-ts/lib/Ord.js'
import * as S from 'fp-ts/lib/string.js'
import { Action, Aggregator, Partitioner, RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { interpreters } from '../../test/interpreters.js'

const add = (a, b) => a + b
const pushed = (as, a) => (as.push(a), as)
const pushedAll = (as, bs) => (as.push(...bs), as)
const keyed = (keys, partitions) =>
  RDD.parallelize(
    [...keys].map((key, i) => [key, i]),
    partitions
  )

describe.each(interpreters)('$name', ({ run }) => {
  const collect = (rdd, options) => run(RDD.collect(rdd), options)
  const partitions = (rdd, options) => collect(RDD.glom(rdd), options)

  describe('faults of similar libraries', () => {
    test('equal tuple and object keys share a group', async () => {
      const keys = [[1, 'a'], { x: 1, y: 2 }, [1, 'a'], { y: 2, x: 1 }, ['1', 'a']]
      expect(await collect(pipe(keyed(keys, 3), RDD.groupByKey({ partitions: 1 }), RDD.values))).toEqual([
        [0, 2],
        [1, 3],
        [4]
      ])
    })

    test('keys named like members of Object are ordinary keys', async () => {
      const names = ['__proto__', 'constructor', 'toString', 'hasOwnProperty']
      const counts = await run(RDD.countByValue(RDD.parallelize([...names, ...names], 3)))
      expect([...counts]).toEqual(names.map((name) => [name, 2]))
    })

    test.each([2, 40])('a join pairs all %d duplicates of a key with each other', async (size) => {
      const side = keyed('k'.repeat(size), 2)
      const expected = [...Array(size * size).keys()].map((i) => ['k', [Math.floor(i / size), i % size]])
      expect(await collect(RDD.join(side)(side))).toEqual(expected)
    })

    test('a mutable zero is not shared between keys, partitions or runs', async () => {
      const byKey = pipe(
        keyed('abab', 2),
        RDD.aggregateByKey([], pushed, pushedAll, { partitions: 1 }),
        RDD.values,
        RDD.collect
      )
      const whole = pipe(RDD.range(0, 4, { partitions: 3 }), RDD.aggregate([], pushed, pushedAll))
      const both = Action.sequenceArray([byKey, whole])
      for (let again = 0; again < 2; again++)
        expect(await run(both)).toEqual([
          [
            [0, 2],
            [1, 3]
          ],
          [0, 1, 2, 3]
        ])
    })

    test('combiners that are mutated in a merge can be read twice', async () => {
      const lists = pipe(keyed('aaaa', 4), RDD.aggregateByKey([], pushed, pushedAll), RDD.values, RDD.map(String))
      expect(await run(Action.traverseArray(RDD.collect)([lists, lists]))).toEqual([['0,1,2,3'], ['0,1,2,3']])
    })

    test('reductions pass over empty partitions', async () => {
      const actions = [RDD.reduce(add), RDD.treeReduce(add), RDD.min(N.Ord), RDD.max(N.Ord), RDD.mean, RDD.first]
      const over = (rdd) => run(Action.sequenceArray(actions.map((action) => action(rdd))))
      expect(await over(RDD.parallelize([3, 5], 9))).toEqual([8, 8, 3, 5, 4, 3].map(O.some))
      for (const nothing of [RDD.parallelize([], 3), RDD.empty])
        expect(await over(nothing)).toEqual(actions.map(() => O.none))
    })

    test('take looks past the first partition', async () => {
      const late = pipe(
        RDD.range(0, 30, { partitions: 30 }),
        RDD.filter((n) => n % 10 === 9)
      )
      const amounts = [-1, 0, 2, 5, Infinity]
      expect(await run(Action.traverseArray((n) => RDD.take(n)(late))(amounts))).toEqual([
        [],
        [],
        [9, 19],
        [9, 19, 29],
        [9, 19, 29]
      ])
    })

    test('cartesian with unequal partition counts', async () => {
      const product = pipe(
        RDD.parallelize('abc', 2),
        RDD.cartesian(RDD.parallelize('1234', 3)),
        RDD.map((pair) => pair.join(''))
      )
      expect((await partitions(product)).map(String)).toEqual(['a1', 'a2', 'a3,a4', 'b1,c1', 'b2,c2', 'b3,b4,c3,c4'])
    })

    test('one huge group', async () => {
      const group = pipe(
        RDD.range(0, 200_000),
        RDD.groupBy(() => 'all')
      )
      expect(
        await run(
          pipe(
            group,
            RDD.flatMapValues((ns) => ns),
            RDD.values,
            RDD.sum
          )
        )
      ).toBe((199_999 * 200_000) / 2)
    })

    test('a plan used twice shares no iterator', async () => {
      const generated = RDD.generate(1, () => [1, 2].values())
      const fromIterator = RDD.parallelize([1, 2].values(), 1)
      for (const rdd of [generated, fromIterator])
        expect(await collect(RDD.zip(rdd)(rdd))).toEqual([
          [1, 1],
          [2, 2]
        ])
    })
  })

  test('parallelize keeps its own copy, and a result is the caller’s own', async () => {
    const source = [1, 2]
    const cached = RDD.cache(RDD.parallelize(source, 1))
    source.push(3)
    expect(
      await run(
        pipe(
          RDD.collect(cached),
          Action.flatMap((first) => (first.push(4), RDD.collect(cached)))
        )
      )
    ).toEqual([1, 2])
  })

  test('undefined, null and arrays are ordinary elements', async () => {
    const odd = [undefined, [1, 2], null, [], 'text']
    const rdd = RDD.parallelize(odd, 2)
    expect(
      await collect(
        pipe(
          rdd,
          RDD.flatMap((a) => [a]),
          RDD.union(RDD.empty),
          RDD.coalesce(1),
          RDD.distinct()
        )
      )
    ).toEqual(odd)
    expect(await run(RDD.first(rdd))).toEqual(O.some(undefined))
    expect(await run(RDD.reduce((first) => first)(rdd))).toEqual(O.some(undefined))
    const undefinedFirst = pipe(
      N.Ord,
      Ord.contramap((a) => (a === undefined ? 0 : 1))
    )
    expect(await run(RDD.takeOrdered(2, undefinedFirst)(rdd))).toEqual([undefined, [1, 2]])
    expect(await collect(RDD.sortBy((a) => a, undefinedFirst)(rdd))).toEqual(odd)
  })

  test('a partition can be handed on to the next step', async () => {
    const handedOn = pipe(
      RDD.range(0, 4, { partitions: 2 }),
      RDD.mapPartitions((ns) => [ns]),
      RDD.map((ns) => [...ns])
    )
    expect(await collect(handedOn)).toEqual([
      [0, 1],
      [2, 3]
    ])
  })

  test('a function gets the element alone, with no index', async () => {
    expect(await collect(RDD.map(parseInt)(RDD.parallelize(['10', '10', '10'], 1)))).toEqual([10, 10, 10])
    expect(await collect(RDD.mapPartitions((...given) => [given.length])(RDD.of(1)))).toEqual([1])
  })

  test('partial results merge in partition order', async () => {
    const alphabet = 'abcdefghijklmnopqrstuvwxyz'
    const letters = RDD.parallelize(alphabet, 26)
    const actions = [RDD.fold('', add), RDD.treeAggregate('', add, add, 3), RDD.foldMap(S.Monoid)((s) => s)]
    for (const action of actions) expect(await run(action(letters))).toBe(alphabet)
    expect(await run(RDD.treeReduce(add, 3)(letters))).toEqual(O.some(alphabet))
  })

  test('ties keep their order in takeOrdered, top, min and max', async () => {
    const words = RDD.parallelize(['bb', 'a', 'cc', 'b', 'aa', 'c', 'dd', 'd', 'e', 'ee'], 2)
    const byLength = pipe(
      N.Ord,
      Ord.contramap((word) => word.length)
    )
    const actions = [RDD.takeOrdered(2, byLength), RDD.top(2, byLength), RDD.min(byLength), RDD.max(byLength)]
    expect(await run(Action.sequenceArray(actions.map((action) => action(words))))).toEqual([
      ['a', 'b'],
      ['bb', 'cc'],
      O.some('a'),
      O.some('bb')
    ])
  })

  test('an argument beats defaultParallelism, which beats the number of partitions of the input', async () => {
    const count = (rdd) => run(RDD.getNumPartitions(rdd), { defaultParallelism: 5 })
    expect(await count(RDD.range(0, 9))).toBe(5)
    expect(await count(RDD.parallelize([1], 3))).toBe(3)
    expect(await count(RDD.groupByKey()(keyed('ab', 3)))).toBe(5)
    expect(await count(RDD.groupByKey({ partitions: 2 })(keyed('ab', 3)))).toBe(2)
  })

  test('a union of co-partitioned inputs keeps their partitioner', async () => {
    const placed = (keys) => RDD.partitionBy(Partitioner.hash(2))(keyed(keys, 1))
    const united = pipe(
      placed([0, 1]),
      RDD.union(RDD.empty),
      RDD.setName('named'),
      RDD.union(placed([3, 2])),
      RDD.union(placed([4]))
    )
    expect(await partitions(RDD.keys(united))).toEqual([
      [0, 2, 4],
      [1, 3]
    ])
    expect(await run(RDD.getPartitioner(united))).toEqual(O.some(Partitioner.hash(2)))
  })

  test('sorting balances a large input, even a skewed one', async () => {
    const skewed = RDD.generate(8, (index) => Array.from({ length: index === 0 ? 8000 : 10 }, (_, i) => i * 8 + index))
    for (const input of [skewed, RDD.range(0, 8070, { partitions: 8 })]) {
      const sizes = (await partitions(RDD.sortBy((n) => n, N.Ord, { partitions: 4 })(input))).map((part) => part.length)
      expect(sizes.map((size) => size > 1000 && size < 3000)).toEqual([true, true, true, true])
    }
  })

  test('filterByRange prunes only under the ordering that sorted', async () => {
    const sorted = RDD.sortByKey(N.Ord, { partitions: 4 })(keyed(Array(20).keys(), 2))
    expect(await partitions(RDD.keys(RDD.filterByRange(N.Ord, 6, 11)(sorted)))).toEqual([
      [6, 7, 8, 9],
      [10, 11]
    ])
    const byLastDigit = pipe(
      N.Ord,
      Ord.contramap((n) => n % 10)
    )
    expect(await collect(RDD.keys(RDD.filterByRange(byLastDigit, 1, 2)(sorted)))).toEqual([1, 2, 11, 12])
  })

  test.each([0.3, 2, 100])(
    'sampling with replacement at %d has the mean and variance of a Poisson count',
    async (fraction) => {
      const size = 2000
      const counts = await run(
        pipe(RDD.range(0, size, { partitions: 2 }), RDD.sample(true, fraction, 7), RDD.countByValue)
      )
      const moment = (f) => [...Array(size).keys()].reduce((total, n) => total + f(counts.get(n) ?? 0), 0) / size
      expect(Math.abs(moment((count) => count) - fraction)).toBeLessThan(4 * Math.sqrt(fraction / size))
      expect(moment((count) => (count - fraction) ** 2) / fraction).toBeCloseTo(1, 0.5)
    }
  )

  test('aggregators compose into one pass', async () => {
    const length = Aggregator.contramap((word) => word.length)
    const summary = Aggregator.struct({
      words: Aggregator.count,
      letters: length(Aggregator.sum),
      mean: length(Aggregator.mean),
      least: Aggregator.min(S.Ord),
      joined: pipe(Aggregator.fromSemigroup(S.Semigroup), Aggregator.map(O.toNullable))
    })
    const words = RDD.parallelize(['bb', 'a', 'cccccc'], 4)
    const expected = { words: 3, letters: 9, mean: O.some(3), least: O.some('a'), joined: 'bbacccccc' }
    expect(await run(RDD.aggregateWith(summary)(words))).toEqual(expected)
    expect(
      await collect(
        pipe(
          words,
          RDD.keyBy(() => 'k'),
          RDD.aggregateByKeyWith(summary)
        )
      )
    ).toEqual([['k', expected]])
    expect(await run(RDD.aggregateWith(summary)(RDD.empty))).toEqual({
      words: 0,
      letters: 0,
      mean: O.none,
      least: O.none,
      joined: null
    })
  })
})
