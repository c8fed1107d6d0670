/** The queries in rdd-ts, as a user would write them. Each ends in numbers that stand for its result. */
import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import * as O from 'fp-ts/lib/Option.js'
import * as Ord from 'fp-ts/lib/Ord.js'
import * as S from 'fp-ts/lib/string.js'
import * as t from 'io-ts'
import { Action, Aggregator, RDD } from 'rdd-ts'
import { including, nothing, together } from '../workload.js'
import { type Inputs, SESSION_GAP_MS } from './inputs.js'

type Query = (inputs: Inputs) => Action.Action<ReadonlyArray<number>>

const orZero = O.getOrElse(() => 0)

const priced = {
  l_quantity: t.number,
  l_extendedprice: t.number,
  l_discount: t.number,
  l_tax: t.number,
  l_returnflag: t.string,
  l_linestatus: t.string
}

type Priced = t.TypeOf<t.TypeC<typeof priced>>

const sumOf = (f: (item: Priced) => number): Aggregator.Aggregator<Priced, number> =>
  pipe(Aggregator.sum, Aggregator.contramap(f))

const meanOf = (f: (item: Priced) => number): Aggregator.Aggregator<Priced, number> =>
  pipe(Aggregator.mean, Aggregator.contramap(f), Aggregator.map(orZero))

export const pricingSummary = (shipped: RDD.RDD<Priced>): Action.Action<ReadonlyArray<number>> =>
  pipe(
    shipped,
    RDD.keyBy((item) => [item.l_returnflag, item.l_linestatus] as const),
    RDD.aggregateByKeyWith(
      Aggregator.struct({
        quantity: sumOf((item) => item.l_quantity),
        price: sumOf((item) => item.l_extendedprice),
        discounted: sumOf((item) => item.l_extendedprice * (1 - item.l_discount)),
        charge: sumOf((item) => item.l_extendedprice * (1 - item.l_discount) * (1 + item.l_tax)),
        meanQuantity: meanOf((item) => item.l_quantity),
        meanPrice: meanOf((item) => item.l_extendedprice),
        meanDiscount: meanOf((item) => item.l_discount),
        count: Aggregator.count
      })
    ),
    RDD.collect,
    Action.map((rows) =>
      rows.toSorted(([a], [b]) => Ord.tuple(S.Ord, S.Ord).compare(a, b)).flatMap(([, sums]) => Object.values(sums))
    )
  )

const q1: Query = ({ tpch }) =>
  pipe(
    RDD.csvFile(`${tpch}/lineitem.csv`, t.type({ ...priced, l_shipdate: t.string })),
    RDD.filter((item) => item.l_shipdate <= '1998-09-02'),
    pricingSummary
  )

const q1Parquet: Query = ({ parquet }) =>
  pipe(
    RDD.parquetFile(`${parquet}/lineitem.parquet`, t.type({ ...priced, l_shipdate: t.string })),
    RDD.filter((item) => item.l_shipdate <= '1998-09-02'),
    pricingSummary
  )

const Order = t.type({
  o_orderkey: t.number,
  o_custkey: t.number,
  o_orderstatus: t.string,
  o_totalprice: t.number,
  o_orderdate: t.string,
  o_orderpriority: t.string,
  o_clerk: t.string,
  o_shippriority: t.number,
  o_comment: t.string
})

const q3: Query = ({ tpch }) => {
  const customers = pipe(
    RDD.csvFile(`${tpch}/customer.csv`, t.type({ c_custkey: t.number, c_mktsegment: t.string })),
    RDD.filter((customer) => customer.c_mktsegment === 'BUILDING'),
    RDD.keyBy((customer) => customer.c_custkey)
  )
  const { o_orderkey, o_custkey, o_orderdate, o_shippriority } = Order.props
  const orders = pipe(
    RDD.csvFile(`${tpch}/orders.csv`, t.type({ o_orderkey, o_custkey, o_orderdate, o_shippriority })),
    RDD.filter((order) => order.o_orderdate < '1995-03-15'),
    RDD.keyBy((order) => order.o_custkey),
    RDD.join(customers),
    RDD.mapToPair(([, [order]]) => [order.o_orderkey, order])
  )
  const Item = t.type({ l_orderkey: t.number, l_extendedprice: t.number, l_discount: t.number, l_shipdate: t.string })
  return pipe(
    RDD.csvFile(`${tpch}/lineitem.csv`, Item),
    RDD.filter((item) => item.l_shipdate > '1995-03-15'),
    RDD.mapToPair((item) => [item.l_orderkey, item.l_extendedprice * (1 - item.l_discount)]),
    RDD.join(orders),
    RDD.mapToPair(([key, [revenue, order]]) => [[key, order.o_orderdate, order.o_shippriority] as const, revenue]),
    RDD.reduceByKey((a, b) => a + b),
    RDD.map(([[key, date], revenue]) => [revenue, date, key] as const),
    RDD.takeOrdered(10, Ord.tuple(Ord.reverse(N.Ord), S.Ord, N.Ord)),
    Action.map((rows) => rows.flatMap(([revenue, , key]) => [key, revenue]))
  )
}

const byStation = <A>(rows: ReadonlyArray<RDD.Pair<string, A>>): ReadonlyArray<A> =>
  rows.toSorted(([a], [b]) => S.Ord.compare(a, b)).map(([, a]) => a)

const rowsText: Query = ({ measurements }) =>
  pipe(
    RDD.textFile(measurements),
    RDD.mapToPair((line) => {
      const at = line.indexOf(';')
      return [line.slice(0, at), Number(line.slice(at + 1))]
    }),
    RDD.aggregateByKey(
      { min: Infinity, max: -Infinity, sum: 0, count: 0 },
      (s, n) => {
        s.min = Math.min(s.min, n)
        s.max = Math.max(s.max, n)
        s.sum += n
        s.count++
        return s
      },
      (a, b) => ({
        min: Math.min(a.min, b.min),
        max: Math.max(a.max, b.max),
        sum: a.sum + b.sum,
        count: a.count + b.count
      })
    ),
    RDD.collect,
    Action.map((rows) => byStation(rows).flatMap(({ min, max, sum, count }) => [min, max, sum / count]))
  )

const rowsCsv: Query = ({ measurements }) =>
  pipe(
    RDD.csvFile(measurements, t.type({ station: t.string, temperature: t.number }), {
      delimiter: ';',
      columns: ['station', 'temperature']
    }),
    RDD.mapToPair(({ station, temperature }) => [station, temperature]),
    RDD.aggregateByKeyWith(
      Aggregator.struct({ min: Aggregator.min(N.Ord), max: Aggregator.max(N.Ord), mean: Aggregator.mean })
    ),
    RDD.collect,
    Action.map((rows) => byStation(rows).flatMap(({ min, max, mean }) => [min, max, mean].map(orZero)))
  )

const Event = t.type({
  user: t.type({ id: t.number, country: t.string }),
  time: t.number,
  type: t.string,
  page: t.type({ path: t.string, tags: t.array(t.string) })
})

const sessions: Query = ({ events }) =>
  pipe(
    RDD.jsonLinesFile(events, Event),
    RDD.groupBy((event) => event.user.id),
    RDD.map(([, own]) => {
      const times = own.map((event) => event.time).sort((a, b) => a - b)
      return times.filter((time, i) => i === 0 || time - times[i - 1] > SESSION_GAP_MS).length
    }),
    RDD.aggregate(nothing, including, together)
  )

const sortOrders: Query = ({ tpch, output }) =>
  pipe(
    RDD.csvFile(`${tpch}/orders.csv`, Order),
    RDD.sortBy((order) => [order.o_orderdate, order.o_orderkey] as const, Ord.tuple(S.Ord, N.Ord)),
    RDD.saveAsCsvFile(output, { overwrite: true }),
    Action.map(() => [])
  )

export const queries: Readonly<Record<string, Query>> = { q1, q1Parquet, q3, rowsText, rowsCsv, sessions, sortOrders }
