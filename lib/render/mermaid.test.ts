import { pipe } from 'fp-ts/lib/function.js'
import { RDD, Trace } from 'rdd-ts'
import { expect, test } from 'vitest'
import { carrying, hostile, letterCount, names, orders, traceOf } from '../trace/fixtures/jobs.js'

const chartOf = (action, options) => Trace.toMermaid(traceOf(action, options))

const edgesOf = (chart) => chart.split('\n').flatMap((line) => (/^ *\w+ [-=]{2}>/.test(line) ? [line.trim()] : []))

const decoded = (chart) => chart.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(Number(code)))

test('a shuffle has an arrow with a count for each pair of partitions', () => {
  const chart = chartOf(RDD.collect(letterCount))
  expect(edgesOf(chart).slice(-4)).toEqual([
    's3p0 ==>|"1"| s4p0',
    's3p0 ==>|"1"| s4p1',
    's3p1 ==>|"1"| s4p0',
    's3p1 ==>|"2"| s4p1'
  ])
  expect(decoded(chart)).toContain('s4p1["p1, 2 records<br>["a", 3]<br>["c", 1]"]')
})

test('a union shows both parents', () => {
  expect(edgesOf(chartOf(pipe(orders, RDD.union(names), RDD.collect)))).toEqual([
    's1p0 --> s3p0',
    's1p1 --> s3p1',
    's2p0 --> s3p2',
    's2p1 --> s3p3'
  ])
})

test('many partitions become one box', () => {
  const chart = chartOf(pipe(RDD.range(0, 5000, { partitions: 50 }), RDD.repartition(50), RDD.collect))
  expect(edgesOf(chart)).toEqual(['s1 ==>|"5,000"| s2'])
})

test("a long plan is cut to within Mermaid's limits, and says so", () => {
  const chart = chartOf(RDD.collect(Array.from({ length: 2000 }).reduce((rdd) => RDD.map((n) => n)(rdd), orders)))
  expect(chart.length).toBeLessThan(50_000)
  expect(edgesOf(chart)).toHaveLength(499)
  expect(decoded(chart)).toContain('… and 1,501 more steps')
})

test.each(hostile)('%j stays inside its labels', (text) => {
  const withoutLabels = (chart) => chart.replace(/"(?:[\p{L}\p{N} ,]|#\d+;|<br>)*"/gu, 'LABEL')
  const chart = chartOf(carrying(text), { defaultParallelism: 1 })
  expect(withoutLabels(chart)).not.toContain('"')
  expect(withoutLabels(chart).split('\n').length).toBe(
    chartOf(carrying('plain'), { defaultParallelism: 1 }).split('\n').length
  )
  expect(decoded(chart)).toContain(text.slice(0, 2).replace('\u001b', '\\u001b'))
})
