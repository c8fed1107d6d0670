/** The laws and Spark's recorded answers as one test each, so that a mutant pays only for those that reach it. */
import { checkLaw, laws } from 'rdd-ts/laws'
import { describe, expect, test } from 'vitest'
import { inProcess } from '../../test/interpreters.js'
import { complaints } from '../fixtures/verdicts.js'
import { mismatches } from '../spark/comparison.js'
import { recordedJobs } from '../spark/recording.js'

const cases = recordedJobs.read()

describe.each(inProcess.filter(({ name }) => name !== 'Tracing'))('$name', ({ attempt, run }) => {
  test.each(laws)('$name', async (law) => {
    const face = { run: (action) => () => attempt(action) }
    expect(complaints(await checkLaw(face, law, { runs: 12, shrink: false })())).toEqual([])
  })

  test.each(cases)('recorded job %#', async (one) => expect(await mismatches([one], run)).toEqual([]))
})
