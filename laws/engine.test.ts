import { Lazy } from 'rdd-ts'
import { checkInterpreter, laws } from 'rdd-ts/laws'
import { describe, expect, test } from 'vitest'
import { allFastPaths } from '../lib/engine/fast-paths.js'
import { lazyRunner } from '../lib/interpreters/lazy/run.js'
import { runOnWarmThreads } from '../lib/interpreters/parallel/fixtures/warm.js'
import { canCompile } from '../lib/support/compile.js'
import { lawOfFastPath } from './fixtures/fast-paths.js'
import { agreement, complaints, effort, lawNamed } from './fixtures/verdicts.js'

const switches = Object.keys(allFastPaths)

test('every fast path has a law', () => {
  expect(Object.keys(lawOfFastPath).sort()).toEqual(switches.toSorted())
})

/** Only a scheduler of several workers has these, and only its pages are all encoded. */
const ofWorkers = ['largestFirst', 'taskBatches', 'columnarPages']

// With every switch on and no spill, interpreters.test.ts tries these laws.
describe.each(switches)('%s', (name) => {
  const law = lawNamed(lawOfFastPath[name])
  const check = async (run, chosen, runs) =>
    complaints(await checkInterpreter({ run }, { ...effort(runs), laws: chosen })())

  test('obeys its law while the engine spills', async () =>
    expect(await check(Lazy.runWith({ memoryLimit: 20_000 }), [law], 2)).toEqual([]))

  test('has a twin that obeys its law, and agrees with Strict', async () =>
    expect(await check(lazyRunner({}, { ...allFastPaths, [name]: false }), [law, ...agreement], 10)).toEqual([]))
})

test.each(canCompile() ? ofWorkers : [])('%s obeys its law on workers', async (name) => {
  const options = { ...effort(3), laws: [lawNamed(lawOfFastPath[name])] }
  expect(complaints(await checkInterpreter({ run: runOnWarmThreads({ workers: 2 }) }, options)())).toEqual([])
})

test('every law holds with no fast path', async () => {
  const engine = { run: lazyRunner({}, Object.fromEntries(switches.map((name) => [name, false]))) }
  expect(complaints(await checkInterpreter(engine, effort(5))())).toEqual([])
})

test.each([1, 500, 4000])('random plans agree with Strict under a memoryLimit of %d', async (memoryLimit) => {
  const options = { ...effort(25), laws: agreement }
  expect(complaints(await checkInterpreter({ run: Lazy.runWith({ memoryLimit }) }, options)())).toEqual([])
})

test('every other law holds while the engine spills', async () => {
  const others = laws.filter(({ name }) => !Object.values(lawOfFastPath).includes(name))
  const options = { ...effort(2), depth: 100, laws: others }
  expect(complaints(await checkInterpreter({ run: Lazy.runWith({ memoryLimit: 1000 }) }, options)())).toEqual([])
})
