import { expect, test } from 'vitest'
import { describe } from './describe.js'

test.each([
  ['x'.repeat(40), `"${'x'.repeat(40)}"`],
  ['x'.repeat(41), `"${'x'.repeat(40)}…"`],
  [{ a: 1 }, 'an object'],
  [Object.create(null), 'an object'],
  [new Date(0), 'an instance of Date']
])('a value is described in a few words (%#)', (value, words) => expect(describe(value)).toBe(words))
