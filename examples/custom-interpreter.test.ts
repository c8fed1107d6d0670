import * as E from 'fp-ts/lib/Either.js'
import { checkInterpreter } from 'rdd-ts/laws'
import { expect, test } from 'vitest'
import { Arrays } from './custom-interpreter.js'

test('the interpreter over arrays obeys every law', async () => {
  const verdict = await checkInterpreter(Arrays, { runs: 8, depth: 5000 })()
  expect(E.isLeft(verdict) ? verdict.left.map(({ message }) => message) : []).toEqual([])
})
