import * as E from 'fp-ts/lib/Either.js'
import { Action, Plan, RDD, Trace, Tracing } from 'rdd-ts'
import { expect, test } from 'vitest'

const times = Array.from({ length: 100_000 })

test('100,000 operators and 100,000 binds run, and print in every form', () => {
  const rdd = times.reduce((parent) => RDD.map((n) => n + 1)(parent), RDD.of(0))
  const program = times.reduce((action) => Action.flatMap(Action.of)(action), RDD.collect(rdd))
  const { result, trace } = Tracing.run(program)()
  expect(result).toEqual(E.right([100_000]))
  expect(Plan.explain(program).slice(-200)).toContain('#100001 map')
  expect(Trace.toText(trace).slice(-900)).toContain('#100001 map')
  expect(Trace.toHtml(trace)).toContain('This page shows 400 of 100,001 steps.')
  expect(Trace.toMermaid(trace)).toContain('99,501 more steps')
})
