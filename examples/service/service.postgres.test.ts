import { join } from 'node:path'
import { Pool } from 'pg'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { startPostgres } from './fixtures/postgres.js'
import { service } from './service.js'

let postgres, admin

beforeAll(async () => {
  postgres = await startPostgres()
  admin = new Pool(postgres.connection)
  await admin.query(`
    CREATE TABLE orders AS
      SELECT (ARRAY['north', 'south', 'east'])[1 + n % 3] AS region,
        (ARRAY['mug', 'kettle', 'lamp', 'pen', 'sofa'])[1 + n % 5] AS product,
        CASE WHEN n % 97 <> 0 THEN 1 + n % 7 END AS quantity
      FROM generate_series(1, 300000) AS n;
    CREATE TABLE products (product text, category text, cents int);
    INSERT INTO products VALUES
      ('mug', 'kitchen', 410), ('kettle', 'kitchen', 3150), ('lamp', 'living', 2490), ('pen', 'office', 235)`)
})

afterAll(async () => {
  await admin.end()
  postgres.stop()
})

const started = async (productsFile = join(__dirname, '../data/products.csv')) => {
  const [pool, stop, lines] = [new Pool(postgres.connection), new AbortController(), []]
  const connect = vi.spyOn(pool, 'connect')
  const log = (line) => () => void lines.push(line)
  const ended = service({ pool, productsFile, port: 0, log, signal: stop.signal })()
  await expect.poll(() => lines, { interval: 1, timeout: 60_000 }).not.toEqual([])
  const get = async (path) => (await fetch(lines[0].replace('Listening on ', '') + path)).json()
  // Ending the pool waits for every connection, so it also shows that the cursor gave its own back.
  return { get, lines, connect, ended, stop: () => (stop.abort(), ended.finally(() => pool.end())) }
}

test('it answers while it loads, reads the table once, and agrees with SQL', async () => {
  const { get, lines, connect, stop } = await started()
  expect(await get('/health')).toBe('ok')
  expect(lines).toHaveLength(1)

  const { rows: totals } = await admin.query(`
    SELECT count(*)::int AS rows, (count(*) - count(quantity))::int AS rejected, count(quantity * cents)::int AS sales
    FROM orders LEFT JOIN products USING (product)`)
  expect(await get('/totals')).toEqual(totals[0])
  for (const region of ['north', 'south', "o'clock"]) {
    const { rows } = await admin.query(
      `SELECT category, sum(quantity * cents)::int AS cents FROM orders JOIN products USING (product)
       WHERE region = $1 GROUP BY category`,
      [region]
    )
    expect(await get(`/revenue?region=${region}`)).toEqual(
      Object.fromEntries(rows.map((row) => [row.category, row.cents]))
    )
  }
  expect(lines[1]).toBe(`Loaded 300000 rows, and rejected ${Math.floor(300000 / 97)}`)
  expect(connect).toHaveBeenCalledTimes(1)
  expect(await stop()).toEqual({ _tag: 'Right', right: undefined })
})

test('stopping it in mid-load closes the cursor', async () => {
  expect((await (await started()).stop()).left._tag).toBe('Cancelled')
})

test('a missing file ends it with that error', async () => {
  const { ended, stop } = await started('no-such-file.csv')
  expect((await ended).left._tag).toBe('FileNotFound')
  await stop()
})
