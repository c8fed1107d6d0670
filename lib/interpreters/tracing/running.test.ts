import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as t from 'io-ts'
import { Action, FileSystem, Lazy, Partitioner, RDD, Strict, Trace, Tracing } from 'rdd-ts'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { add, failingAt, stepOf } from '../../trace/fixtures/jobs.js'

const resultOf = (action) => Tracing.run(action)().result

const endless = () => {
  const seen = { opened: [], closed: [], made: 0 }
  const rdd = RDD.generate(3, function* (partition) {
    seen.opened.push(partition)
    try {
      for (;;) yield seen.made++
    } finally {
      seen.closed.push(partition)
    }
  })
  return { rdd, seen }
}

const passOn = RDD.mapPartitions(function* (as) {
  yield* as
})

describe('it pulls', () => {
  test.each([
    ['nothing', (rdd) => rdd],
    ['flatMap', RDD.flatMap((n) => [n])],
    ['mapPartitions', passOn],
    ['coalesce', RDD.coalesce(1)],
    ['union', RDD.union(RDD.of(0))],
    ['the right of cartesian', (rdd) => pipe(RDD.of(0), RDD.cartesian(rdd), RDD.values)]
  ])('take(3) of an endless source through %s reads three, and closes it', (_, through) => {
    const { rdd, seen } = endless()
    expect(resultOf(RDD.take(3)(through(rdd)))).toEqual(E.right([0, 1, 2]))
    expect(seen).toEqual({ opened: [0], closed: [0], made: 3 })
  })

  test('a failure closes the source', () => {
    const { rdd, seen } = endless()
    expect(E.isLeft(resultOf(pipe(rdd, passOn, failingAt(2), RDD.count)))).toBe(true)
    expect(seen.closed).toEqual([0])
  })

  test('a function that abandons its iterator leaves no source open', () => {
    const { rdd, seen } = endless()
    const heads = RDD.mapPartitions((as) => [[as[Symbol.iterator]().next().value, seen.closed.length]])
    expect(resultOf(pipe(rdd, heads, RDD.collect))).toEqual(
      E.right([
        [0, 0],
        [1, 1],
        [2, 2]
      ])
    )
  })
})

describe('it fails as Strict does', () => {
  const numbers = RDD.range(0, 6, { partitions: 2 })
  const pairs = pipe(
    numbers,
    RDD.keyBy((n) => n % 2)
  )
  const refuse = () => {
    throw new Error('no')
  }
  const swallowing = RDD.mapPartitions((as) => {
    try {
      return [...as]
    } catch {
      return []
    }
  })

  test.each([
    ['a map', failingAt(4)(numbers)],
    ['a map behind a function that catches', swallowing(failingAt(4)(numbers))],
    ['a second pass', RDD.mapPartitions((as) => [...as, ...as])(numbers)],
    ['no iterable', RDD.flatMap((n) => n)(numbers)],
    ['no pairs', RDD.groupByKey()(numbers)],
    ['a key without equality', RDD.groupBy(() => new Map())(numbers)],
    ['the map side', RDD.combineByKey((n) => n, refuse, add)(pairs)],
    ['the reduce side', RDD.combineByKey((n) => n, add, refuse)(pairs)],
    ['a partitioner', RDD.partitionBy(Partitioner.make(2, () => 7))(pairs)],
    ['an uneven zip', RDD.zip(RDD.range(0, 7, { partitions: 2 }))(numbers)]
  ])('%s', (_, rdd) => {
    const expected = Strict.run(RDD.collect(rdd))()
    expect(E.isLeft(expected)).toBe(true)
    expect(resultOf(RDD.collect(rdd))).toEqual(expected)
  })
})

describe('within a run', () => {
  const listing = (mergeCombiners) =>
    pipe(
      RDD.parallelize(
        [
          ['k', 1],
          ['k', 2],
          ['k', 3]
        ],
        3
      ),
      RDD.combineByKey((n) => [n], add, mergeCombiners),
      RDD.mapValues((ns) => ns.join())
    )

  test('a reused shuffle does not merge its combiners again', () => {
    const collect = RDD.collect(listing((left, right) => (left.push(...right), left)))
    expect(resultOf(Action.sequenceArray([collect, collect]))).toEqual(E.right([[['k', '1,2,3']], [['k', '1,2,3']]]))
  })

  test('a merge that failed halfway starts from fresh combiners', () => {
    let merges = 0
    const collect = RDD.collect(
      listing((left, right) => {
        if (++merges === 2) throw new Error('once')
        return (left.push(...right), left)
      })
    )
    expect(
      resultOf(
        pipe(
          collect,
          Action.orElse(() => collect)
        )
      )
    ).toEqual(E.right([['k', '1,2,3']]))
  })

  test('a cache that take began is finished by the next job', () => {
    const seen = []
    const cached = pipe(
      RDD.range(0, 4, { partitions: 2 }),
      RDD.map((n) => (seen.push(n), n)),
      RDD.cache
    )
    const program = Action.sequenceArray([RDD.take(1)(cached), RDD.collect(cached)])
    expect(resultOf(program)).toEqual(E.right([[0], [0, 1, 2, 3]]))
    expect(seen).toEqual([0, 1, 2, 3])
  })
})

test('keys that can be sorted but not compared for equality are sorted', () => {
  const bySize = { equals: (a, b) => a.size === b.size, compare: (a, b) => N.Ord.compare(a.size, b.size) }
  const sorted = pipe(
    RDD.parallelize(['ab', 'a'], 1),
    RDD.sortBy((text) => new Set(text), bySize),
    RDD.collect
  )
  expect(resultOf(sorted)).toEqual(E.right(['a', 'ab']))
})

describe('long plans', () => {
  const chained = (times, operator, source) => Array.from({ length: times }).reduce((rdd) => operator(rdd), source)

  test('20,000 maps take from an endless source, and print', () => {
    const { result, trace } = Tracing.run(
      RDD.take(1)(
        chained(
          20_000,
          RDD.map((n) => n + 1),
          endless().rdd
        )
      )
    )()
    expect(result).toEqual(E.right([20_000]))
    expect(Trace.toText(trace).slice(-900)).toContain('#20001 map: 1 record in 3 partitions')
  })

  test('a trace that could not fit in memory is refused before it starts', () => {
    // The unions have 2, 3, … 3,001 partitions, and each of the 3,001 sources has one.
    const unions = chained(3000, (rdd) => RDD.union(RDD.of(1))(rdd), RDD.of(0))
    expect(resultOf(RDD.collect(unions)).left).toMatchObject({
      _tag: 'Unsupported',
      message: expect.stringMatching(/hold 4,507,501 partitions.*on Lazy/)
    })
  })

  test.each([
    ['mapPartitions', passOn],
    ['cache', RDD.cache],
    ['union', RDD.union(RDD.empty)],
    ['repartition', RDD.repartition(1)]
  ])('3,000 of %s need no deep stack', (operator, step) => {
    const { result, trace } = Tracing.run(RDD.collect(chained(3000, step, RDD.of(7))))()
    expect(result).toEqual(E.right([7]))
    expect(stepOf(trace, operator).id).toBe(3001)
  })
})

test.each([-1, 1.5, NaN, '3'])('recordsPerPartition %s is refused', (recordsPerPartition) => {
  const { result } = Tracing.runWith({ recordsPerPartition })(RDD.count(RDD.of(1)))()
  expect(result.left).toMatchObject({
    _tag: 'InvalidArgument',
    message: expect.stringContaining('recordsPerPartition')
  })
})

test.each(Object.entries({ Strict, Lazy, Tracing }))(
  'with no onWarning, %s gives a warning once in a run',
  (_, { runWith }) => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined)
    onTestFinished(() => warn.mockRestore())
    const fileSystem = FileSystem.memory({ 'quotes.tsv': 'id\ttext\n1\t"Tis the season\n2\tsingle 12"\n' })
    const count = RDD.count(RDD.csvFile('quotes.tsv', t.type({ id: t.number })))
    runWith({ fileSystem })(Action.sequenceArray([count, count]))()
    expect(warn.mock.calls).toEqual([[expect.stringContaining('quote: false'), 'RddWarning']])
  }
)
