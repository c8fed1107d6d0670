/** Jobs that read no file, each of a kind that one short cut of the engine serves. */
import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as Ord from 'fp-ts/lib/Ord.js'
import { Action, RDD } from 'rdd-ts'
import type { Rows } from '../job.js'
import { add, type Plans, summary } from './plan.js'

/** Each integer below 2^22 at most once, in no order. */
const scrambled = (count: number): RDD.RDD<number> =>
  pipe(
    RDD.range(0, count),
    RDD.map((i) => (i * 2_654_435) % 4_194_304)
  )

/** Stands for an order: it is all but sure to change when elements trade places. */
const ranked = (sorted: RDD.RDD<number>): Action.Action<Rows> =>
  pipe(
    sorted,
    RDD.zipWithIndex,
    summary(([n, rank]) => (n + rank) % 100)
  )

const byRemainder = Ord.fromCompare<number>((a, b) => N.Ord.compare(a % 1009, b % 1009) || N.Ord.compare(a, b))

const round = (modulus: number): Action.Action<number> =>
  pipe(
    RDD.range(0, 5_000_000),
    RDD.keyBy((n) => n % modulus),
    RDD.mapValues((n) => n % 7),
    RDD.values,
    RDD.fold(0, add)
  )

export const plans: Plans = {
  sortNumbers: () =>
    pipe(
      scrambled(4_000_000),
      RDD.sortBy((n: number) => n, N.Ord),
      ranked
    ),
  sortComputed: () =>
    pipe(
      scrambled(2_000_000),
      RDD.sortBy((n: number) => n, byRemainder),
      ranked
    ),
  rounds: () =>
    pipe(
      Array.from({ length: 20 }, (_, i) => round(i + 2)),
      Action.sequenceArray,
      Action.map((sums) => [[sums.reduce(add)]])
    ),
  unions: () =>
    pipe(
      Array.from({ length: 5000 }, (_, i) => RDD.range(1000 * i, 1000 * (i + 1), { partitions: 1 })),
      (all) => all.reduce((sofar, next) => pipe(sofar, RDD.union(next))),
      summary((n) => n % 100)
    ),
  take: () =>
    pipe(
      RDD.range(0, 50_000_000, { partitions: 1 }),
      RDD.filter((n) => n % 7 === 3),
      RDD.take(10),
      Action.map((first) => first.map((n) => [n]))
    )
}
