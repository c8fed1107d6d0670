import { Action } from 'rdd-ts'
import { hashKey } from '../../lib/keys/hash.js'
import { actions, sources, transformations } from './catalogue/index.js'
import { callsOf, isFailed, type Job, type Outcome } from './job.js'
import { agree, outcomeOf } from './outcome.js'
import { withFolders } from './scratch.js'
import { decode, type Encoded } from './values.js'

/** A job with what Spark made of it. */
export interface Case {
  readonly job: Job
  readonly spark: Outcome
}

export interface HashCase {
  readonly key: Encoded
  readonly spark: number
}

export type Run = <A>(action: Action.Action<A>, options: { readonly defaultParallelism?: number }) => Promise<A>

/** Jobs with the same options share one run, since an interpreter can be slow to start. */
export const mismatches = (
  cases: ReadonlyArray<Case>,
  run: Run
): Promise<ReadonlyArray<Case & { readonly ours: Outcome }>> =>
  withFolders(async (newFolder) => {
    const answered = []
    for (const defaultParallelism of new Set(cases.map(({ job }) => job.defaultParallelism))) {
      const group = cases.filter(({ job }) => job.defaultParallelism === defaultParallelism)
      const outcomes = await run(Action.sequenceArray(group.map(({ job }) => outcomeOf(job, newFolder))), {
        defaultParallelism
      })
      answered.push(group.map((known, i) => ({ ...known, ours: outcomes[i] })))
    }
    return answered.flat().filter(({ job, ours, spark }) => !agree(job, ours, spark))
  })

export const hashMismatches = (cases: ReadonlyArray<HashCase>): ReadonlyArray<HashCase & { readonly ours: number }> =>
  cases.map((known) => ({ ...known, ours: hashKey(decode(known.key)) })).filter(({ ours, spark }) => ours !== spark)

export const operatorNames: ReadonlyArray<string> = Object.keys({ ...sources, ...transformations, ...actions })

/** The operators that a case vouches for. A failure or an empty result proves too little to count. */
export const vouchedFor = ({ job, spark }: Case): ReadonlyArray<string> => {
  if (isFailed(spark.dataset) || spark.dataset.partitions.flat().length === 0) return []
  const asked = job.action === undefined || isFailed(spark.result) ? [] : [job.action]
  return [...callsOf(job.pipeline), ...asked].map(({ op }) => op)
}

export const coveredLessThan = (times: number, cases: ReadonlyArray<Case>): ReadonlyArray<string> => {
  const vouched = cases.map(vouchedFor)
  return operatorNames.filter((name) => vouched.filter((names) => names.includes(name)).length < times)
}
