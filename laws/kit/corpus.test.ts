import * as E from 'fp-ts/lib/Either.js'
import { describe, expect, test } from 'vitest'
import * as first from '../fixtures/corpus/first.js'
import * as second from '../fixtures/corpus/second.js'
import { complaints } from '../fixtures/verdicts.js'

/** `LAWS_EFFORT=10` tries ten seeds. */
const seeds = Array.from({ length: Number(process.env.LAWS_EFFORT ?? 1) }, (_, i) => i + 1)

describe.each(Object.entries({ first, second }))('of the %s corpus', (_, { faulty, right }) => {
  test.each(seeds)('seed %d catches 19 in 20 of the faulty aggregations', (seed) => {
    const names = Object.keys(faulty)
    const missed = names.filter((name) => E.isRight(faulty[name]({ seed })))
    expect(missed.length, missed.join('; ')).toBeLessThanOrEqual(names.length / 20)
  })

  test.each(seeds)('seed %d rejects no right aggregation', (seed) => {
    expect(Object.values(right).flatMap((check) => complaints(check({ seed })))).toEqual([])
  })
})
