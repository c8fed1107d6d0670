/** The queries in DuckDB, on as many threads as Parallel has workers. It finds the types of columns by itself. */
import { DuckDBInstance } from '@duckdb/node-api'
import { availableParallelism } from 'node:os'
import { type Job, measure } from '../measure.js'
import { type Inputs, inputs, SESSION_GAP_MS } from '../queries/inputs.js'

const pricingSummary = (lineitem: string): string => `
  SELECT sum(l_quantity), sum(l_extendedprice), sum(l_extendedprice * (1 - l_discount)),
    sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)),
    avg(l_quantity), avg(l_extendedprice), avg(l_discount), count(*)
  FROM '${lineitem}' WHERE l_shipdate <= DATE '1998-09-02'
  GROUP BY l_returnflag, l_linestatus ORDER BY l_returnflag, l_linestatus`

const rowChallenge = ({ measurements }: Inputs): string => `
  SELECT min(temperature), max(temperature), avg(temperature)
  FROM read_csv('${measurements}', delim = ';', header = false, columns = { station: 'TEXT', temperature: 'DOUBLE' })
  GROUP BY station ORDER BY station`

const statements: Readonly<Record<string, (inputs: Inputs) => string>> = {
  q1: ({ tpch }) => pricingSummary(`${tpch}/lineitem.csv`),
  q1Parquet: ({ parquet }) => pricingSummary(`${parquet}/lineitem.parquet`),
  q3: ({ tpch }) => `
    SELECT l_orderkey, sum(l_extendedprice * (1 - l_discount)) AS revenue
    FROM '${tpch}/customer.csv', '${tpch}/orders.csv', '${tpch}/lineitem.csv'
    WHERE c_mktsegment = 'BUILDING' AND c_custkey = o_custkey AND l_orderkey = o_orderkey
      AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'
    GROUP BY l_orderkey, o_orderdate, o_shippriority ORDER BY revenue DESC, o_orderdate, l_orderkey LIMIT 10`,
  rowsText: rowChallenge,
  rowsCsv: rowChallenge,
  sessions: ({ events }) => `
    WITH gaps AS (
      SELECT e.user.id AS id, e.time - lag(e.time) OVER (PARTITION BY e.user.id ORDER BY e.time) AS gap
      FROM read_ndjson('${events}') e
    ), sessions AS (SELECT count(*) FILTER (gap IS NULL OR gap > ${SESSION_GAP_MS}) AS n FROM gaps GROUP BY id)
    SELECT count(*), sum(n), sum(n * n) FROM sessions`,
  sortOrders: ({ tpch, output }) =>
    `COPY (FROM '${tpch}/orders.csv' ORDER BY o_orderdate, o_orderkey) TO '${output}' (FORMAT csv)`
}

const job =
  (statement: (inputs: Inputs) => string): Job =>
  ({ scale }) =>
  async () => {
    const database = await DuckDBInstance.create(':memory:', { threads: String(availableParallelism()) })
    const connection = await database.connect()
    const rows = (await connection.runAndReadAll(statement(inputs(scale)))).getRowsJS()
    return rows.flat().map(Number)
  }

void measure(Object.fromEntries(Object.entries(statements).map(([name, statement]) => [name, job(statement)])))
