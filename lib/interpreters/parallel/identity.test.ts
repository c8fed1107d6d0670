import { pipe } from 'fp-ts/lib/function.js'
import { Key, RDD } from 'rdd-ts'
import { expect, test } from 'vitest'
import { runOnWarmThreads } from './fixtures/warm.js'

const shops = [{ id: 0 }, { id: 1 }]
const [open, ids, byValue] = [new Set(shops), new Set([0, 1]), Key.toMap(shops.map((shop) => [shop, true]))]
const made = RDD.map((n) => shops[n])(RDD.range(0, 2))

const outcome = async (rdd, predicate) => {
  const warnings = []
  const onWarning = (message) => warnings.push(message)
  const { right } = await runOnWarmThreads({ workers: 2, onWarning })(pipe(rdd, RDD.filter(predicate), RDD.count))()
  return { count: right, warnings }
}

test.each([
  ['a Set, after a cached shuffle', RDD.cache(RDD.repartition(2)(made)), (shop) => open.has(shop), 'open'],
  ['a callback', RDD.parallelize(shops), (shop) => shops.some((one) => one === shop), 'shops'],
  ['an array, after a shuffle', RDD.repartition(2)(made), (shop) => shops.includes(shop), 'shops'],
  ['a Set, for a collection', RDD.parallelize(shops), (shop) => open.has(shop), 'open']
])('a search by identity in %s gets a warning', async (_, rdd, predicate, name) =>
  expect((await outcome(rdd, predicate)).warnings).toEqual([
    expect.stringMatching(`^filter: .*searches .${name}.,.*Key.toMap`)
  ])
)

test.each([
  ['among objects that were not copied', made, (shop) => open.has(shop)],
  ['after a cache', RDD.cache(made), (shop) => open.has(shop)],
  ['by an id', RDD.cache(made), (shop) => ids.has(shop.id)],
  ['by value', RDD.cache(made), (shop) => byValue.has(shop)]
])('a search %s finds them, and gets none', async (_, rdd, predicate) =>
  expect(await outcome(rdd, predicate)).toEqual({ count: 2, warnings: [] })
)
