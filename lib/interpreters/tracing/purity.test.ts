import { pipe } from 'fp-ts/lib/function.js'
import { List } from 'immutable'
import { Action, RDD, Trace } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { traceOf } from '../../trace/fixtures/jobs.js'

const impurities = (action) =>
  Trace.advice(traceOf(action)).flatMap(({ _tag, operator }) => (operator === undefined ? [] : `${_tag} ${operator}`))

const twice = (rdd) => Action.sequenceArray([RDD.collect(rdd), RDD.collect(rdd)])

const boxes = () =>
  RDD.parallelize(
    [3, 1, 2, 4].map((n) => ({ n, tags: new Set() })),
    2
  )

const keyed = () => RDD.keyBy(() => 'k')(boxes())

const passOn = RDD.map((a) => a)

describe('a mutation is blamed on its operator alone', () => {
  test.each([
    ['map', () => RDD.map((box) => ++box.n)(boxes())],
    ['filter', () => RDD.filter((box) => box.tags.add('seen'))(boxes())],
    ['mapValues', () => RDD.mapValues((box) => delete box.n)(keyed())],
    ['reduceByKey', () => RDD.reduceByKey((a, b) => ((a.n += b.n), a))(keyed())],
    [
      'mapValues',
      () =>
        pipe(
          keyed(),
          RDD.groupByKey(),
          RDD.mapValues((all) => all.sort((a, b) => a.n - b.n))
        )
    ],
    ['mapPartitions', () => RDD.mapPartitions((all) => [...all].map((box) => box.n++))(boxes())]
  ])('%s', (operator, rdd) => {
    expect(impurities(twice(passOn(rdd())))).toEqual([`Mutation ${operator}`])
  })

  test('with the record and the cure', () => {
    const [{ message }] = Trace.advice(traceOf(RDD.foreach((box) => void box.n++)(boxes())))
    expect(message).toMatch(/foreach \(#2\) changed a record that it was given, to \{n: 4, .*Return a new value/)
  })
})

describe('another answer on a second pass is blamed on its operator alone', () => {
  const numbers = RDD.range(0, 4, { partitions: 1 })
  const counter = () => {
    let calls = 0
    return () => calls++
  }

  test.each([
    ['map', (next) => RDD.map(next)(numbers)],
    ['filter', (next) => RDD.filter(() => next() < 6)(numbers)],
    ['filter', (next) => RDD.filter(() => next() >= 4)(numbers)],
    ['mapPartitions', (next) => RDD.mapPartitions(() => [next()])(numbers)],
    ['generate', (next) => RDD.generate(1, () => [{ at: new Date(next()) }])]
  ])('%s', (operator, rdd) => {
    expect(impurities(twice(passOn(rdd(counter()))))).toEqual([`Nondeterminism ${operator}`])
  })

  test('but no function is called just to find out', () => {
    const next = counter()
    expect(impurities(RDD.collect(RDD.map(next)(numbers)))).toEqual([])
    expect(next()).toBe(4)
  })

  test('and a change past the records that are checked blames nothing that reads them', () => {
    const next = counter()
    const late = pipe(
      RDD.range(0, 10_005, { partitions: 1 }),
      RDD.map((n) => (n < 10_002 ? 0 : next())),
      RDD.fold(0, (a, b) => a + b)
    )
    expect(impurities(Action.sequenceArray([late, late]))).toEqual([])
  })
})

test.each([
  [
    'an accumulator that is changed',
    () =>
      RDD.aggregateByKey(
        [],
        (all, box) => (all.push(box), all),
        (a, b) => (a.push(...b), a)
      )(keyed())
  ],
  [
    'the value of mapWith that is changed',
    () =>
      RDD.mapWith(
        () => ({ n: 0 }),
        (_, state) => state.n++
      )(boxes())
  ],
  ['a record that caches its hash', () => RDD.map((list) => list.hashCode())(RDD.of(List([1, 2])))],
  [
    'a source that reuses one object',
    () =>
      passOn(
        RDD.generate(1, function* () {
          for (const box = { n: 0 }; box.n < 3; box.n++) yield box
        })
      )
  ]
])('%s is pure enough', (_, make) => {
  const rdd = make()
  expect(impurities(Action.sequenceArray([RDD.take(1)(rdd), twice(rdd)]))).toEqual([])
})
