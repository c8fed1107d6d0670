import { expect, test } from 'vitest'
import { checkout, PEAK_MEGABYTES, run } from '../../../test/installed.js'

const MEGABYTE = 1024 * 1024

// Parallel gets the documented twice the limit: its three heaps take 110 MB before they hold a record.
test.each([
  ['Lazy', "require('rdd-ts').Lazy.runAsync(job, options)", 1.5],
  ['Parallel', "require('rdd-ts/Parallel').runWith({ ...options, workers: 2 })(job)", 2]
])('2 GB pass through fromAsyncIterable on %s, twice, near a memoryLimit of 256 MB', (_, start, factor) => {
  const program = `
    const { Action, RDD } = require('rdd-ts')
    const padding = 'x'.repeat(2000)
    const rows = RDD.fromAsyncIterable(async function* () {
      for (let id = 0; id < 1e6; id++) yield { id, text: id + padding }
    })
    const job = Action.sequenceArray([RDD.count(rows), RDD.sum(RDD.map(({ text }) => text.length)(rows))])
    const options = { memoryLimit: ${256 * MEGABYTE} }
    ${start}().then((result) => console.log(JSON.stringify([result, ${PEAK_MEGABYTES}])))`
  const [result, peak] = JSON.parse(run(process.execPath, ['-e', program], checkout))
  const digits = 10 + 2 * 90 + 3 * 900 + 4 * 9000 + 5 * 90_000 + 6 * 900_000
  expect(result).toEqual({ _tag: 'Right', right: [1e6, 2000e6 + digits] })
  expect(peak).toBeLessThan(factor * 256)
})
