import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as t from 'io-ts'
import { Action, FileSystem, Lazy, RDD, Strict, Trace, Tracing } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { meaningOf } from '../../render/meanings.js'
import { callText } from '../../render/phrases.js'
import { add, failingAt, letterCount, names, orders, stepOf, traceOf } from '../../trace/fixtures/jobs.js'

const numbers = RDD.parallelize([1, 2, 3, 4], 2)

const callsIn = (samples) => samples.map(({ records }) => records.map(({ calls }) => calls?.first.map(callText) ?? []))

const callsOf = (rdd, operator) => callsIn(stepOf(traceOf(RDD.collect(rdd)), operator).partitions)

describe('a record has the calls that made it', () => {
  test('in a fold, whose partial results the driver merges from the zero', () => {
    const trace = traceOf(RDD.fold(5, (a, b) => a + b)(numbers))
    expect(callsIn(stepOf(trace, 'fold').partitions)).toEqual([
      [['f(5, 1) = 6', 'f(6, 2) = 8']],
      [['f(5, 3) = 8', 'f(8, 4) = 12']]
    ])
    const { zero, merges, result } = trace.jobs[0].driver
    expect([zero, merges.first.map(callText), result]).toEqual(['5', ['f(5, 8) = 13', 'f(13, 12) = 25'], '25'])
  })

  test('on both sides of a shuffle', () => {
    const { shuffle, partitions } = stepOf(traceOf(RDD.collect(letterCount)), 'reduceByKey')
    expect(callsIn(shuffle.value.sides[0].outboxes)).toEqual([
      [['add(1, 1) = 2'], []],
      [[], [], []]
    ])
    expect(callsIn(partitions)).toEqual([[['add(1, 1) = 2']], [['add(2, 1) = 3'], []]])
  })

  const one = RDD.parallelize(
    [
      ['k', 2],
      ['k', 3]
    ],
    1
  )

  test.each([
    ['mapValues', RDD.mapValues((n) => -n), [['f(2) = -2'], ['f(3) = -3']]],
    ['filter', RDD.filter(([, n]) => n > 2), [['f(["k", 3]) = true']]],
    ['flatMapValues', RDD.flatMapValues((n) => (n > 2 ? [n, n] : [])), [['f(3) = [3, 3]'], ['f(3) = [3, 3]']]],
    ['mapPartitions', RDD.mapPartitions((as) => [[...as].length]), [['f(<the partition>) = [2]']]]
  ])('with the arguments that the function of %s really gets', (operator, step, expected) => {
    expect(callsOf(step(one), operator)).toEqual([expected])
  })

  test.each([
    [
      'aggregateByKey',
      RDD.aggregateByKey([], (all, n) => (all.push(n), all), add),
      ['seq([], 2) = [2]', 'seq([2], 3) = [2, 3]']
    ],
    ['concatByKey', RDD.concatByKey(N.SemigroupProduct), ['concat(2, 3) = 6']],
    [
      'foldMapByKey',
      RDD.foldMapByKey(N.MonoidSum)((n) => -n),
      ['f(2) = -2', 'concat(0, -2) = -2', 'f(3) = -3', 'concat(-2, -3) = -5']
    ]
  ])('as they were before the call, in %s', (operator, step, expected) => {
    const { shuffle } = stepOf(traceOf(RDD.collect(step(one))), operator)
    expect(callsIn(shuffle.value.sides[0].outboxes)).toEqual([[expected]])
  })

  test('and counts those that it does not keep', () => {
    const trace = traceOf(pipe(RDD.range(0, 500, { partitions: 1 }), RDD.fold(0, add)), { recordsPerPartition: 2 })
    const { calls, partitions } = stepOf(trace, 'fold')
    for (const { count, first } of [calls, partitions[0].records[0].calls])
      expect([count, first.length]).toEqual([500, 2])
  })

  test('and a step has the call that threw', () => {
    const { calls } = stepOf(traceOf(pipe(numbers, failingAt(2), RDD.count)), 'map')
    expect(calls.first.map(callText)).toEqual(['f(1) = 1', 'f(2) threw'])
  })
})

describe('a step has its code', () => {
  const codeOf = (rdd, operator) =>
    stepOf(traceOf(RDD.collect(rdd), { fileSystem: FileSystem.memory({ 'a.csv': 'n\nx' }) }), operator).code

  test('with its arguments as they were before a function changed them', () => {
    const doubled = RDD.map((row) => ((row.n *= 2), row))(RDD.parallelize([{ n: 3 }]))
    expect(codeOf(doubled, 'parallelize').arguments).toEqual(['[{n: 3}]'])
  })

  test('with functions, options and its place', () => {
    expect(codeOf(letterCount, 'reduceByKey')).toEqual({
      arguments: ['add'],
      functions: [{ name: 'add', source: '(a, b) => a + b' }],
      location: {
        file: expect.stringMatching(/fixtures.jobs\.ts$/),
        line: expect.any(Number),
        column: expect.any(Number)
      }
    })
    expect(codeOf(RDD.join(names, { partitions: 3 })(orders), 'join').arguments).toEqual([
      '<the RDD from parallelize>',
      '{partitions: 3}'
    ])
    expect(codeOf(RDD.csvFile('a.csv', t.type({ n: t.string })), 'csvFile').arguments).toEqual([
      '"a.csv"',
      '<the codec "{ n: string }">'
    ])
  })

  test('but not the environment of a command', () => {
    const trace = traceOf(
      pipe(RDD.of('a'), RDD.pipe([process.execPath, '-e', '0'], { env: { TOKEN: 'hunter2' } }), RDD.collect)
    )
    expect(stepOf(trace, 'pipe').code.arguments[1]).toBe('{env: "…"}')
    expect(JSON.stringify(trace)).not.toContain('hunter2')
  })

  test('and every operator has a sentence', () => {
    const withoutStep = /^(get[A-Z]|[A-Z]|bindTo$|let$|apS$|flap$|as$|alt|zero$|toLocalIterator$|unpersist$)/
    const operators = Object.keys(RDD).filter((name) => typeof RDD[name] === 'function' && !withoutStep.test(name))
    expect(operators.filter((name) => meaningOf(name) === undefined)).toEqual([])
  })
})

describe('the text', () => {
  const textOf = (action) => Trace.toText(traceOf(action)).replace(/^ *> at .*\n/gm, '')

  test('of a fold has the function, the calls and the driver', () => {
    expect(textOf(RDD.fold(5, add)(numbers)).split('    #2 ')[1]).toBe(`fold: 2 records in 2 partitions
      Each partition folds its records from the zero, and the driver folds those results from the
      zero.
      > fold(5, add)
      > add = (a, b) => a + b
      calls
      p0 │ 2 │ add(5, 1) = 6  add(6, 2) = 8
      p1 │ 2 │ add(5, 3) = 8  add(8, 4) = 12
      result
      p0 │ 1 │ 8
      p1 │ 1 │ 12
  Driver
    zero 5
    merge add(5, 8) = 13
    merge add(13, 12) = 25
    result 25

Result: 25`)
  })

  test('of a sort has its sample and its bounds', () => {
    const text = textOf(
      pipe(
        numbers,
        RDD.sortBy((n) => -n, N.Ord),
        RDD.collect
      )
    )
    expect(text).toMatch(/a sample of 4 of 4 keys[^]*p0 │ 2 │ -1 {2}-2 {2}\(of 2 keys\)[^]*bounds cut after -3\n/)
    expect(text).toMatch(/sent 4 records by key range \(cut after -3\); 4 changed partition/)
    expect(text).not.toContain('seen')
  })

  test('of a result map has its entries', () => {
    expect(textOf(RDD.countByValue(RDD.parallelize([[1], [1], [2]], 1)))).toMatch(
      /Result: Map \{\[1\] => 2, \[2\] => 1\}$/
    )
  })

  const countdown = (n) =>
    n === 0
      ? Action.of(0)
      : pipe(
          RDD.of(n),
          RDD.sum,
          Action.flatMap(() => RDD.count(RDD.of(n))),
          Action.flatMap(() => countdown(n - 1))
        )

  test('of a loop over jobs has its first and its last round', () => {
    expect(textOf(countdown(6)).match(/^(Job|…).*/gm)).toEqual([
      'Job 1: sum, round 1 of 6',
      'Job 2: count, round 1 of 6',
      '… rounds 2 to 5 of 6 repeat these jobs (Trace.toFullText prints them)',
      'Job 11: sum, round 6 of 6',
      'Job 12: count, round 6 of 6'
    ])
    expect(Trace.toFullText(traceOf(countdown(6))).match(/^Job/gm)).toHaveLength(12)
  })

  test('of a loop over steps also has the one that failed', () => {
    const stepped = (rdd) =>
      pipe(
        rdd,
        RDD.map((n) => n + 1),
        failingAt(3)
      )
    const rdd = Array.from({ length: 6 }).reduce(stepped, RDD.of(0))
    expect(
      textOf(RDD.collect(rdd))
        .match(/^ +(#\d+|…)/gm)
        .map((line) => line.trim())
    ).toEqual(['#1', '#2', '#3', '…', '#7', '#12', '#13'])
  })

  test('of a trace without the newer fields still prints', () => {
    const newer = ['code', 'calls', 'driver', 'impurities', 'sampled']
    const old = JSON.parse(
      JSON.stringify(traceOf(RDD.collect(letterCount)), (key, value) => (newer.includes(key) ? undefined : value))
    )
    for (const render of [Trace.toText, Trace.toHtml, Trace.toMermaid]) expect(render(old)).toContain('reduceByKey')
  })
})

describe('evaluation', () => {
  const order = (run) => {
    const calls = []
    const noisy = (name) => (a) => (calls.push(`${name} ${a}`), a)
    const rdd = pipe(
      numbers,
      RDD.map(noisy('f')),
      RDD.keyBy(noisy('g')),
      RDD.groupByKey(),
      RDD.map(noisy('h')),
      RDD.map(noisy('i'))
    )
    run(RDD.take(1)(rdd))()
    return calls
  }

  test("'strict' calls functions in the order of Strict, and 'lazy' in that of Lazy", () => {
    expect(order(Strict.run)).not.toEqual(order(Lazy.run))
    expect(order(Tracing.runWith({ evaluation: 'strict' }))).toEqual(order(Strict.run))
    expect(order(Tracing.run)).toEqual(order(Lazy.run))
  })

  test("'strict' records the same steps", () => {
    const textOf = (evaluation) => Trace.toMermaid(traceOf(RDD.collect(letterCount), { evaluation }))
    expect(textOf('strict')).toBe(textOf('lazy'))
  })

  test('has no third value', () => {
    expect(Tracing.runWith({ evaluation: 'eager' })(RDD.count(numbers))().result.left.message).toContain(
      "'lazy' or 'strict'"
    )
  })
})
