import { join } from 'node:path'
import { RDD, Trace, Tracing } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { inProcess } from '../test/interpreters.js'
import { kMeans } from './k-means.js'
import { pageRank } from './page-rank.js'
import { salesReport } from './sales-report.js'

const links = (text) =>
  RDD.parallelize(
    text.split(' ').map((link) => [...link]),
    3
  )

describe.each(inProcess)('$name', ({ run, failure }) => {
  test('PageRank solves the equations of a small web', async () => {
    // With damping 1/2: a = 1/6 + c/2, b = 1/6 + a/4, c = 1/6 + a/4 + b/2. The link ab counts once.
    const ranks = await run(pageRank(links('ab ac bc ca ab'), { damping: 0.5, tolerance: 1e-9 }))
    expect(ranks).toEqual([
      ['c', expect.closeTo(15 / 39, 7)],
      ['a', expect.closeTo(14 / 39, 7)],
      ['b', expect.closeTo(10 / 39, 7)]
    ])
  })

  test('PageRank loses no rank at a page without links, and keeps a page that nothing links to', async () => {
    // a = 1/4 + b/4, b = 1/4 + a/2 + b/4.
    const ranks = await run(pageRank(links('ab'), { damping: 0.5, tolerance: 1e-9 }))
    expect(ranks).toEqual([
      ['b', expect.closeTo(0.6, 7)],
      ['a', expect.closeTo(0.4, 7)]
    ])
    expect(await run(pageRank(RDD.empty))).toEqual([])
  })

  test('k-means moves points between clusters until it settles', async () => {
    // The seeds are 0 and 20. 9 is nearer to 0 at first, and changes sides when the centres are 2.5 and 14.33.
    const points = RDD.parallelize(
      [0, 0, 1, 9, 11, 12, 20].map((x) => [x, 2 * x]),
      3
    )
    expect(await run(kMeans(points, 2))).toEqual([
      { centre: [1 / 3, 2 / 3], size: 3 },
      { centre: [13, 26], size: 4 }
    ])
  })

  test('k-means refuses a k that the points cannot fill', async () => {
    const points = RDD.parallelize([[1], [1], [2]], 2)
    expect((await failure(kMeans(points, 3))).message).toBe('3 clusters need 3 different points, but there are 2.')
    expect((await failure(kMeans(points, 0))).message).toBe('k has to be a whole number from 1, but is 0.')
  })

  test('the sales report sums the good rows and lists the bad', async () => {
    expect(await run(salesReport(join(__dirname, 'data/orders.csv')))).toEqual({
      regions: [
        { region: 'east', orders: 3, units: 24, revenue: (12 * 410 + 2 * 3150 + 10 * 235) / 100 },
        { region: 'north', orders: 2, units: 3, revenue: (2 * 2490 + 1200) / 100 },
        { region: 'west', orders: 2, units: 4, revenue: (2490 + 3 * 1200) / 100 },
        { region: 'south', orders: 2, units: 4, revenue: (3150 + 3 * 235) / 100 }
      ],
      rejected: [
        { line: 5, field: 'quantity', text: 'north,mug,six,4.10' },
        { line: 9, field: '', text: 'west,mug,4' },
        { line: 11, field: 'quantity', text: 'south,mug,2.5,4.10' }
      ]
    })
  })
})

test('PageRank shuffles its graph once, and never for a join', () => {
  const steps = Trace.steps(Tracing.run(pageRank(links('ab ac bc ca'), { maxRounds: 3 }))().trace)
  const moving = steps.filter(({ shuffle }) => shuffle.value?.sides.some(({ skipped }) => !skipped))
  expect(moving.map(({ operator }) => operator)).toEqual([
    'groupByKey',
    'reduceByKey',
    'reduceByKey',
    'reduceByKey',
    'sortBy'
  ])
})
