import { Action, Strict } from 'rdd-ts'
import { expect, test } from 'vitest'
import { messageOf } from './error.js'

test('what unsafeRun throws prints as an RddException', () => {
  expect(() => Strict.unsafeRun(Action.fail('gave up'))).toThrow(
    expect.objectContaining({ name: 'RddException', message: 'gave up' })
  )
})

test.each([
  [{ code: 7 }, '{"code":7}'],
  [{ a: 'x'.repeat(500) }, `{"a":"${'x'.repeat(194)}`],
  [Object.create(null), 'a value that has no text']
])('a thrown value that is no Error has a short text (%#)', (thrown, text) => expect(messageOf(thrown)).toBe(text))
