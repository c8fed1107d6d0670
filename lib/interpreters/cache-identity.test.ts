import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Action, Lazy, RDD } from 'rdd-ts'
import { describe, expect, onTestFinished, test } from 'vitest'
import { interpreters, uniform } from '../../test/interpreters.js'

class Shop {
  constructor(readonly id: number) {}
}

const shops = Array.from({ length: 10 }, (_, id) => (id % 2 === 0 ? { id } : new Shop(id)))
const some = shops.slice(0, 4)
const [open, names, [first, second]] = [new Set(some), new Map(some.map((shop) => [shop, 'open'])), shops]
const isIn = (collection, value) => collection.has(value)
const guard = {
  open,
  main: first,
  admits(shop) {
    return this.open.has(shop)
  }
}
const made = RDD.map((n) => ({ shop: shops[n % 10] }))(RDD.range(0, 100, { partitions: 3 }))

const spilling = uniform('Lazy that spills', (options) => Lazy.runWith({ ...options, memoryLimit: 1000 }))

describe.each([...interpreters, spilling])('on $name a cache does not hide', ({ run }) => {
  const outcome = async (action) => {
    const warnings = []
    return { value: await run(action, { onWarning: (message) => warnings.push(message) }), warnings }
  }

  test.each([
    ['an element of a Set', ({ shop }) => open.has(shop), 40],
    ['a key of a Map', ({ shop }) => names.get(shop) === 'open', 40],
    ['an element of an array', ({ shop }) => some.includes(shop), 40],
    ['what a callback compares', ({ shop }) => some.some((one) => one === shop), 40],
    ['what a helper looks up', ({ shop }) => isIn(open, shop), 40],
    ['what a method looks up', ({ shop }) => guard.admits(shop), 40],
    ['an operand of ===', ({ shop }) => shop === first, 10],
    ['an instance that is an operand of !==', ({ shop }) => shop !== second, 90],
    ['a member under a computed name', ({ shop }) => shop === shops[shop.id % 2], 20],
    ['what a method gives', ({ shop }) => shop === some.at(0), 10],
    ['an element of a new array', ({ shop }) => [first].includes(shop), 10],
    ['an element of a new Set', ({ shop }) => new Set(some).has(shop), 40],
    [
      'what a loop compares',
      ({ shop }) => {
        for (const one of some) if (one === shop) return true
        return false
      },
      40
    ],
    [
      'a member that is taken out',
      ({ shop }) => {
        const { main } = guard
        return main === shop
      },
      10
    ],
    ['an argument of Object.is', ({ shop }) => Object.is(shop, first), 10]
  ])('%s', async (_, predicate, count) =>
    expect(await outcome(pipe(made, RDD.cache, RDD.filter(predicate), RDD.count))).toEqual({
      value: count,
      warnings: []
    })
  )

  const many = Array.from({ length: 100 }, (_, id) => ({ id }))
  const [wanted, byId, byName] = [new Set(many.slice(60)), new Map(many.entries()), { ...many }]

  test.each([
    ['a long array', (n) => many[n]],
    ['a Map', (n) => byId.get(n)],
    ['a record', (n) => byName[n]]
  ])('an object that was looked up in %s', async (_, lookUp) => {
    const found = pipe(
      RDD.range(0, 100),
      RDD.map(lookUp),
      RDD.cache,
      RDD.filter((one) => wanted.has(one))
    )
    expect(await run(RDD.count(found))).toBe(40)
  })

  test('an object that an earlier job has stored, behind a second cache and before a shuffle', async () => {
    const cached = pipe(
      made,
      RDD.persist('DISK_ONLY'),
      RDD.map(({ shop }) => shop),
      RDD.cache
    )
    const counts = pipe(
      cached,
      RDD.mapToPair((shop) => [open.has(shop), 1]),
      RDD.reduceByKey((a, b) => a + b, { partitions: 1 }),
      RDD.collect
    )
    const expected = [
      [true, 40],
      [false, 60]
    ]
    expect(await run(Action.sequenceArray([RDD.count(cached), counts, counts]))).toEqual([100, expected, expected])
  })

  test('the objects that a codec has looked up for 60,000 rows', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'identity-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    const path = join(folder, 'rows.csv')
    writeFileSync(path, `at\n${Array.from({ length: 60_000 }, (_, i) => i % 1000).join('\n')}\n`)
    const shared = Array.from({ length: 1000 }, (_, id) => ({ id }))
    const known = new Set(shared)
    const Shared = new t.Type(
      'Shared',
      (a) => known.has(a),
      (cell) => t.success(shared[Number(cell)]),
      String
    )
    const found = RDD.filter((row) => known.has(row.at))(RDD.cache(RDD.csvFile(path, t.type({ at: Shared }))))
    expect(await outcome(RDD.count(found))).toEqual({ value: 60_000, warnings: [] })
  })

  test.each([
    ['objects that it cannot hold', (others) => (row) => !others.includes(row)],
    ['its objects by an id', () => (row) => shops[row.shop.id].id >= 0 && shops !== undefined]
  ])('but still serves a function that searches %s', async (_, predicateFor) => {
    const cached = RDD.cache(RDD.map((row) => ({ ...row, drawn: Math.random() }))(made))
    const drawn = (rdd) => RDD.collect(RDD.map((row) => row.drawn)(rdd))
    const filtered = RDD.filter(predicateFor([{ id: -1 }]))(cached)
    const { value } = await outcome(Action.sequenceArray([drawn(cached), drawn(filtered)]))
    expect(value[1]).toEqual(value[0])
  })
})

test('Lazy warns of a search by identity after a shuffle only if it has spilled', () => {
  const found = pipe(
    made,
    RDD.repartition(2),
    RDD.filter(({ shop }) => open.has(shop)),
    RDD.count
  )
  const outcome = (memoryLimit) => {
    const warnings = []
    return [Lazy.runWith({ memoryLimit, onWarning: (message) => warnings.push(message) })(found)().right, warnings]
  }
  expect(outcome(Infinity)).toEqual([40, []])
  expect(outcome(1000)[1]).toEqual([expect.stringMatching(/^filter: .*searches .open.,.*spilled to disk/)])
})

test.each([interpreters.at(-1), spilling])(
  'on $name a cache after an effect is computed once, with a warning',
  async ({ run }) => {
    const FAILED = { failed: true }
    const drawn = RDD.map((n) => (n < 0 ? FAILED : { id: Math.random() }))(RDD.range(0, 200))
    const kept = RDD.collect(RDD.filter((result) => result !== FAILED)(RDD.cache(drawn)))
    const warnings = []
    const [once, again] = await run(Action.sequenceArray([kept, kept]), {
      onWarning: (message) => warnings.push(message)
    })
    expect(again).toEqual(once)
    expect(warnings).toEqual([expect.stringMatching(/^filter: .*FAILED.*identity/)])
  }
)

test('a change to an object that was looked up is an effect, and is made once', () => {
  const counters = Array.from({ length: 100 }, () => ({ calls: 0 }))
  const wanted = new Set(counters)
  const counted = RDD.map((n) => (counters[n].calls++, counters[n]))(RDD.range(0, 100))
  const found = pipe(
    counted,
    RDD.persist('DISK_ONLY'),
    RDD.filter((one) => wanted.has(one)),
    RDD.count
  )
  const warnings = []
  Lazy.runWith({ onWarning: (message) => warnings.push(message) })(found)()
  expect(counters).toEqual(Array(100).fill({ calls: 1 }))
  expect(warnings).toEqual([expect.stringMatching(/wanted.*identity/)])
})

test.each([interpreters.at(-1), spilling])(
  'on $name a later cache of the same records is not computed again',
  async ({ run }) => {
    const cached = RDD.cache(made)
    const drawn = RDD.cache(RDD.map(() => Math.random())(cached))
    const beside = pipe(
      cached,
      RDD.filter(({ shop }) => shop === first),
      RDD.map(() => -1),
      RDD.union(drawn)
    )
    const warnings = []
    const both = Action.sequenceArray([RDD.collect(drawn), RDD.collect(beside)])
    const [once, again] = await run(both, { onWarning: (message) => warnings.push(message) })
    expect(again.filter((n) => n >= 0)).toEqual(once)
    expect(warnings).toEqual([expect.stringMatching(/first.*identity/)])
  }
)
