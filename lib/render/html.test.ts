import { pipe } from 'fp-ts/lib/function.js'
import * as N from 'fp-ts/lib/number.js'
import { Partitioner, RDD, Trace } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { carrying, failingAt, hostile, letterCount, traceOf } from '../trace/fixtures/jobs.js'

const dataOf = (html) => JSON.parse(/id="data">(.*?)<\/script>/s.exec(html)[1]).traces[0].page

describe('placement is explained', () => {
  const reasons = (rdd, options) =>
    dataOf(Trace.toHtml(traceOf(RDD.collect(rdd), options))).chips.flatMap(({ why }) =>
      why?.includes('belongs') ? why : []
    )
  const pairs = (...keys) =>
    RDD.parallelize(
      keys.map((key) => [key, 0]),
      1
    )

  test('by hash, also a negative one', () => {
    expect(reasons(RDD.groupByKey({ partitions: 3 })(pairs(-7)))).toContain(
      'hash(-7) = -7, and -7 mod 3 = 2, so it belongs in partition 2.'
    )
  })

  test('by range, also descending', () => {
    expect(new Set(reasons(RDD.sortByKey(N.Ord, { partitions: 3, ascending: false })(pairs(1, 2, 3))))).toEqual(
      new Set([
        'The key 1 sorts not after 1, so it belongs in partition 2.',
        'The key 2 sorts after 1 and not after 2, so it belongs in partition 1.',
        'The key 3 sorts after 2, so it belongs in partition 0.'
      ])
    )
  })

  test('by a function', () => {
    expect(reasons(RDD.partitionBy(Partitioner.make(2, () => 1))(pairs('k')))[0]).toMatch(
      /function gives 1 for the key "k"/
    )
  })

  test('for a key whose inputs were not kept', () => {
    expect(reasons(RDD.groupByKey({ partitions: 2 })(pairs(0, 1)), { recordsPerPartition: 1 }).at(-1)).toMatch(
      /^hash\(1\) = 1/
    )
  })

  test('but never by a sum that is wrong', () => {
    const renamed = RDD.mapPartitions((as) => Array.from(as, () => ['z', 0]), { preservesPartitioning: true })
    const aboutZ = reasons(renamed(letterCount)).filter((reason) => reason.includes('"z"'))
    expect(aboutZ).toEqual(['hash("z") = 122, and 122 mod 2 = 0, so it belongs in partition 0.'])
  })
})

test.each(hostile)('%j adds no markup', (text) => {
  const markup = (carried) => Trace.toHtml(traceOf(carrying(carried))).match(/<[^\s>]*/g)
  expect(markup(text)).toEqual(markup('plain'))
})

describe('a page stays under 2 MB, and says what it leaves out', () => {
  const dataWithin = (action, options) => {
    const html = Trace.toHtml(traceOf(action, options))
    expect(Buffer.byteLength(html)).toBeLessThan(2_000_000)
    return dataOf(html)
  }

  test('of many partitions with long records', () => {
    const { bands } = dataWithin(
      pipe(
        RDD.range(0, 6000, { partitions: 120 }),
        RDD.map(() => '語'.repeat(200)),
        RDD.repartition(120),
        RDD.collect
      )
    )
    expect(bands[0].rest).toBe('Not drawn: 20 more partitions, 1,000 records.')
    expect(bands[0].boxes[0].count).toBe(50)
  })

  test('of many steps, but shows the one that failed', () => {
    const lengthened = (start) => Array.from({ length: 500 }).reduce((rdd) => RDD.map((n) => n)(rdd), start)
    const { scenes, notices } = dataWithin(RDD.collect(lengthened(failingAt(4)(lengthened(RDD.of(4))))))
    expect(notices).toEqual(['This page shows 401 of 1,002 steps.'])
    expect(scenes.at(-1).step).toBe(1002)
    expect(scenes.find(({ failure }) => failure)).toMatchObject({
      step: 502,
      failure: expect.stringContaining('on the record 4')
    })
  })
})
