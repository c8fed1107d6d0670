import { expect, test } from 'vitest'
import { JavaRandom } from './java-random.js'

// What new java.util.Random(42) gives on a JVM.
test('doubles have all their bits', () => {
  const random = new JavaRandom(42n)
  expect([random.nextDouble(), random.nextDouble()]).toEqual([0.7275636800328681, 0.6832234717598454])
})

test('a bound that rejects half of all draws', () => {
  const random = new JavaRandom(42n)
  expect(Array.from({ length: 6 }, () => random.nextBelow(2 ** 30 + 1))).toEqual([
    117392763, 102948884, 662969970, 595021505, 196118093, 969067502
  ])
})
