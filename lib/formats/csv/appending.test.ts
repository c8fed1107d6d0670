import * as t from 'io-ts'
import { RDD, Strict } from 'rdd-ts'
import { expect, test } from 'vitest'
import { useScratch } from '../fixtures/scratch.js'

const { folder } = useScratch()

test("rows are added in Spark's dialect to a table that only its quotes show to be in it", () => {
  const table = folder({ 'day1.csv': 'id,text\n0,"say \\"hi\\", Ada"\n' })
  const row = { id: 1, text: '\\\\host\\dir, x' }
  Strict.unsafeRun(RDD.saveAsCsvFile(table, { mode: 'append' })(RDD.of(row)))
  const rows = RDD.csvFile(table, t.type({ id: t.number, text: t.string }))
  expect(Strict.unsafeRun(RDD.collect(rows))).toEqual([{ id: 0, text: 'say "hi", Ada' }, row])
})
