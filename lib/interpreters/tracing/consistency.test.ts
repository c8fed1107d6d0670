import fc from 'fast-check'
import { Action, Plan, RDD, Strict, Trace } from 'rdd-ts'
import { expect, test } from 'vitest'
import { plan } from '../../../laws/arbitraries/plans.js'
import { traceOf } from '../../trace/fixtures/jobs.js'

const total = (samples) => samples.reduce((sum, { count }) => sum + count, 0)

const holds = (property) => fc.assert(fc.property(plan, property), { seed: 6, numRuns: 40 })

test('the trace of a random plan adds up, also after a job that stopped early', () => {
  holds((rdd) => {
    const trace = traceOf(Action.sequenceArray([RDD.take(1)(rdd), RDD.collect(RDD.map((a) => a)(rdd))]), {
      recordsPerPartition: 3
    })
    const steps = Trace.steps(trace)
    const sizes = Strict.unsafeRun(RDD.collect(RDD.glom(rdd))).map(({ length }) => length)
    if (sizes.length > 0) expect(steps.at(-1).partitions.map(({ count }) => count)).toEqual(sizes)
    const seen = new Set()
    for (const [index, { id, inputs, partitions, shuffle }] of steps.entries()) {
      expect([id, inputs.filter((input) => input >= id)]).toEqual([index + 1, []])
      const sides = shuffle.value?.sides ?? []
      for (const { input, outboxes, rekeyed, skipped } of sides)
        if (!rekeyed && !skipped)
          expect(outboxes.map(({ read }) => read)).toEqual(steps[input - 1].partitions.map(({ count }) => count))
      const outboxes = sides.flatMap((side) => side.outboxes)
      expect(total(shuffle.value?.inboxes ?? [])).toBe(total(outboxes))
      for (const { count, records } of [...outboxes, ...partitions]) {
        expect(records).toHaveLength(Math.min(count, 3))
        expect(records.flatMap(({ from }) => from).filter((source) => !seen.has(source))).toEqual([])
        for (const record of records) seen.add(record.id)
      }
    }
    for (const render of [Trace.toText, Trace.toMermaid, Trace.toHtml])
      expect(render(trace)).not.toMatch(/#undefined|sundefined|NaN record/)
  })
})

test('a partition count that explain gives is the one that a run finds', () => {
  holds((rdd) => {
    const stated = /([\d,]+) partitions?(;.*)?$/.exec(Plan.explain(rdd))
    fc.pre(stated !== null)
    expect(Number(stated[1])).toBe(Strict.unsafeRun(RDD.getNumPartitions(rdd)))
  })
})
