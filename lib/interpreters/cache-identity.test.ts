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
    ['an argument of Object.is', ({ shop }) => Object.is(shop, first), 10]
  ])('%s', async (_, predicate, count) =>
    expect(await outcome(pipe(made, RDD.cache, RDD.filter(predicate), RDD.count))).toEqual({
      value: count,
      warnings: []
    })
  )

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
