import { Lazy } from 'rdd-ts'
import { checkInterpreter } from 'rdd-ts/laws'
import { describe, expect, test } from 'vitest'
import { allFastPaths } from '../lib/engine/fast-paths.js'
import { lazyRunner } from '../lib/interpreters/lazy/run.js'
import { lawOfFastPath } from './fixtures/fast-paths.js'
import { agreement, complaints, effort, lawNamed } from './fixtures/verdicts.js'

const switches = Object.keys(allFastPaths)

test('every fast path has a law', () => {
  expect(Object.keys(lawOfFastPath).sort()).toEqual(switches.toSorted())
})

describe.each(switches)('%s', (name) => {
  test.each([true, false])('obeys its law, and agrees with Strict, when it is %s', async (on) => {
    const engine = { run: lazyRunner({}, { ...allFastPaths, [name]: on }) }
    // With all switches on, the random plans are those that Lazy is given anyway.
    const laws = [lawNamed(lawOfFastPath[name]), ...(on ? [] : agreement)]
    expect(complaints(await checkInterpreter(engine, { ...effort(20), laws })())).toEqual([])
  })
})

test('every law holds with no fast path', async () => {
  const engine = { run: lazyRunner({}, Object.fromEntries(switches.map((name) => [name, false]))) }
  expect(complaints(await checkInterpreter(engine, effort(5))())).toEqual([])
})

test.each([1, 500, 4000])('random plans agree with Strict under a memoryLimit of %d', async (memoryLimit) => {
  const options = { ...effort(25), laws: agreement }
  expect(complaints(await checkInterpreter({ run: Lazy.runWith({ memoryLimit }) }, options)())).toEqual([])
})

test('every law holds while the engine spills', async () => {
  const options = { ...effort(2), depth: 100 }
  expect(complaints(await checkInterpreter({ run: Lazy.runWith({ memoryLimit: 1000 }) }, options)())).toEqual([])
})
