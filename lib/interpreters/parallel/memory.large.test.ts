import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { installedProject, PEAK_MEGABYTES } from '../../../test/installed.js'

let project
beforeAll(() => void (project = installedProject()))
afterAll(() => project.remove())

/** Runs a task in a process of its own, and gives its result and the most memory that the process held. */
const measured = (task, flags = []) => {
  const script = join(project.folder, 'job.cjs')
  writeFileSync(
    script,
    `const { pipe } = require('fp-ts/lib/function.js')
     const N = require('fp-ts/lib/number.js')
     const { RDD } = require('rdd-ts')
     const Parallel = require('rdd-ts/Parallel')
     ${task}().then((result) => console.log(JSON.stringify({ ...result, megabytes: ${PEAK_MEGABYTES} })))`
  )
  return JSON.parse(execFileSync(process.execPath, [...flags, script], { encoding: 'utf8' }))
}

it('sorts a gigabyte on two workers with a limit of 128 MB, in less than half a gigabyte', () => {
  const { right, megabytes } = measured(`Parallel.runWith({ workers: 2, memoryLimit: 128 * 2 ** 20 })(pipe(
    RDD.range(0, 2_000_000, { partitions: 4 }),
    RDD.mapToPair((n) => [(n * 7919) % 2_000_000, String(n).padEnd(500, '.')]),
    RDD.sortByKey(N.Ord),
    RDD.keys,
    RDD.zipWithIndex,
    RDD.filter(([key, index]) => key === index),
    RDD.count
  ))`)
  expect(right).toBe(2_000_000)
  expect(megabytes).toBeLessThan(512)
})

it('gives a Left, and lives on, when a function fills the heap of its worker', () => {
  const hoarding = `() => { for (const hoard = []; ; ) hoard.push(Array(1000).fill(1)) }`
  const { left } = measured(`Parallel.run(pipe(RDD.of(1), RDD.foreach(${hoarding})))`, ['--max-old-space-size=64'])
  expect(left).toMatchObject({ _tag: 'TaskLost', cause: { code: 'ERR_WORKER_OUT_OF_MEMORY' } })
})

it('gives back the shared memory of 300 jobs that each store 5 MB', () => {
  const { right, megabytes } = measured(`Parallel.withContext({ workers: 2 }, (context) => async () => {
    const blocks = () => pipe(RDD.range(0, 200), RDD.map((n) => [n, new Float64Array(1500)]), RDD.groupByKey(), RDD.cache)
    let right = 0
    for (let job = 0; job < 300; job++) right += (await context.run(RDD.count(blocks()))()).right
    return { right }
  })`)
  expect(right).toBe(300 * 200)
  expect(megabytes).toBeLessThan(750)
})
