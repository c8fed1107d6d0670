import * as fc from 'fast-check'
import { Action, Strict } from 'rdd-ts'
import { assertHolds, checkInterpreter, checkReduce, interpreterLaws, laws } from 'rdd-ts/laws'
import { expect, test } from 'vitest'

const failing = { run: () => Strict.run(Action.fail('no')) }
const options = { laws: laws.slice(0, 2), runs: 1, shrink: false }

test('assertHolds throws the message of a counterexample, and only then', () => {
  const verdict = checkReduce((a, b) => a - b, fc.nat())
  expect(() => assertHolds(verdict)).toThrow(verdict.left.message)
  expect(assertHolds(checkReduce(Math.max, fc.nat(), { runs: 5 }))).toBeUndefined()
})

test('assertHolds throws the messages of all the laws that an interpreter breaks', async () => {
  const verdict = await checkInterpreter(failing, options)()
  expect(() => assertHolds(verdict)).toThrow(new RegExp(`${laws[0].name}[^]*${laws[1].name}`))
})

test('a check that was not run or not awaited is no pass', () => {
  expect(() => assertHolds(checkInterpreter(failing, options))).toThrow('has to be run and awaited')
  expect(() => assertHolds(checkInterpreter(failing, options)())).toThrow('has to be run and awaited')
  expect(() => assertHolds(undefined)).toThrow('expected the Either that a check returns')
})

test('interpreterLaws has a test for each law, which fails where it is broken', async () => {
  expect(interpreterLaws(Strict).map(([name]) => name)).toEqual(laws.map(({ name }) => name))
  await expect(interpreterLaws(Strict, options)[0][1]()).resolves.toBeUndefined()
  await expect(interpreterLaws(failing, options)[0][1]()).rejects.toThrow(`"${laws[0].name}" is broken`)
})
