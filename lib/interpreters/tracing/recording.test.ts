import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as O from 'fp-ts/lib/Option.js'
import { Action, RDD, Trace } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { add, failingAt, letterCount, names, orders, stepOf, texts, traceOf } from '../../trace/fixtures/jobs.js'

const shape = (trace) =>
  trace.jobs.map(({ stages }) => stages.map(({ steps }) => steps.map(({ operator }) => operator).join(' ')))

describe('steps', () => {
  test('carry the names that were called, in stages cut at shuffles', () => {
    const job = pipe(orders, RDD.join(names), RDD.filterMap(O.some), RDD.distinct(), RDD.count)
    expect(shape(traceOf(job))).toEqual([['parallelize', 'parallelize', 'join filterMap', 'distinct count']])
  })

  test('a sort samples in a job of its own', () => {
    const trace = traceOf(
      pipe(
        RDD.range(0, 4, { partitions: 2 }),
        RDD.sortBy((n) => -n, N.Ord),
        RDD.collect
      )
    )
    const steps = Trace.steps(trace)
    expect([shape(trace)[0], shape(trace)[1].at(-1)]).toEqual([['range sortBy'], 'sortBy'])
    expect(steps.at(-1).inputs.map((id) => steps[id - 1].rdd)).toEqual([1])
  })

  test('each shuffle of one operator is a step', () => {
    // Spark's rule narrows 27 partitions to 9 and then 3.
    const trace = traceOf(RDD.treeReduce(add, 3)(RDD.range(0, 27, { partitions: 27 })))
    expect(Trace.steps(trace).map(({ partitions }) => partitions.length)).toEqual([27, 9, 3])
  })

  test('a union names both parents, and which partition each of its own read', () => {
    const union = stepOf(traceOf(pipe(orders, RDD.union(names), RDD.collect)), 'union')
    expect(union.inputs).toEqual([1, 2])
    expect(union.partitions.map(({ reads: [{ step, partition }] }) => `${step}.${partition}`)).toEqual([
      '1.0',
      '1.1',
      '2.0',
      '2.1'
    ])
  })
})

describe('a shuffle', () => {
  test('shows what was combined, and where each record went', () => {
    const step = stepOf(traceOf(RDD.collect(letterCount)), 'reduceByKey')
    const { sides, inboxes } = step.shuffle.value
    const sent = sides[0].outboxes.map(({ records }) =>
      records.map(({ text, hash, to }) => `${text} ${hash.value} ${to}`)
    )
    expect(sent).toEqual([
      ['["a", 2] 97 1', '["b", 1] 98 0'],
      ['["c", 1] 99 1', '["a", 1] 97 1', '["b", 1] 98 0']
    ])
    expect(Trace.traffic(step.shuffle.value)).toEqual({ read: 6, sent: 5, crossed: 2 })
    expect(inboxes[1]).toEqual({ count: 3, keys: O.some({ distinct: 2, hottest: '"a"', hottestCount: 2 }) })
    expect(texts(step.partitions)).toEqual([['["b", 2]'], ['["a", 3]', '["c", 1]']])
  })

  test('is skipped side by side', () => {
    const trace = traceOf(pipe(letterCount, RDD.join(orders), RDD.collect))
    const shuffle = stepOf(trace, 'join').shuffle.value
    expect(shuffle.sides.map(({ skipped }) => skipped)).toEqual([true, false])
    expect(Trace.traffic(shuffle).sent).toBe(3)
  })

  test('is reused by a later job, which runs nothing before it', () => {
    const trace = traceOf(Action.sequenceArray([RDD.first(letterCount), RDD.collect(letterCount)]))
    expect(shape(trace)[1]).toEqual(['reduceByKey'])
    expect(stepOf(trace, 'reduceByKey').partitions.map(({ status, count }) => [status, count])).toEqual([
      ['reused', 1],
      ['reused', 2]
    ])
  })
})

describe('lineage', () => {
  const inputsOf = (rdd) => {
    const steps = Trace.steps(traceOf(RDD.collect(rdd)))
    const recordsOf = (samples) => samples.flatMap(({ records }) => records)
    const boxes = steps.flatMap(({ partitions, shuffle }) => [
      ...partitions,
      ...(shuffle.value?.sides ?? []).flatMap(({ outboxes }) => outboxes)
    ])
    const byId = new Map(recordsOf(boxes).map((record) => [record.id, record]))
    const sources = ({ from, text }) => (from.length === 0 ? [text] : from.flatMap((id) => sources(byId.get(id))))
    return recordsOf(steps.at(-1).partitions).map((record) => sources(record).join(' '))
  }
  const numbers = RDD.parallelize([0, 5, 6], 1)

  test.each([
    ['reduceByKey', letterCount, ['"a b a" "c a b"', '"a b a" "a b a" "c a b"', '"c a b"']],
    ['filter', RDD.filter((n) => n > 5)(numbers), ['6']],
    ['glom', RDD.glom(numbers), ['0 5 6']],
    [
      'a sum that equals its last term',
      RDD.mapPartitions((ns) => [[...ns].reduce(add)])(RDD.parallelize([0, 5], 1)),
      ['0 5']
    ],
    [
      'a streaming filter',
      RDD.mapPartitions(function* (ns) {
        for (const n of ns) if (n > 5) yield n
      })(numbers),
      ['6']
    ],
    ['zipWithIndex', RDD.zipWithIndex(numbers), ['0', '5', '6']],
    ['zip', RDD.zip(RDD.range(1, 4, { partitions: 1 }))(numbers), ['0 1', '5 2', '6 3']],
    ['cartesian', RDD.cartesian(RDD.parallelize([1, 2], 1))(RDD.parallelize([8, 9], 1)), ['8 1', '8 2', '9 1', '9 2']],
    ['sortBy', RDD.sortBy((n) => -n, N.Ord)(numbers), ['6', '5', '0']],
    [
      'fullOuterJoin',
      RDD.fullOuterJoin(names)(orders),
      [
        '[2, "jam"]',
        '[4, "Dee"]',
        '[1, "tea"] [1, "Ann"]',
        '[1, "tea"] [1, "Anna"]',
        '[1, "pie"] [1, "Ann"]',
        '[1, "pie"] [1, "Anna"]'
      ]
    ]
  ])('of %s', (_, rdd, expected) => {
    expect(inputsOf(rdd)).toEqual(expected)
  })
})

test('counts are exact where records are cut', () => {
  const job = pipe(
    RDD.range(0, 1000, { partitions: 2 }),
    RDD.groupBy((n) => n % 2),
    RDD.collect
  )
  const [source, grouped] = Trace.steps(traceOf(job, { recordsPerPartition: 2 }))
  expect(source.partitions.map(({ count }) => count)).toEqual([500, 500])
  expect(texts(source.partitions)).toEqual([
    ['0', '1'],
    ['500', '501']
  ])
  expect(grouped.shuffle.value.sides[0].outboxes[0].destinations).toEqual([
    { partition: 0, count: 250 },
    { partition: 1, count: 250 }
  ])
  const [evens] = grouped.partitions[0].records
  expect([evens.from.length, evens.fromCut]).toEqual([2, 498])
})

test('a partition that one job reads twice is recorded once', () => {
  const twice = (rdd) => Trace.steps(traceOf(pipe(rdd, RDD.zip(rdd), RDD.collect))).at(-2).partitions[0]
  const numbers = RDD.range(0, 3, { partitions: 1 })
  expect(twice(numbers)).toMatchObject({ count: 3, computations: 2, cacheHits: 0 })
  expect(twice(RDD.cache(numbers))).toMatchObject({ count: 3, computations: 1, cacheHits: 1, status: 'computed' })
})

test('later mutation does not change a record', () => {
  const job = pipe(
    RDD.parallelize(
      [
        ['k', [1]],
        ['k', [2]]
      ],
      2
    ),
    RDD.reduceByKey((a, b) => (a.push(...b), a)),
    RDD.collect
  )
  const [source, reduced] = Trace.steps(traceOf(job))
  expect(texts(source.partitions)).toEqual([['["k", [1]]'], ['["k", [2]]']])
  expect(texts(reduced.shuffle.value.sides[0].outboxes)).toEqual([['["k", [1]]'], ['["k", [2]]']])
  expect(texts(reduced.partitions).flat()).toEqual(['["k", [1, 2]]'])
})

test('a trace is frozen, and survives JSON', () => {
  const trace = traceOf(RDD.collect(letterCount))
  expect(() => Trace.steps(trace)[1].partitions[0].records[0].from.push(1)).toThrow(TypeError)
  expect(JSON.parse(JSON.stringify(trace))).toEqual(trace)
})

describe('a failure', () => {
  const failing = pipe(RDD.range(0, 9, { partitions: 3 }), failingAt(4), RDD.collect)
  const message = 'map, partition 1: your function threw Error: no'

  test('has its step, partition and record, and what came before it', () => {
    const trace = traceOf(failing)
    expect(trace.jobs[0].failure).toEqual(O.some({ message, step: 2, partition: 1, record: O.some('4') }))
    expect(trace.error.value.split('\n')).toEqual([message, expect.stringMatching(/at .*jobs\.ts:\d+/)])
    const { partitions } = stepOf(trace, 'map')
    expect(partitions.map(({ status }) => status)).toEqual(['computed', 'failed', 'unread'])
    expect(texts(partitions)).toEqual([['0', '1', '2'], ['3'], []])
  })

  test('that orElse handles stays with its job', () => {
    const trace = traceOf(
      pipe(
        failing,
        Action.orElse(() => RDD.count(orders))
      )
    )
    expect(trace.jobs.map(({ failure }) => O.isSome(failure))).toEqual([true, false])
    expect(trace.error).toEqual(O.none)
  })

  test('before any job is the error of the trace', () => {
    const trace = traceOf(RDD.count(RDD.textFile('no-such-file.txt')))
    expect(trace).toEqual({ jobs: [], result: O.none, error: O.some(expect.stringContaining('no-such-file.txt')) })
  })
})
