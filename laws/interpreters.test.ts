import * as E from 'fp-ts/lib/Either.js'
import { Strict } from 'rdd-ts'
import { checkInterpreter } from 'rdd-ts/laws'
import { expect, test } from 'vitest'
test('Strict', async () => {
  const v = await checkInterpreter(Strict, {runs: 100})()
  if (E.isLeft(v)) console.log(v.left.map((c) => c.message).join('\n'))
  expect(E.isRight(v)).toBe(true)
})
