/** Records Spark's answers anew: `npm run record:spark`. */
import { type Case, coveredLessThan, vouchedFor } from './comparison.js'
import { randomCases } from './random-cases.js'
import { recordedHashes, recordedJobs } from './recording.js'

const LONGEST_LINE = 1000
const FIRST_COME = 400
const LEAST_COVERAGE = 3

const lengthOf = (known: Case): number => JSON.stringify(known).length

/** The first short cases, and then the shortest that add a rare operator. */
const compact = (cases: ReadonlyArray<Case>): ReadonlyArray<Case> => {
  const chosen = cases.filter((known) => lengthOf(known) <= LONGEST_LINE).slice(0, FIRST_COME)
  const rest = cases.filter((known) => !chosen.includes(known)).sort((a, b) => lengthOf(a) - lengthOf(b))
  for (const known of rest) {
    const rare = coveredLessThan(LEAST_COVERAGE, chosen)
    if (vouchedFor(known).some((name) => rare.includes(name))) chosen.push(known)
  }
  return chosen
}

void randomCases({ seed: 1, jobs: 600, keysOfEachKind: 12 }).then(({ version, cases, hashCases }) => {
  const chosen = compact(cases)
  recordedJobs.write(chosen)
  recordedHashes.write(hashCases)
  console.log(`Recorded ${chosen.length} jobs and ${hashCases.length} hash codes from Spark ${version}.`)
})
