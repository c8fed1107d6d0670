import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { installedProject, run } from '../../../test/installed.js'

/** As objects they would take twice the heap. */
const COUNT = 2_000_000

let project
beforeAll(() => void (project = installedProject()))
afterAll(() => project.remove())

describe.each(['Lazy', 'Parallel'])('%s, in a heap of 64 MB', (interpreter) => {
  const outcome = (keyOf, steps) => {
    const program = `
      const { pipe } = require('fp-ts/function'), N = require('fp-ts/number'), Ord = require('fp-ts/Ord'), { RDD } = require('rdd-ts')
      const pairs = RDD.mapToPair((n) => [${keyOf}, { at: (n * 7919) % ${COUNT}, half: n + 0.5 }])(RDD.range(0, ${COUNT}))
      const byTime = Ord.contramap(({ at }) => at)(N.Ord), at = (value) => value.at
      const few = RDD.parallelize([[0, { at: ${COUNT - 1} }], [0, { at: ${COUNT} }]])
      Promise.resolve(require('rdd-ts/${interpreter}').runWith({ optimize: false })(pipe(pairs, ${steps}, RDD.count))())
        .then(({ left, right }) => console.log(right ?? left.message))`
    return run(process.execPath, ['--max-old-space-size=64', '-e', program], project.folder).trim()
  }
  const ranked = 'RDD.scanByKey(byTime, -1, (rank) => rank + 1), RDD.filter(([, [{ at }, rank]]) => at === rank)'

  test.each([
    ['scans a hot key', '0', ranked, COUNT],
    ['scans more keys than fit', '`key ${n}`', 'RDD.scanByKey(byTime, 0, (n) => n + 1)', COUNT],
    ['joins a key that is hot on the left', 'n % 4 === 0 ? n : 0', 'RDD.join(few)', 2 * (0.75 * COUNT + 1)],
    ['joins a key that is hot on the right', '0', '(hot) => RDD.fullOuterJoin(hot)(few)', 2 * COUNT],
    [
      'looks forward from a hot key',
      '0',
      "RDD.asOfJoin(few, { left: at, right: at, ord: N.Ord, direction: 'forward' })",
      COUNT
    ],
    ['groups many keys that each take a tenth of the heap', 'n % 20', 'RDD.groupByKey({ partitions: 1 })', 20]
  ])('%s', (_, keyOf, steps, expected) => expect(outcome(keyOf, steps)).toBe(String(expected)))

  test('names a key whose array does not fit', () =>
    expect(outcome("['hot', 1]", 'RDD.groupByKey()')).toMatch(/2,000,000 values of the key \["hot", 1\].*scanByKey/))
})
