import * as fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { RDD } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { inProcess, interpreters } from '../../test/interpreters.js'

const inPartitions = (parts) => RDD.generate(parts.length, (index) => parts[index])

test.each(inProcess)('on $name, windows are those of the whole list', async ({ run }) => {
  const parts = fc.array(fc.array(fc.nat(), { maxLength: 5 }), { minLength: 1, maxLength: 6 })
  const count = fc.integer({ min: 1, max: 7 })
  const property = fc.asyncProperty(parts, count, count, async (partitions, size, step) => {
    const all = partitions.flat()
    const expected = all.flatMap((_, i) => (i % step === 0 && i + size <= all.length ? [all.slice(i, i + size)] : []))
    expect(await run(pipe(inPartitions(partitions), RDD.sliding(size, step), RDD.collect))).toEqual(expected)
  })
  await fc.assert(property, { seed: 1, numRuns: 200 })
})

describe.each(interpreters)('on $name', ({ run, failure }) => {
  test('a window is in the partition where it starts, and partitions with none are left out', async () => {
    const windows = pipe(inPartitions([[1, 2], [], [3], [4]]), RDD.sliding(2), RDD.glom, RDD.collect)
    expect(await run(windows)).toEqual([
      [
        [1, 2],
        [2, 3]
      ],
      [[3, 4]]
    ])
  })

  test('a size of 0 is refused', async () => {
    expect(await failure(RDD.count(RDD.sliding(0)(RDD.of(1))))).toMatchObject({
      _tag: 'InvalidArgument',
      operator: 'sliding'
    })
  })

  test.each([false, true])('sampleByKeyExact has exact sizes, with replacement %s', async (withReplacement) => {
    const pairs = pipe(
      RDD.range(0, 3001, { partitions: 4 }),
      RDD.keyBy((n) => 'abcd'[n % 4])
    )
    const sampled = await run(
      RDD.collect(RDD.sampleByKeyExact(withReplacement, { a: 0.1, b: 0.5, c: 1, d: 0, e: 0.5 })(pairs))
    )
    const of = (key) => sampled.filter(([each]) => each === key).map(([, n]) => n)
    expect([...'abcd'].map((key) => of(key).length)).toEqual([76, 375, 750, 0])
    expect(new Set(of('c')).size < 750).toBe(withReplacement)
    // A uniform pick of 375 has a mean of 1500, with a standard deviation of at most 45.
    expect(Math.abs(of('b').reduce((a, b) => a + b) / 375 - 1500)).toBeLessThan(180)
  })

  test('sampleByKeyExact refuses a key with no fraction', async () => {
    const { message } = await failure(RDD.count(RDD.sampleByKeyExact(false, { a: 1 })(RDD.of(['b', 1]))))
    expect(message).toContain('the key "b" has no fraction')
  })
})

test.each([
  ['sliding', RDD.sliding(2)],
  ['sampleByKeyExact', RDD.sampleByKeyExact(true, { k: 0.5 })]
])('%s notices an input that changes between its passes', async (operator, apply) => {
  let calls = 0
  const growing = RDD.generate(2, () => Array(++calls).fill(['k', 1]))
  expect(await inProcess[1].failure(RDD.count(apply(growing)))).toMatchObject({
    operator,
    message: expect.stringContaining('changed')
  })
})
