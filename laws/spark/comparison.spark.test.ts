import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { RDD } from 'rdd-ts'
import { beforeAll, describe, expect, it } from 'vitest'
import { interpreters } from '../../test/interpreters.js'
import { coveredLessThan, hashMismatches, mismatches, operatorNames } from './comparison.js'
import { callsOf, isFailed } from './job.js'
import { type Findings, randomCases } from './random-cases.js'

const seed = Number(process.env.COMPARISON_SEED ?? 2)
const jobs = Number(process.env.COMPARISON_JOBS ?? 2200)

/** These have tests of their own: their files are in other formats, or their answers are estimates. */
const comparedElsewhere = [
  'saveAsObjectFile',
  'saveAsSequenceFile',
  'checkpoint',
  'unpersist',
  'sampleByKeyExact',
  'countApproxDistinct',
  'countApproxDistinctByKey'
]

describe(`${jobs} random jobs on real Spark, from seed ${seed}`, () => {
  let spark: Findings

  beforeAll(async () => {
    spark = await randomCases({ seed, jobs, keysOfEachKind: 2000 })
  }, 1_800_000)

  it.each(interpreters)('give the same partitions and results on $name', async ({ name, run }) => {
    // Parallel has Lazy's engine. What it adds is the shipping of each operator, and they take turns in the jobs.
    const cases = name === 'Parallel' ? spark.cases.slice(0, spark.cases.length / 2) : spark.cases
    const found = await mismatches(cases, run)
    const shortest = found.map((mismatch) => JSON.stringify(mismatch)).sort((a, b) => a.length - b.length)
    expect(shortest.slice(0, 5), `${found.length} jobs differ`).toEqual([])
  })

  it('use each operator at least ten times', () => {
    expect(coveredLessThan(10, spark.cases)).toEqual([])
  })

  it('use every operator that both Spark and rdd-ts have', () => {
    const shared = spark.operators.filter((name) => name in RDD && !comparedElsewhere.includes(name))
    expect(shared.length).toBeGreaterThan(70)
    expect(shared.filter((name) => !operatorNames.includes(name))).toEqual([])
  })

  it('meet failures, empty and skewed partitions, skipped shuffles and every partitioner', () => {
    const share = (holds) =>
      spark.cases.filter(({ job, spark }) => holds(spark.dataset, job)).length / spark.cases.length
    const sizes = (dataset) => dataset.partitions?.map((partition) => partition.length) ?? []
    const keyedTwice = (job) => callsOf(job.pipeline).filter(({ op }) => /^(partitionBy|\w+ByKey)$/.test(op)).length > 1
    expect(share(isFailed)).toBeGreaterThan(0.01)
    expect(share(isFailed)).toBeLessThan(0.1)
    expect(share((dataset) => sizes(dataset).includes(0) && Math.max(...sizes(dataset)) > 10)).toBeGreaterThan(0.03)
    expect(share((dataset, job) => keyedTwice(job) && dataset.shuffles === 1)).toBeGreaterThan(0.01)
    for (const kind of ['None', 'Hash', 'Range', 'Custom']) {
      expect(
        share((dataset) => dataset.partitioner === kind),
        kind
      ).toBeGreaterThan(0.01)
    }
  })

  it("hash keys as Spark's JVM does", () => {
    expect(hashMismatches(spark.hashCases)).toEqual([])
  })

  it("leave none of Spark's methods out of the page for its users", () => {
    const page = readFileSync(join(__dirname, '../../docs/coming-from-spark.md'), 'utf8')
    expect(spark.operators.filter((name) => !page.includes(`\`${name}\``))).toEqual([])
  })
})
