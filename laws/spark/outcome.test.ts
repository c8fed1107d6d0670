import { describe, expect, it } from 'vitest'
import { agree } from './outcome.js'
import { REFUSAL } from './values.js'

const endingIn = (op: string) => ({ keys: [], pipeline: { steps: [] }, action: { op } })
const dataset = { partitions: [['1', '2'], ['3']], partitioner: 'Hash', shuffles: 1 }

describe('the comparison', () => {
  it.each([
    ['an element in another partition', { ...dataset, partitions: [['1'], ['2', '3']] }],
    ['another order', { ...dataset, partitions: [['2', '1'], ['3']] }],
    ['one more empty partition', { ...dataset, partitions: [['1', '2'], ['3'], []] }],
    ['a lost partitioner', { ...dataset, partitioner: 'None' }],
    ['a shuffle that Spark skips', { ...dataset, shuffles: 2 }],
    ['a failure', { failed: 'no' }]
  ])('notices %s on either side', (_, other) => {
    expect(agree(endingIn('count'), { dataset }, { dataset })).toBe(true)
    expect(agree(endingIn('count'), { dataset: other }, { dataset })).toBe(false)
    expect(agree(endingIn('count'), { dataset }, { dataset: other })).toBe(false)
  })

  it("tells a user function's failure from any other", () => {
    const failing = (failed: string) => ({ dataset: { failed } })
    expect(agree(endingIn('count'), failing(`map: ${REFUSAL}`), failing(`Exception: ${REFUSAL}`))).toBe(true)
    expect(agree(endingIn('count'), failing('TypeError'), failing(REFUSAL))).toBe(false)
  })

  it.each([
    ['sum', 0.1 + 0.2, 0.3, true],
    ['sum', 0.3001, 0.3, false],
    ['histogram', 0.1 + 0.2, 0.3, false],
    ['stats', NaN, 'NaN', true],
    ['stats', NaN, 0, false],
    ['stats', Infinity, '-Infinity', false],
    ['count', 1, '1', false]
  ])('for %s, compares %s with %j as %s', (op, ours, sparks, agreed) => {
    expect(agree(endingIn(op), { dataset, result: ours }, { dataset, result: sparks })).toBe(agreed)
  })
})
