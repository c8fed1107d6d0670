import * as fc from 'fast-check'
import { flow, pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as t from 'io-ts'
import { Aggregator, Partitioner, RDD } from 'rdd-ts'
import * as L from 'rdd-ts/laws'
import { expectTypeOf } from 'vitest'

const Sale = t.type({ shop: t.string, units: t.number })
const pair = fc.tuple(fc.string(), fc.nat())

expectTypeOf(L.arbitraryOf(Sale)).toEqualTypeOf<fc.Arbitrary<{ shop: string; units: number }>>()

// The arbitrary or the codec types the functions, and the kit's Eqs leave the result's type alone.
L.assertHolds(L.checkReduce((a, b) => a + b, fc.double(), { eq: L.closeTo(), model: (ns) => ns[0] }))
L.assertHolds(
  L.checkAggregate(
    0,
    (sum, sale) => sum + sale.units,
    (a, b) => a + b,
    Sale,
    { eq: L.closeTo() }
  )
)
L.assertHolds(
  L.checkCombineByKey(
    (n: number) => [n],
    (ns, n) => [...ns, n],
    (a, b) => [...a, ...b],
    fc.nat(),
    { eq: L.sameBag }
  )
)
L.assertHolds(L.checkAggregator(Aggregator.count, Sale, { model: (sales) => sales.length }))
L.assertHolds(L.checkMonoid(N.MonoidSum, fc.nat()))
L.assertHolds(L.checkOrd(N.Ord, t.Int))
L.assertHolds(L.checkKey((sale) => sale.shop, Sale))
L.assertHolds(L.checkPartitioner(Partitioner.hash(2), Sale))
L.assertHolds(
  L.checkJob(
    (sales) =>
      pipe(
        sales,
        RDD.map((sale) => sale.units),
        RDD.sum
      ),
    Sale,
    { model: (sales) => sales.length }
  )
)
L.assertHolds(L.checkJob(RDD.countByValue, pair, { eq: L.sameBag }))
L.assertHolds(
  L.checkJob(
    flow(
      RDD.map((n: number) => n + 1),
      RDD.collect
    ),
    fc.nat()
  )
)
L.assertHolds(
  L.checkJob((as, bs) => pipe(as, RDD.join(bs), RDD.count), [pair, pair], { model: (as, bs) => as[0][1] + bs.length })
)
L.assertHolds(L.checkEquivalent(RDD.count, (ns) => RDD.sum(ns), fc.nat()))
L.assertHolds(
  L.checkEquivalent(
    (as, bs) => RDD.count(RDD.union(bs)(as)),
    (_, ns) => RDD.sum(ns),
    [pair, fc.nat()]
  )
)

// @ts-expect-error the job needs numbers
L.checkJob(RDD.sum, fc.string())
// @ts-expect-error the model gives another type
L.checkJob(RDD.count, fc.nat(), { model: (ns) => ns.join() })
