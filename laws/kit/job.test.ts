import { existsSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import * as fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import { flow, pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as O from 'fp-ts/lib/Option.js'
import * as t from 'io-ts'
import { Action, Partitioner, RDD, Trace } from 'rdd-ts'
import { checkEquivalent, checkJob, closeTo, counterexampleToHtml, sameBag, sameBagCloseTo } from 'rdd-ts/laws'
import { describe, expect, test } from 'vitest'
import { complaints } from '../fixtures/verdicts.js'

const add = (a, b) => a + b
const integer = fc.integer()
const pair = fc.tuple(fc.string(), integer)
const row = fc.record({ id: fc.uuid(), score: integer })
const price = fc.double({ min: 0, max: 1000, noNaN: true })
const quick = { runs: 16 }
const wordCount = flow(
  RDD.flatMap((line) => line.split(' ')),
  RDD.map((word) => [word, 1]),
  RDD.reduceByKey(add)
)
const rekeyed = (options) => RDD.mapPartitions((pairs) => Array.from(pairs, ([key, n]) => [key.length, n]), options)

describe('checkJob passes', () => {
  test.each(
    Object.entries({
      'a word count as a map': () => checkJob(flow(wordCount, RDD.collectAsMap), fc.string(), quick),
      'a word count as a bag': () => checkJob(flow(wordCount, RDD.collect), fc.string(), { ...quick, eq: sameBag }),
      'counts of tuples': () => checkJob(RDD.countByValue, pair, quick),
      'a sort, and then take': () =>
        checkJob(
          flow(
            RDD.sortBy((n) => n, N.Ord),
            RDD.take(3)
          ),
          integer,
          quick
        ),
      'zipWithIndex of data in a fixed order': () =>
        checkJob(flow(RDD.zipWithIndex, RDD.collect), integer, { ...quick, commutative: false }),
      'statistics of floats': () => checkJob(RDD.stats, price, { ...quick, eq: closeTo() }),
      'sums of floats by key': () =>
        checkJob(flow(RDD.reduceByKey(add), RDD.collect), fc.tuple(fc.string(), price), {
          ...quick,
          eq: sameBagCloseTo()
        }),
      'a histogram, which refuses an empty input': () => checkJob(RDD.histogram(3), integer, quick),
      'a join': () => checkJob((as, bs) => pipe(as, RDD.join(bs), RDD.countByValue), [pair, pair], quick),
      'a true claim to preserve partitioning': () =>
        checkJob(
          flow(
            RDD.mapPartitions((pairs) => Array.from(pairs, ([k, n]) => [k, -n]), { preservesPartitioning: true }),
            RDD.reduceByKey(add),
            RDD.collectAsMap
          ),
          pair,
          quick
        ),
      'a mutated accumulator': () =>
        checkJob(
          RDD.aggregate(
            { n: 0 },
            (acc, { score }) => ((acc.n += score), acc),
            (a, b) => ((a.n += b.n), a)
          ),
          row,
          quick
        ),
      'a codec for an arbitrary, and a model': () =>
        checkJob(RDD.count, t.type({ name: t.string }), { ...quick, model: (rows) => rows.length })
    })
  )('%s', (_, check) => {
    expect(complaints(check())).toEqual([])
  })
})

describe('checkJob catches', () => {
  const remembering = (rdd) => {
    const seen = new Set()
    return pipe(
      rdd,
      RDD.filter((n) => !seen.has(n) && seen.add(n).size > 0),
      RDD.count
    )
  }
  const claim = { preservesPartitioning: true }
  test.each([
    [
      'take',
      'independence of order',
      'take',
      flow(
        RDD.map((n) => n + 1),
        RDD.take(2)
      ),
      integer
    ],
    ['take past a hundred', 'independence of order', 'take', RDD.take(100), integer, { eq: sameBag, runs: 100 }],
    [
      'zipWithIndex',
      'independence of order',
      'zipWithIndex',
      flow(RDD.zipWithIndex, RDD.mapValues(String), RDD.collectAsMap),
      integer
    ],
    [
      'zipWithIndex after a shuffle',
      'independence of partitioning',
      'zipWithIndex',
      flow(RDD.distinct(), RDD.zipWithIndex, RDD.collectAsMap),
      integer
    ],
    [
      'a tie in a sort',
      'independence of order',
      'first',
      flow(
        RDD.sortBy(({ score }) => score, N.Ord),
        RDD.first
      ),
      row
    ],
    [
      'the first of a group',
      'independence of order',
      'mapValues',
      flow(
        RDD.groupByKey(),
        RDD.mapValues((ns) => ns[0]),
        RDD.collectAsMap
      ),
      pair
    ],
    [
      'a repeated key in collectAsMap',
      'independence of order',
      'collectAsMap',
      RDD.collectAsMap,
      fc.tuple(fc.uuid(), integer)
    ],
    [
      'a header that each partition loses',
      'independence of partitioning',
      'mapPartitions',
      flow(
        RDD.mapPartitions((as) => [...as].slice(1)),
        RDD.count
      ),
      integer
    ],
    [
      'subtraction, after partial results that even out',
      'independence of partitioning',
      'reduceByKey',
      flow(
        RDD.glom,
        RDD.flatMap((as) => as),
        RDD.reduceByKey((a, b) => a - b),
        RDD.collectAsMap
      ),
      pair
    ],
    ['state between elements', 'determinism', 'filter', remembering, integer],
    [
      'randomness',
      'determinism',
      'map',
      flow(
        RDD.map((n) => n + Math.random()),
        RDD.sum
      ),
      fc.nat(9)
    ],
    [
      'a map that mutates',
      'no mutation',
      'map',
      flow(
        RDD.map((r) => ((r.score = 1), r)),
        RDD.filter(Boolean),
        RDD.count
      ),
      row
    ],
    [
      'a reduce that mutates',
      'no mutation',
      'reduce',
      RDD.reduce((a, b) => ((a.n += b.n), a)),
      fc.record({ n: integer })
    ],
    [
      'a false claim after a fixed partitioner',
      'preservesPartitioning',
      'mapPartitions',
      flow(RDD.partitionBy(Partitioner.hash(3)), rekeyed(claim), RDD.reduceByKey(add), RDD.count),
      pair
    ],
    [
      'a false claim on the input',
      'preservesPartitioning',
      'mapPartitions',
      flow(rekeyed(claim), RDD.reduceByKey(add), RDD.count),
      pair
    ],
    [
      'a function that throws',
      'totality',
      'map',
      flow(
        RDD.map((n) => 1n / BigInt(n)),
        RDD.count
      ),
      integer
    ],
    [
      'a wrong result in every partitioning',
      'model',
      'fold',
      RDD.fold(0, Math.max),
      integer,
      { model: (ns) => ns.reduce((a, b) => Math.max(a, b)) }
    ],
    [
      'a rare word that a function inside flow asks for',
      'totality',
      'map',
      flow(
        RDD.map((code) => (code === 'N/A' ? null : code)),
        RDD.map((code) => code.length),
        RDD.sum
      ),
      fc.string()
    ],
    [
      'a join that keeps one match',
      'independence of order',
      'collectAsMap',
      (as, bs) => pipe(RDD.reduceByKey(add)(as), RDD.join(bs), RDD.collectAsMap),
      [fc.tuple(fc.uuid(), integer), fc.tuple(fc.uuid(), fc.string())]
    ]
  ])('%s, by %s at %s', (_, property, operator, job, arbitrary, options = {}) => {
    expect(checkJob(job, arbitrary, { runs: 30, ...options })).toMatchObject(
      E.left({ property, operator, message: expect.stringContaining(operator) })
    )
  })

  test.each([(ns) => Array.from(ns).slice(0, 256), (ns) => Array.from(ns).slice(0, 1000)])(
    'a batch that drops what does not fit: %s',
    (batch) => {
      expect(checkJob(flow(RDD.mapPartitions(batch), RDD.count), integer).left?.operator).toBe('mapPartitions')
    }
  )

  test('a difference in order or rounding alone, and names the Eq that accepts it', () => {
    expect(checkJob(flow(wordCount, RDD.collect), fc.string(), quick).left.message).toMatch(/only in order.*sameBag/)
    expect(checkJob(RDD.sum, price).left.message).toMatch(/only by rounding.*closeTo/)
  })
})

test('a job with a cartesian gets no long list for a number in its code', () => {
  let longest = 0
  const model = (ns) => ((longest = Math.max(longest, ns.length)), ns.length ** 2)
  const pairs = (ns) =>
    pipe(
      RDD.cartesian(ns)(ns),
      RDD.map(([a, b]) => a - b > 1000),
      RDD.count
    )
  expect(complaints(checkJob(pairs, integer, { model }))).toEqual([])
  expect(longest).toBe(130)
})

describe('checkEquivalent', () => {
  const grouped = (f) =>
    flow(
      RDD.groupByKey(),
      RDD.mapValues((ns) => ns.reduce(f)),
      RDD.collectAsMap
    )
  const reduced = (f) => flow(RDD.reduceByKey(f), RDD.collectAsMap)

  test('passes jobs that agree, even where both depend on the layout', () => {
    expect(complaints(checkEquivalent(grouped(add), reduced(add), pair, quick))).toEqual([])
    expect(
      complaints(
        checkEquivalent(
          RDD.first,
          flow(
            RDD.take(1),
            Action.map((as) => O.fromNullable(as[0]))
          ),
          integer,
          quick
        )
      )
    ).toEqual([])
  })

  test('gives the smallest input, both results and both traces', () => {
    const above = (least) =>
      flow(
        RDD.filter((n) => n >= least),
        RDD.map((n) => 2 * n),
        RDD.count
      )
    const { input, left, right, operator, traces, message } = checkEquivalent(above(0), above(1), integer).left
    expect({ input, left, right, operator }).toEqual({
      input: { left: [[[0]]], right: [[[0]]] },
      left: E.right(1),
      right: E.right(0),
      operator: 'filter'
    })
    expect([traces.left.result, traces.right.result]).toEqual([O.some('1'), O.some('0')])
    expect(Trace.steps(traces.left).map((step) => step.operator)).toContain('filter')
    expect(message.split('\n  ').slice(1)).toEqual([
      'the first job over the partitions [[0]] gives 1',
      'the second job over the partitions [[0]] gives 0',
      'The runs part at filter.'
    ])
  })

  test('names an operator in each of two different plans', () => {
    const subtract = (a, b) => a - b
    expect(checkEquivalent(grouped(subtract), reduced(subtract), pair).left.message).toContain(
      'part at groupByKey in the first and reduceByKey in the second'
    )
  })

  test('tells an inner join from an outer one', () => {
    const counted = (join) => (as, bs) => RDD.count(join(bs)(as))
    expect(checkEquivalent(counted(RDD.join), counted(RDD.leftOuterJoin), [pair, pair]).left.input.left).toEqual([
      [[['', 0]]],
      [[]]
    ])
  })

  test('has the error and the trace of a job that fails', () => {
    const { left, right, traces } = checkEquivalent(
      RDD.count,
      flow(
        RDD.map((n) => n.x.y),
        RDD.count
      ),
      integer
    ).left
    expect([left, right.left._tag, O.isSome(traces.right.error)]).toEqual([E.right(1), 'UserFunction', true])
  })
})

test('wrong arguments are refused', () => {
  expect(() => checkJob(RDD.count, integer, { run: 1 })).toThrow('there is no option "run"')
  expect(() => checkJob(integer, RDD.count)).toThrow('job has to be a function')
  expect(() => checkJob((as, bs) => RDD.count(RDD.union(bs)(as)), integer)).toThrow('an array of 2 arbitraries')
  expect(() => checkJob(RDD.count, integer, { eq: closeTo })).toThrow('eq has to be an fp-ts Eq')
  expect(checkJob(RDD.map(String), integer).left.message).toContain('expected an Action, but got an RDD')
})

test('a counterexample makes a page with both runs, in which the data stays text', () => {
  const page = counterexampleToHtml(checkJob(RDD.first, fc.constantFrom('<script>alert(1)</script>', 'b')).left)
  expect(page).toContain('is broken at first')
  expect(page).not.toContain('<script>alert(1)')
})

describe('a job with files', () => {
  const target = join(tmpdir(), `rdd-ts-never-saved-${process.pid}`)

  test('is checked by what it saves, and leaves the disk alone', () => {
    const sorted = flow(
      RDD.sortBy((n) => n, N.Ord),
      RDD.saveAsTextFile(target)
    )
    expect(complaints(checkJob(sorted, integer, { runs: 8 }))).toEqual([])
    const { operator, left, traces } = checkJob(flow(RDD.zipWithUniqueId, RDD.saveAsTextFile(target)), integer).left
    expect([operator, left.right.saved.length, traces.left.error, existsSync(target)]).toEqual([
      'zipWithUniqueId',
      1,
      O.none,
      false
    ])
  })

  test('reads those of the files option', () => {
    const job = flow(RDD.subtract(RDD.textFile('stop.txt')), RDD.count)
    expect(checkJob(job, fc.string()).left.message).toContain('pass { files:')
    const model = (words) => words.filter((word) => word !== 'a').length
    expect(
      complaints(checkJob(job, fc.constantFrom('a', 'b'), { runs: 8, files: { 'stop.txt': 'a' }, model }))
    ).toEqual([])
  })
})
