import { askSpark } from './ask-spark.js'
import type { Case, HashCase } from './comparison.js'
import { cornerJobs } from './corner-jobs.js'
import { Dice } from './dice.js'
import { randomJobs } from './random-jobs.js'
import { keysToHash } from './random-keys.js'
import { withFolders } from './scratch.js'

export interface Sample {
  readonly seed: number
  readonly jobs: number
  readonly keysOfEachKind: number
}

export interface Findings {
  readonly version: string
  readonly operators: ReadonlyArray<string>
  readonly cases: ReadonlyArray<Case>
  readonly hashCases: ReadonlyArray<HashCase>
}

/** Draws keys and, after the corner jobs, random ones, and pairs each with real Spark's answer. */
export const randomCases = async (sample: Sample): Promise<Findings> => {
  const jobs = [...cornerJobs, ...(await withFolders((newFolder) => randomJobs(sample.jobs, sample.seed, newFolder)))]
  const keys = keysToHash(sample.keysOfEachKind, new Dice(sample.seed))
  const { version, operators, outcomes, hashCodes } = askSpark({ jobs, keys })
  return {
    version,
    operators,
    cases: jobs.map((job, i) => ({ job, spark: outcomes[i] })),
    hashCases: keys.map((key, i) => ({ key, spark: hashCodes[i] }))
  }
}
