import { Strict } from 'rdd-ts'
import { beforeAll, expect, it } from 'vitest'
import { askSpark } from './ask-spark.js'
import { isFailed, type Outcome } from './job.js'
import { outcomeOf } from './outcome.js'
import { withFolders } from './scratch.js'

const pairs = { source: { op: 'parallelize', elements: [['a', 1]], partitions: 1 } }
const noPartitions = { source: { op: 'empty' }, steps: [] }

const job = (pipeline, action = { op: 'count' }) => ({ keys: [0], pipeline, action })

/** Where rdd-ts parts from Spark on purpose, with the result on each side. Random jobs keep clear of these. */
const differences = [
  {
    name: 'stats of no partitions',
    job: job(noPartitions, { op: 'stats' }),
    spark: 'fails',
    ours: [0, 0, Infinity, -Infinity, NaN, NaN, NaN, NaN]
  },
  {
    name: 'reduceByKeyLocally of no partitions',
    job: job(noPartitions, { op: 'reduceByKeyLocally' }),
    spark: 'fails',
    ours: '{}'
  },
  {
    name: 'sampleByKey with replacement and a fraction of 0',
    job: job({ ...pairs, steps: [{ op: 'sampleByKey', withReplacement: true, keys: ['a'], fractions: [0], seed: 1 }] }),
    spark: 'fails',
    ours: 0
  },
  {
    name: 'a hash partitioner of 0 partitions',
    job: job({ ...pairs, steps: [{ op: 'partitionBy', hash: 0 }] }),
    spark: 0,
    ours: 'fails'
  },
  {
    name: 'unsorted histogram edges',
    job: job(
      { source: { op: 'parallelize', elements: [], partitions: 1 }, steps: [] },
      { op: 'histogram', edges: [2, 1] }
    ),
    spark: [[2, 1], [0]],
    ours: 'fails'
  },
  { name: 'top(-1) of no elements', job: job(noPartitions, { op: 'top', n: -1 }), spark: [], ours: 'fails' },
  {
    name: 'a byte order mark in wholeTextFiles',
    job: job({ source: { op: 'wholeTextFiles', files: ['\ufeffa'], partitions: 1 }, steps: [] }, { op: 'collect' }),
    spark: ["('0.txt','\ufeffa')"],
    ours: ["('0.txt','a')"]
  }
]

const resultOf = ({ result }: Outcome) => (isFailed(result) ? 'fails' : result)

let outcomes: ReadonlyArray<Outcome>

beforeAll(() => {
  outcomes = askSpark({ jobs: differences.map(({ job }) => job), keys: [] }).outcomes
})

it.for(differences)('differs from Spark as documented for $name', async (difference) => {
  const ours = await withFolders((newFolder) => Strict.unsafeRun(outcomeOf(difference.job, newFolder)))
  expect(resultOf(ours)).toEqual(difference.ours)
  expect(resultOf(outcomes[differences.indexOf(difference)])).toEqual(difference.spark)
})
