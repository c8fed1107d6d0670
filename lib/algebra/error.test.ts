import { Action, Strict } from 'rdd-ts'
import { expect, test } from 'vitest'

test('what unsafeRun throws prints as an RddException', () => {
  expect(() => Strict.unsafeRun(Action.fail('gave up'))).toThrow(
    expect.objectContaining({ name: 'RddException', message: 'gave up' })
  )
})
