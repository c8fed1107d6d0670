import * as E from 'fp-ts/lib/Either.js'
import { checkInterpreter, laws } from 'rdd-ts/laws'
import { expect, it } from 'vitest'
import { runOnWarmThreads } from './fixtures/warm.js'

const broken = async (options, checking) => {
  const verdict = await checkInterpreter({ run: runOnWarmThreads(options) }, { seed: 42, shrink: false, ...checking })()
  return E.isLeft(verdict) ? verdict.left.map(({ message }) => message) : []
}

it('obeys every law', async () => {
  expect(await broken({}, { runs: 1, depth: 2000 })).toEqual([])
})

it('agrees with Strict when every block is on disk', async () => {
  const agreement = laws.filter(({ group }) => group === 'Agreement')
  expect(await broken({ memoryLimit: 1 }, { runs: 5, laws: agreement })).toEqual([])
})
