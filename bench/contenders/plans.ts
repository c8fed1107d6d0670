/** The jobs in rdd-ts. Each timed run builds its plan anew, so it pays for planning and for compiling its loops. */
import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import type { Ord } from 'fp-ts/lib/Ord.js'
import * as S from 'fp-ts/lib/string.js'
import { Action, RDD } from 'rdd-ts'
import { type Jobs, measure } from '../measure.js'
import { inputs } from '../queries/inputs.js'
import { queries } from '../queries/plans.js'
import * as W from '../workload.js'
import { Person } from './person.js'

type Plan = (load: W.Workload) => () => Action.Action<ReadonlyArray<number>>

const summary = RDD.aggregate(W.nothing, W.including, W.together)

const alone = Action.map((n: number) => [n])

const narrowChain = (numbers: RDD.RDD<number>): Action.Action<ReadonlyArray<number>> =>
  pipe(
    numbers,
    RDD.map((n) => n * 2),
    RDD.filter((n) => n % 3 === 0),
    RDD.map((n) => n + 1),
    RDD.fold(0, (a, b) => a + b),
    alone
  )

const sorting =
  <A>(make: (i: number) => A, ord: Ord<A>, rank?: (a: A) => number): Plan =>
  ({ unsorted }) =>
  () =>
    pipe(
      RDD.range(0, unsorted),
      RDD.map(make),
      RDD.sortBy((a): A => a, ord),
      RDD.mapPartitions((as) => [W.runOf(as, rank)]),
      RDD.collect,
      Action.map(W.joinedRuns)
    )

const wordCount = (path: string) => () =>
  pipe(
    RDD.textFile(path),
    RDD.flatMap((line) => line.split(' ')),
    RDD.filter((word) => word !== ''),
    RDD.mapToPair((word) => [word, 1]),
    RDD.reduceByKey((a, b) => a + b),
    RDD.values,
    summary
  )

const reducingIn =
  (partitions: number | undefined): Plan =>
  ({ pairs, keys }) =>
  () =>
    pipe(
      RDD.range(0, pairs, { partitions }),
      RDD.mapToPair((i) => [W.scrambled(i) % keys, i % 10]),
      RDD.reduceByKey((a, b) => a + b),
      RDD.values,
      summary
    )

const plans: Readonly<Record<string, Plan>> = {
  ...Object.fromEntries(
    Object.entries(queries).map(([name, query]): [string, Plan] => [name, (load) => () => query(inputs(load.scale))])
  ),
  manyPartitions: reducingIn(2000),
  fewPartitions: reducingIn(4),
  smallFiles: ({ files }) => wordCount(files.small),
  narrow:
    ({ numbers }) =>
    () =>
      narrowChain(RDD.range(0, numbers)),
  narrowArray: (load) => {
    const numbers = RDD.parallelize(W.indices(load.numbers))
    return () => narrowChain(numbers)
  },
  wordCount: ({ files }) => wordCount(files.text),
  reduceByKey: reducingIn(undefined),
  sparseKeys:
    ({ pairs, keys }) =>
    () =>
      pipe(
        RDD.range(0, pairs),
        RDD.mapToPair((i) => [W.scrambled(W.scrambled(i) % keys), i % 10]),
        RDD.reduceByKey((a, b) => a + b),
        RDD.values,
        summary
      ),
  tupleKeys: (load) => () =>
    pipe(
      RDD.range(0, load.pairs),
      RDD.mapToPair((i) => [W.cellOf(i, load), i % 10]),
      RDD.reduceByKey((a, b) => a + b),
      RDD.values,
      summary
    ),
  join: (load) => () =>
    pipe(
      RDD.range(0, load.orders),
      RDD.map((i) => W.orderRow(i, load)),
      RDD.join(pipe(RDD.range(0, load.customers), RDD.map(W.customerRow))),
      RDD.map(([, [amount, rate]]) => amount * rate),
      summary
    ),
  joinRows: (load) => {
    const orders = RDD.parallelize(W.indices(load.orders).map((i) => W.orderRow(i, load)))
    const customers = RDD.parallelize(W.indices(load.customers).map(W.customerRow))
    return () =>
      pipe(
        orders,
        RDD.join(customers),
        RDD.collect,
        Action.map((rows) => W.summaryOf(rows.map(([, [amount, rate]]) => amount * rate)))
      )
  },
  sort: sorting(W.scrambled, N.Ord),
  sortFractions: sorting(W.fraction, N.Ord),
  sortRecords: sorting(W.ticket, W.byPrice, ({ price }) => price),
  sortWords: sorting(W.word, S.Ord, W.wordRank),
  pageRank:
    ({ links, pages, iterations }) =>
    () => {
      const outgoing = pipe(
        RDD.range(0, links),
        RDD.mapToPair((i) => [i % pages, W.scrambled(i) % pages]),
        RDD.groupByKey(),
        RDD.cache
      )
      const next = (ranks: RDD.RDD<RDD.Pair<number, number>>): RDD.RDD<RDD.Pair<number, number>> =>
        pipe(
          outgoing,
          RDD.join(ranks),
          RDD.flatMapToPair(([, [targets, rank]]) => targets.map((target) => [target, rank / targets.length])),
          RDD.reduceByKey((a, b) => a + b),
          RDD.mapValues((sum) => 0.15 + 0.85 * sum)
        )
      return pipe(
        W.indices(iterations).reduce(
          next,
          pipe(
            outgoing,
            RDD.mapValues(() => 1)
          )
        ),
        RDD.values,
        summary
      )
    },
  lines:
    ({ files }) =>
    () =>
      pipe(RDD.textFile(files.text), RDD.count, alone),
  csv:
    ({ files }) =>
    () =>
      pipe(
        RDD.csvFile(files.csv, Person),
        RDD.map(({ age }) => age),
        RDD.sum,
        alone
      ),
  jsonLines:
    ({ files }) =>
    () =>
      pipe(
        RDD.jsonLinesFile(files.jsonl, Person),
        RDD.map(({ age }) => age),
        RDD.sum,
        alone
      ),
  cpuBound:
    ({ starts }) =>
    () =>
      pipe(RDD.range(1, starts), RDD.map(W.collatzSteps), summary),
  tiny: () => () =>
    pipe(
      RDD.range(0, 100),
      RDD.fold(0, (a, b) => a + b),
      alone
    ),
  sortLines:
    ({ files }) =>
    () =>
      pipe(
        RDD.textFile(files.csv),
        RDD.sortBy((line) => line, S.Ord),
        RDD.map((line) => line.length),
        summary
      ),
  groupLines:
    ({ files }) =>
    () =>
      pipe(
        RDD.textFile(files.csv),
        RDD.groupBy((line) => line.slice(0, 23)),
        RDD.flatMap(([, lines]) => lines),
        RDD.map((line) => line.length),
        summary
      )
}

/** Other plans, with other types of element and key, so that V8 cannot fit the engine to the measured job alone. */
const otherPlans = (): Action.Action<unknown> =>
  pipe(
    [(n: number) => n, (n: number) => n / 4, String, (n: number) => [n, 'x'], (n: number) => ({ n })],
    Action.traverseArray((keyOf: (n: number) => unknown) => {
      const pairs = pipe(
        RDD.range(0, 4000),
        RDD.flatMap((n) => [n, n % 500]),
        RDD.mapToPair((n) => [keyOf(n), keyOf(n + 1)])
      )
      return pipe(
        pairs,
        RDD.reduceByKey((first) => first),
        RDD.join(pairs),
        RDD.sortBy(String, S.Ord),
        RDD.filter(Boolean),
        RDD.count
      )
    })
  )

type Outcome<A> =
  { readonly _tag: 'Left'; readonly left: { readonly message: string } } | { readonly _tag: 'Right'; readonly right: A }

export const valueOf = <A>(outcome: Outcome<A>): A => {
  if (outcome._tag === 'Left') throw new Error(outcome.left.message)
  return outcome.right
}

export const measurePlans = (
  run: <A>(action: Action.Action<A>) => () => Outcome<A> | Promise<Outcome<A>>
): Promise<void> => {
  const jobs: Jobs = Object.fromEntries(
    Object.entries(plans).map(([name, plan]) => [
      name,
      (load: W.Workload) => {
        const build = plan(load)
        return async () => valueOf(await run(build())())
      }
    ])
  )
  return measure(jobs, async () => valueOf(await run(otherPlans())()))
}
