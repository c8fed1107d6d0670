import { pipe } from 'fp-ts/lib/function.js'
import { Lazy, RDD, Strict } from 'rdd-ts'
import { describe, expect, test } from 'vitest'
import { interpreters } from './interpreters.js'
import { workedExamples } from './worked-examples.js'

describe.each(interpreters)('$name', workedExamples)

test.each([
  ['Lazy moves one element at a time', Lazy, 'a1 b1 c1 a2 b2 c2 a3 b3 c3 a4 b4 c4'],
  ['Strict finishes one operator at a time', Strict, 'a1 a2 a3 a4 b1 b2 b3 b4 c1 c2 c3 c4']
])('%s', (_, interpreter, expected) => {
  const log = []
  const logging = (step) => (n) => (log.push(step + n), n)
  interpreter.unsafeRun(
    pipe(RDD.parallelize([1, 2, 3, 4], 2), RDD.map(logging('a')), RDD.map(logging('b')), RDD.foreach(logging('c')))
  )
  expect(log.join(' ')).toBe(expected)
})
