/** Jobs aimed at thresholds that random ones seldom meet. Their answers, too, come from Spark. */
import type { Call, Job, Pipeline } from './job.js'

const call = (op: string, args: object = {}): Call => ({ op, ...args })

const numbers = (end: number, partitions: number, ...steps: ReadonlyArray<Call>): Pipeline => ({
  source: call('range', { start: 0, end, step: 1, partitions }),
  steps
})

const pairs = (partitions: number, ...steps: ReadonlyArray<Call>): Pipeline =>
  numbers(6, partitions, call('keyBy'), ...steps)

const noPartitions = (...steps: ReadonlyArray<Call>): Pipeline => ({ source: call('empty'), steps })

const against = (op: string, other: Pipeline, args: object = {}): Call => call(op, { ...args, others: [other] })

const job = (pipeline: Pipeline, action?: Call): Job => ({ keys: [0, 1, 2, 3, 4], pipeline, action })

const asBags = ({ source, steps }: Pipeline): Job =>
  job({ source, steps: [...steps, call('mapPartitions', { f: 'sort', preservesPartitioning: true })] })

const hashed = call('partitionBy', { hash: 2 })
const custom = call('partitionBy', { custom: 2 })
const sorted = (ascending: boolean): Call => call('sortByKey', { ascending, partitions: 3 })

const defaultPartitioners = [undefined, 2, 3].flatMap((defaultParallelism) =>
  [pairs(19), pairs(20), pairs(1, hashed), pairs(1, sorted(true))].map((other) => ({
    ...asBags(pairs(1, custom, against('cogroup', other))),
    defaultParallelism
  }))
)

const afterPartitioner = [hashed, custom, sorted(false)].flatMap((first) =>
  [
    call('groupBy'),
    against('union', noPartitions()),
    against('union', pairs(1, first)),
    against('union', pairs(1, call('partitionBy', { hash: 3 }))),
    against('subtract', numbers(2, 1, call('keyBy'))),
    against('subtract', numbers(2, 1, call('keyBy')), { hash: 2 }),
    against('join', pairs(1, first)),
    call('repartitionAndSortWithinPartitions', { hash: 2 }),
    call('filterByRange', { lower: 1, upper: 2 })
  ].map((second) => asBags(pairs(2, first, second)))
)

const afterNoPartitions = [
  call('groupByKey'),
  call('distinct'),
  call('sortByKey', { ascending: true }),
  call('coalesce', { partitions: 2, shuffle: false }),
  call('repartition', { partitions: 2 }),
  call('zipWithIndex'),
  against('join', noPartitions()),
  against('subtract', noPartitions()),
  against('subtractByKey', pairs(2)),
  against('cartesian', pairs(2))
].map((step) => job(noPartitions(step), call('fold', { zero: 1000 })))

const treeLevels = [4, 5, 6, 7, 27, 64].flatMap((partitions) =>
  [2, 3].map((depth) => job(numbers(3, partitions), call('treeAggregate', { zero: 1000, depth })))
)

const histograms = [
  ...[5, 10, 40].map((buckets) => job(numbers(41, 1), call('histogram', { buckets }))),
  ...[
    [0, 1],
    [-1, 0],
    [-1, 0, 0, 1]
  ].map((edges) => job(numbers(12, 1), call('histogram', { edges, odd: true })))
]

export const cornerJobs: ReadonlyArray<Job> = [
  ...defaultPartitioners,
  ...afterPartitioner,
  ...afterNoPartitions,
  ...treeLevels,
  ...histograms,
  job(numbers(4, 2, against('zip', numbers(5, 2)))),
  job(numbers(5, 2, against('zip', numbers(4, 2)))),
  job(numbers(2, 2, call('sample', { withReplacement: true, fraction: 39.9, seed: 1 }))),
  job(numbers(60, 1, call('keyBy'), call('sortByKey', { ascending: true, partitions: 7 }), call('keys'))),
  ...['take', 'takeOrdered', 'top'].map((op) => job(numbers(2, 1), call(op, { n: -1 })))
]
