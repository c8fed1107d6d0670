/** Every job: a query on one format, at one size. */
import { join } from 'node:path'
import type { Format, Queries, Query } from './job.js'
import { cores } from './sql/cores.js'
import { engine } from './sql/engine.js'
import { files } from './sql/files.js'
import { h2o } from './sql/h2o.js'
import { keyed } from './sql/keyed.js'
import { skipping } from './sql/skipping.js'
import { tpch } from './sql/tpch.js'

/** A suite has its SQL in sql/SUITE.ts, and its plans in plans/SUITE.ts and plans/SUITE-by-hand.ts. */
const suites: Readonly<Record<string, Queries>> = { tpch, h2o, files, keyed, skipping, cores, engine }

export interface Job {
  /** Such as `q1.csv`. */
  readonly name: string
  readonly suite: string
  readonly queryName: string
  readonly query: Query
  readonly format: Format | undefined
  readonly scale: number
  readonly folder: string
}

export const jobsAt = (data: string, scale: number): ReadonlyArray<Job> =>
  Object.entries(suites).flatMap(([suite, queries]) =>
    Object.entries(queries).flatMap(([queryName, query]) =>
      (query.formats.length === 0 ? [undefined] : query.formats).map((format) => {
        const name = format === undefined ? queryName : `${queryName}.${format}`
        return { name, suite, queryName, query, format, scale, folder: join(data, `x${scale}`) }
      })
    )
  )

export const tablesOf = ({ query }: Job): ReadonlyArray<string> => {
  const tables: Array<string> = []
  query.sql((table) => (tables.push(table), table))
  return tables
}
