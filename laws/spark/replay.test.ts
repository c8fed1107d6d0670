import { describe, expect, it } from 'vitest'
import { interpreters } from '../../test/interpreters.js'
import { EFFORT } from '../fixtures/verdicts.js'
import { coveredLessThan, hashMismatches, mismatches } from './comparison.js'
import { recordedHashes, recordedJobs } from './recording.js'

const cases = recordedJobs.read()

describe("Spark's recorded answers", () => {
  it.each(interpreters)('are those of $name', async ({ name, run }) => {
    // Parallel has Lazy's engine, and takes longest to ship each job.
    const chosen = name === 'Parallel' ? cases.filter((_, i) => i % Math.ceil(1 / EFFORT) === 0) : cases
    expect((await mismatches(chosen, run)).slice(0, 3)).toEqual([])
  })

  it('cover every operator of the catalogue', () => {
    expect(coveredLessThan(3, cases)).toEqual([])
  })

  it('have our hash codes', () => {
    expect(hashMismatches(recordedHashes.read())).toEqual([])
  })
})
