import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { appendFileSync } from 'node:fs'
import { Lazy, RDD } from 'rdd-ts'
import { beforeAll, expect, test } from 'vitest'
import { useScratch } from '../fixtures/scratch.js'

const { file } = useScratch()

const MEBIBYTE = 2 ** 20
// Both a JSON value and a CSV row, 1 KiB with its line break.
const line = `"${'x'.repeat(1021)}"\n`
const lines = 2200 * 1024
const path = file('')

beforeAll(() => {
  const chunk = line.repeat(1024)
  for (let written = 0; written < lines; written += 1024) appendFileSync(path, chunk)
})

test.each([
  ['textFile', () => RDD.textFile(path)],
  ['jsonLinesFile', () => RDD.jsonLinesFile(path, t.string)],
  ['csvFile', () => RDD.csvFile(path, t.tuple([t.string]))]
])('%s reads more than 2 GiB in flat memory', (_, source) => {
  const before = process.memoryUsage.rss()
  let [seen, most] = [0, before]
  const watch = RDD.filter(() => {
    if (seen++ % 10_000 === 0) most = Math.max(most, process.memoryUsage.rss())
    return true
  })
  expect(Lazy.unsafeRun(pipe(source(), watch, RDD.count))).toBe(lines)
  expect(most - before).toBeLessThan(150 * MEBIBYTE)
})
