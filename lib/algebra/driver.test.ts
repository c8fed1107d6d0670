import * as E from 'fp-ts/lib/Either.js'
import { Action, RDD } from 'rdd-ts'
import { describe, expect, test, vi } from 'vitest'
import { host } from '../io/platform.js'
import { job } from './action.js'
import { openSession, runAsync, runSync } from './driver.js'

const numbers = RDD.range(0, 6, { partitions: 2 })
const operator = { name: 'probe' }

describe.each([
  ['runSync', runSync],
  ['runAsync', runAsync]
])('%s', (_, runner) => {
  const run = async (action, compute) => runner(action, openSession(host, {}, false), compute)

  test('cuts off what an interpreter computes past the limit', async () => {
    expect(await run(job(operator, numbers, [0, 1], 2), () => [[0, 1, 2], [3]])).toEqual(E.right([[0, 1], [3]]))
  })

  test('asks for no job without partitions', async () => {
    const compute = vi.fn()
    expect(await run(RDD.collect(RDD.empty), compute)).toEqual(E.right([]))
    expect(compute).not.toHaveBeenCalled()
  })

  test('lets the program recover from a failed job', async () => {
    const action = Action.orElse(({ message }) => Action.of(message))(RDD.count(numbers))
    expect((await run(action, () => JSON.parse('{'))).right).toMatch(/^count: .*SyntaxError/)
  })

  test.each([null, 5, {}, { _tag: 'Some', value: 1 }])('refuses %o as an action', async (value) => {
    expect((await run(value, vi.fn())).left).toMatchObject({
      _tag: 'InvalidArgument',
      message: expect.stringMatching(/^run: expected an Action/)
    })
  })
})
