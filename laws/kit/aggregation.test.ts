import * as fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import * as S from 'fp-ts/lib/string.js'
import { Aggregator } from 'rdd-ts'
import { Set as ImmutableSet } from 'immutable'
import {
  aggregatorLaws,
  checkAggregate,
  checkAggregator,
  checkCombineByKey,
  checkMonoid,
  checkReduce,
  closeTo,
  monoidLaws,
  sameBag
} from 'rdd-ts/laws'
import { describe, expect, test } from 'vitest'
import { complaints } from '../fixtures/verdicts.js'

const integer = fc.integer()
const add = (a, b) => a + b
const subtract = (a, b) => a - b
const average = (a, b) => (a + b) / 2
const counting = (n) => n + 1
const distance = (a, b) => Math.abs(a - b)
const addAll = (set, more) => (more.forEach((a) => set.add(a)), set)
const sets = fc.array(fc.nat(9)).map((ns) => new Set(ns))
const float = fc.integer({ min: 0, max: 1000 }).map((n) => n / 10)
const quick = { runs: 25 }

class Tally {
  #count = 0
  add(n) {
    this.#count += n
    return this
  }
  get count() {
    return this.#count
  }
  clone() {
    return new Tally().add(this.#count)
  }
}
const tally = (options) =>
  checkAggregate(
    new Tally(),
    (t, n) => t.add(n),
    (a, b) => a.add(b.count),
    integer,
    options
  )

describe('passes', () => {
  test.each(
    Object.entries({
      'integer sum': () => checkReduce(add, integer, quick),
      max: () => checkReduce(Math.max, integer, quick),
      'set union': () => checkReduce((a, b) => new Set([...a, ...b]), sets, quick),
      'a sum from 0': () => checkAggregate(0, add, add, integer, quick),
      'counting with aggregate': () => checkAggregate(0, counting, add, fc.string(), quick),
      'elements that cannot be copied': () =>
        checkAggregate(
          0,
          (n, url) => n + url.href.length,
          add,
          fc.nat().map((n) => new URL(`file:///${n}`)),
          quick
        ),
      'a mutated Set': () => checkAggregate(new Set(), (set, a) => set.add(a), addAll, integer, quick),
      'an immutable Set': () =>
        checkAggregate(
          ImmutableSet(),
          (set, a) => set.add(a),
          (a, b) => a.union(b),
          integer,
          quick
        ),
      'a mean as a mutated sum and count': () =>
        checkAggregate(
          { sum: 0, count: 0 },
          (m, n) => ((m.sum += n), m.count++, m),
          (a, b) => ((a.sum += b.sum), (a.count += b.count), a),
          integer,
          quick
        ),
      'max from 5, which is neutral for every accumulator that a run reaches': () =>
        checkAggregate(5, Math.max, Math.max, integer, quick),
      'a sum of floats, within a tolerance': () =>
        checkReduce(add, float, { ...quick, eq: { equals: (a, b) => Math.abs(a - b) < 1e-9 } }),
      'concatenation, with commutativity waived': () =>
        checkAggregate('', add, add, fc.string(), { ...quick, commutative: false }),
      'private state, with an eq': () => tally({ ...quick, eq: { equals: (a, b) => a.count === b.count } })
    })
  )('%s', (_, check) => {
    expect(complaints(check())).toEqual([])
  })
})

test('the search ends on a recursive arbitrary', () => {
  expect(complaints(checkAggregate(0, counting, add, fc.jsonValue(), { runs: 100 }))).toEqual([])
})

test('a misspelt option, or what is no arbitrary, is refused', () => {
  expect(() => checkReduce(add, integer, { comutative: false })).toThrow('there is no option "comutative"')
  expect(() => checkAggregate(0, add, add, fc.nat)).toThrow('expected a fast-check arbitrary')
})

describe('catches', () => {
  test.each([1, 2, 3, 4, 5])('a sum of floats of all magnitudes, with seed %d', (seed) => {
    expect(checkReduce(add, fc.double(), { seed }).left.property).toBe('associativity')
    expect(checkAggregate(0, add, add, fc.double({ min: 0, max: 1 }), { seed }).left.property).toBe('associativity')
  })

  test.each([
    ['subtraction', 'associativity', () => checkReduce(subtract, integer)],
    ['subtraction, commutative or not', 'associativity', () => checkReduce(subtract, integer, { commutative: false })],
    ['an average of averages', 'associativity', () => checkReduce(average, integer)],
    ['a sum of floats', 'associativity', () => checkReduce(add, float)],
    ['concatenation', 'commutativity', () => checkReduce(add, fc.string())],
    ['a set union that mutates an element', 'no mutation', () => checkReduce(addAll, sets)],
    ['a mutated constant', 'no mutation', () => checkReduce((a, b) => ((a.n += b.n), a), fc.constantFrom({ n: 1 }))],
    ['a mutated list', 'no mutation', () => checkReduce((a, b) => (a.push(...b), a), fc.array(integer))],
    ['a zero of 5', 'neutral zero', () => checkAggregate(5, add, add, integer)],
    ['counting with fold', 'neutral zero', () => checkAggregate(0, counting, counting, integer)],
    ['subtraction in a fold', 'seq agreeing with comb', () => checkAggregate(0, subtract, subtract, integer)],
    ['a sum merged by max', 'seq agreeing with comb', () => checkAggregate(0, add, Math.max, fc.nat())],
    ['a comb that drops its right side', 'seq agreeing with comb', () => checkAggregate(0, add, (a) => a, integer)],
    [
      'a sum of squares with fold',
      'seq agreeing with comb',
      () =>
        checkAggregate(
          0,
          (a, n) => a + n * n,
          (a, n) => a + n * n,
          fc.nat(50)
        )
    ],
    ['a distance with fold', 'associativity', () => checkAggregate(0, distance, distance, fc.nat(50))],
    ['concatenation in a fold', 'commutativity', () => checkAggregate('', add, add, fc.string())],
    ['a function that throws', 'totality', () => checkReduce((a, b) => a / b, fc.constantFrom(1n, 0n))]
  ])('%s, by %s', (_, property, check) => {
    expect(check()).toMatchObject(E.left({ property, message: expect.stringContaining(`"${property}" is broken`) }))
  })
})

describe.each([1, 2, 3])('with seed %d, it catches a fault at', (seed) => {
  const bump = (counts, word, n = 1) => Object.assign(counts, { [word]: (counts[word] || 0) + n })
  const bumpAll = (a, b) => Object.keys(b).reduce((all, word) => bump(all, word, b[word]), a)
  const absent = -999
  const least = (a, b) => (a === absent ? b : b === absent || a < b ? a : b)
  const capped = (counts, key) => counts.set(key, Math.min(30, (counts.get(key) ?? 0) + 1))
  const added = (a, b) => [...b].reduce((all, [key, n]) => all.set(key, (all.get(key) ?? 0) + n), a)

  test.each(
    Object.entries({
      'a threshold in the code': [
        (o) =>
          checkCombineByKey(
            (n) => +(n >= 500),
            (c, n) => c + +(n > 500),
            add,
            fc.nat(),
            o
          ),
        /\[500\]|,500\]/
      ],
      'a word in the code': [
        (o) =>
          checkCombineByKey(
            () => 1,
            (c, level) => c + +(level !== 'DEBUG'),
            add,
            fc.string(),
            o
          ),
        /"DEBUG"/
      ],
      'a sentinel that is only the zero': [
        (o) => checkAggregate(absent, (a, n) => (a === absent ? n : Math.min(a, n)), least, integer, o),
        /-999/
      ],
      'two numbers as far from a third': [
        (o) => checkReduce((a, b) => (Math.abs(b - 1000) < Math.abs(a - 1000) ? b : a), integer, o),
        /999.*1001/
      ],
      'two cases of a letter': [
        (o) => checkReduce((a, b) => (b.toLowerCase() < a.toLowerCase() ? b : a), fc.string(), o),
        /commutativity/
      ],
      'an inherited name, among words of a pattern': [
        (o) => checkAggregate({}, (c, w) => bump(c, w), bumpAll, fc.stringMatching(/^[a-z]{1,12}$/), o),
        /"constructor"/
      ],
      'a hot key': [(o) => checkAggregate(new Map(), capped, added, fc.uuid(), o), /There are 3\d elements/]
    })
  )('%s', (_, [check, shown]) => {
    expect(complaints(check({ seed }))).toEqual([expect.stringMatching(shown)])
  })
})

describe('a counterexample', () => {
  test('is the smallest, and its message has both partitionings, both results and the seed', () => {
    expect(complaints(checkReduce(subtract, fc.nat(), { seed: 3 }))[0].split('\n  ')).toEqual([
      '"associativity" is broken (seed 3). f(f(a, b), c) has to equal f(a, f(b, c)).',
      'reduce over the partitions [[0,0,1]] gives -1',
      'reduce over the partitions [[0],[0,1]] gives 1'
    ])
  })

  test('is as small whichever seed finds it', () => {
    for (let seed = 1; seed <= 20; seed++) {
      const { input } = checkReduce((a, b) => (Math.min(a, b) < 0 ? a : Math.max(a, b)), integer, { seed }).left
      expect(Math.max(...input.left.flat().map(Math.abs)), `seed ${seed}`).toBeLessThan(10)
    }
  })

  test('has its parts as data', () => {
    const { input, left, right, seed } = checkAggregate(5, add, add, integer).left
    expect({ input, left, right, seed }).toEqual({
      input: { left: [[]], right: [[], []] },
      left: E.right(10),
      right: E.right(15),
      seed: 42
    })
  })

  test('shows the elements as they were before any mutation', () => {
    const { input } = checkReduce((a, b) => (a.push(...b), a), fc.constantFrom([1], [2])).left
    expect(input.left.flat().map((element) => element.length)).toEqual([1, 1])
  })
})

test('the zero is left as it was', () => {
  const zero = new Set()
  checkAggregate(zero, (set, a) => set.add(a), addAll, integer, { runs: 5 })
  expect(zero.size).toBe(0)
})

test('results that cannot be compared are an error, and no pass', () => {
  expect(() => tally({})).toThrow('cannot compare instances of Tally')
})

test('no runs is an error, and no pass', () => {
  expect(() => checkReduce(subtract, integer, { runs: 0 })).toThrow('runs has to be a whole number of 1 or more')
})

test('counts that are overwritten in a merge are caught, although the arbitrary never repeats a value', () => {
  const tally = (counts, key) => ({ ...counts, [key]: (counts[key] ?? 0) + 1 })
  expect(checkAggregate({}, tally, (a, b) => ({ ...a, ...b }), fc.uuid()).left.property).toBe('seq agreeing with comb')
})

describe('a difference in', () => {
  const concat = (a, b) => [...a, ...b]

  test('rounding alone names closeTo, and has readable numbers', () => {
    const { message, input } = checkReduce(add, fc.double({ min: 0, max: 100, noNaN: true })).left
    expect(message).toContain('differ only by rounding. If that does not matter, pass { eq: closeTo() }.')
    expect(input.left.flat().join(' ')).toMatch(/^(\d+(\.\d\d?)? ?){3,5}$/)
  })

  test('order alone names sameBag', () => {
    expect(checkReduce(concat, fc.array(integer), quick).left.message).toMatch(/only in order.*sameBag/)
    expect(complaints(checkReduce(concat, fc.array(integer), { ...quick, eq: sameBag }))).toEqual([])
  })

  test('rounding does not hide a fault that a later property finds', () => {
    const last = (a, b) => ({ sum: a.sum + b.sum, name: b.name })
    const { property, message } = checkReduce(last, fc.record({ sum: float, name: fc.string() })).left
    expect([property, message.includes('rounding')]).toEqual(['commutativity', false])
  })

  test('digits that cancel out passes under closeTo, unless its tolerance is 0', () => {
    const large = fc.double({ min: -1e15, max: 1e15, noNaN: true })
    expect(complaints(checkReduce(add, large, { eq: closeTo() }))).toEqual([])
    expect(checkReduce(add, large, { eq: closeTo(0) }).left.property).toBe('associativity')
  })
})

test('a fault that needs length shrinks to that length', () => {
  const first = (as) => as.slice(0, 100)
  const { input, message } = checkAggregate(
    [],
    (as, a) => first([...as, a]),
    (a, b) => first([...a, ...b]),
    integer,
    { eq: sameBag }
  ).left
  expect([input.left.flat().length, message]).toEqual([101, expect.stringContaining('There are 101 elements.')])
})

test('a mutating reduce is reported with its two results', () => {
  const { message } = checkReduce((a, b) => ((a.n += b.n), a), fc.constantFrom({ n: 1 })).left
  expect(message.split('\n  ').slice(1)).toEqual([
    'reduce over the partitions [[{"n":1},{"n":1}]] gives {"n":2}',
    'a second run over the same elements gives {"n":3}',
    'The element {"n":1} became {"n":2}.'
  ])
})

test('checkCombineByKey blames a create that disagrees with mergeValue', () => {
  expect(checkCombineByKey(() => 0, counting, add, integer).left.property).toBe('create agreeing with mergeValue')
  expect(
    complaints(checkCombineByKey(() => 1, counting, add, integer, { ...quick, model: (ns) => ns.length }))
  ).toEqual([])
})

test('a monoid need not commute, unless that is asked for', () => {
  expect(complaints(checkMonoid(S.Monoid, fc.string(), quick))).toEqual([])
  expect(checkMonoid(S.Monoid, fc.string(), { commutative: true }).left.property).toBe('commutativity')
  expect(checkAggregator(Aggregator.fromMonoid(S.Monoid), fc.string()).left.property).toBe('commutativity')
})

test('what is no function, monoid or aggregator is refused', () => {
  expect(() => checkReduce(S.Monoid, integer)).toThrow('f has to be a function')
  expect(() => checkMonoid(S.Semigroup, integer)).toThrow('expected a Monoid')
  expect(() => checkAggregator(S.Monoid, integer)).toThrow('expected an Aggregator')
})

describe('one test for each law', () => {
  const failing = (tests) => tests.flatMap(([name, run]) => (E.isLeft(E.tryCatch(run, String)) ? [name] : []))

  for (const [name, run] of monoidLaws(S.Monoid, fc.string(), quick)) test(`of a monoid: ${name}`, run)
  for (const [name, run] of aggregatorLaws(Aggregator.mean, integer, quick)) test(`of an aggregator: ${name}`, run)

  test('fails for the laws that are broken', () => {
    expect(failing(monoidLaws({ empty: 0, concat: subtract }, integer, quick))).toEqual([
      'left identity',
      'associativity'
    ])
    expect(failing(aggregatorLaws(Aggregator.fromMonoid(S.Monoid), fc.string(), quick))).toEqual(['commutativity'])
  })
})
