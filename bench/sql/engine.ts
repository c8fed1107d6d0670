/** Jobs that read no file, each of a kind that one short cut of the engine serves. */
import type { Queries, Query } from '../job.js'

const query = (sql: string): Query => ({ formats: [], duckDbOnly: true, sql: () => sql })

const ranked = (count: number, order: string): Query =>
  query(`
    SELECT count(*), sum(((n + rank) % 100) ** 2) FROM (
      SELECT n, row_number() OVER (ORDER BY ${order}) - 1 AS rank
      FROM (SELECT i * 2654435 % 4194304 AS n FROM range(${count}) AS t(i))
    )`)

export const engine: Queries = {
  sortNumbers: ranked(4_000_000, 'n'),
  sortComputed: ranked(2_000_000, 'n % 1009, n'),
  rounds: query('SELECT sum(n % 7) FROM range(20), range(5000000) AS t(n)'),
  unions: query('SELECT count(*), sum((n % 100) ** 2) FROM range(5000000) AS t(n)'),
  take: query('SELECT n FROM range(50000000) AS t(n) WHERE n % 7 = 3 LIMIT 10')
}
