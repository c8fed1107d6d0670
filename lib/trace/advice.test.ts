import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as RA from 'fp-ts/lib/ReadonlyArray.js'
import { Action, Partitioner, RDD, Trace } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { add, letterCount, traceOf } from './fixtures/jobs.js'

const adviceOn = (action) => Trace.advice(traceOf(action))

const keyed = (keyOf) => pipe(RDD.range(0, 400, { partitions: 4 }), RDD.keyBy(keyOf))

const placed = (keyOf) => pipe(keyed(keyOf), RDD.partitionBy(Partitioner.hash(4)), RDD.count)

describe('skew', () => {
  test('names the partition and its hot key', () => {
    // Key 1001 has 300 records, and partition 1 also gets 25 of the keys 300 to 399.
    const found = adviceOn(placed((n) => (n < 300 ? 1001 : n)))
    expect(found).toMatchObject([
      { _tag: 'Skew', step: 3, partition: 1, records: 325, hotKey: '1001', hotKeyRecords: 300 }
    ])
    expect(found[0].message).toMatch(/partition 1 got 325 of 400 records.*1001, has 300.*salt/)
  })

  test.each([0.25, 0.4, 0.9])('is found in two partitions, where a key has %d of the records', (share) => {
    const halves = RDD.partitionBy(Partitioner.hash(2))(keyed((n) => (n < 400 * share ? 1001 : n)))
    expect(adviceOn(RDD.count(halves))).toMatchObject([{ _tag: 'Skew', partition: 1, hotKeyRecords: 400 * share }])
  })

  test('is not found where three like keys share two partitions', () =>
    expect(adviceOn(RDD.count(RDD.partitionBy(Partitioner.hash(2))(keyed((n) => n % 3))))).toEqual([]))

  test('blames the partitioner where no key is hot', () => {
    expect(adviceOn(placed((n) => 4 * n))[0].message).toMatch(/partition 0 got 400 .*another number of partitions/)
  })

  test('is not found in even partitions, or once the hot key is combined', () => {
    expect(adviceOn(placed((n) => n))).toEqual([])
    expect(
      adviceOn(
        pipe(
          keyed((n) => (n < 300 ? 1001 : n)),
          RDD.reduceByKey(add),
          RDD.count
        )
      )
    ).toEqual([])
  })
})

describe('grouping', () => {
  test.each([(all) => all.toSorted((a, b) => b - a), RA.sort(N.Ord)])('sees a sort by hand', (sort) => {
    const found = adviceOn(
      pipe(
        keyed((n) => n % 8),
        RDD.groupByKey(),
        RDD.mapValues(sort),
        RDD.count
      )
    )
    expect(found).toMatchObject([
      { _tag: 'Grouping', message: expect.stringMatching(/mapValues.*flatMapSortedGroups/) }
    ])
  })

  const groups = RDD.groupByKey()(keyed((n) => n % 8))

  test.each([
    ['a string', 'return all.length + " to sort(ed)"', 'reduceByKey'],
    ['a comment', 'return all.length // all.sort()', 'reduceByKey'],
    ['a call with a space', 'return all.toSorted ()', 'by hand'],
    ['a text that the trace cuts inside a string', `return [all.toSorted(), "${'long '.repeat(200)}"]`, 'by hand']
  ])('goes by the calls in %s', (_, body, words) =>
    expect(adviceOn(RDD.count(RDD.mapValues(new Function('all', body))(groups)))).toMatchObject([
      { message: expect.stringContaining(words) }
    ])
  )

  test.each([N.Ord, Object.create(N.Ord)])('has nothing against sorted groups', (ord) => {
    const pairs = keyed((n) => n % 8)
    expect(adviceOn(RDD.count(RDD.scanByKey(ord, 0, add)(pairs)))).toEqual([])
    expect(adviceOn(RDD.count(RDD.flatMapSortedGroups(ord, (_, values) => values)(pairs)))).toEqual([])
  })

  test('counts records against keys', () => {
    const found = adviceOn(
      pipe(
        keyed((n) => n % 8),
        RDD.groupByKey(),
        RDD.count
      )
    )
    expect(found).toMatchObject([{ _tag: 'Grouping', step: 3, records: 400, keys: 8 }])
    expect(found[0].message).toMatch(/moved 400 records for 8 keys.*at most 32/)
  })

  test('is left alone where every key is different, or nothing moved', () => {
    expect(
      adviceOn(
        pipe(
          keyed((n) => n),
          RDD.groupByKey(),
          RDD.count
        )
      )
    ).toEqual([])
    expect(adviceOn(pipe(letterCount, RDD.groupByKey(), RDD.count))).toEqual([])
  })
})

describe('a lost partitioner', () => {
  const again = (operator) =>
    adviceOn(
      pipe(
        letterCount,
        operator,
        RDD.filter(() => true),
        RDD.reduceByKey(add),
        RDD.count
      )
    )

  test('is traced to the map that dropped it', () => {
    const found = again(RDD.map(([key, n]) => [key, 2 * n]))
    expect(found).toMatchObject([{ _tag: 'LostPartitioner', step: 5, shuffle: 7, records: 3 }])
    expect(found[0].message).toMatch(/^map \(#5\) dropped the partitioner, so reduceByKey \(#7\) shuffled 3 records/)
  })

  test('is not claimed for mapValues, or for a map that changes keys', () => {
    expect(again(RDD.mapValues((n) => 2 * n))).toEqual([])
    expect(again(RDD.map(([, n]) => [n + 1, n]))).toEqual([])
  })
})

describe('recomputing', () => {
  const twice = (rdd) => adviceOn(Action.sequenceArray([RDD.count(rdd), RDD.collect(rdd)]))
  const evens = pipe(
    keyed((n) => n),
    RDD.filter(([n]) => n % 2 === 0)
  )

  test('names only the last of the repeated steps', () => {
    expect(twice(evens)).toMatchObject([{ _tag: 'Recomputed', step: 3, times: 2, records: 400 }])
  })

  test('is found within one job', () => {
    expect(adviceOn(pipe(evens, RDD.union(evens), RDD.count))).toMatchObject([{ step: 3, times: 2, records: 400 }])
  })

  test('is not claimed for a cache, a shuffle, or different partitions', () => {
    expect(twice(RDD.cache(evens))).toEqual([])
    expect(twice(letterCount)).toEqual([])
    expect(adviceOn(RDD.take(200)(evens))).toEqual([])
  })
})
