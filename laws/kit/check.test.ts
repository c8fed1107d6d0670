import * as fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import { Action, Plan, RDD, Strict } from 'rdd-ts'
import { checkInterpreter, checkLaw, laws, nonLaws } from 'rdd-ts/laws'
import { describe, expect, test } from 'vitest'
import { strictJobs } from '../../lib/interpreters/strict.js'
import { broken } from '../fixtures/broken.js'
import { agreement, complaints, lawNamed } from '../fixtures/verdicts.js'

const [losing] = broken

describe('a broken interpreter', () => {
  test.each(broken)('that $fault is caught by $law', async ({ law, interpreter }) => {
    const runs = agreement.includes(lawNamed(law)) ? 1000 : 100
    const verdict = await checkLaw(interpreter, lawNamed(law), { runs, shrink: false })()
    expect(verdict).toMatchObject(E.left({ property: law }))
  })

  test('is reported once for each law that it breaks, and for no other', async () => {
    const chosen = ['functor identity', 'a shuffle keeps the bag', 'repartition keeps the bag'].map(lawNamed)
    const verdict = await checkInterpreter(losing.interpreter, { laws: chosen })()
    expect(verdict.left.map(({ property }) => property)).toEqual(chosen.slice(1).map(({ name }) => name))
  })

  test('that computes nothing cannot pass by agreeing with itself', async () => {
    const idle = Plan.interpreter(() => (job) => job.partitions.map(() => []))
    const verdict = await checkInterpreter(idle, { laws: [lawNamed('generate keeps its partitions')] })()
    expect(E.isLeft(verdict)).toBe(true)
  })

  test.each([
    ['fails on both sides alike', () => () => E.left({ _tag: 'Failed', message: 'no' }), 'fails with Failed: no'],
    ['rejects', () => () => Promise.reject(new Error('lost')), 'but threw new Error("lost")'],
    ['gives no Either', () => () => ({ result: 1 }), 'but gave {"result":1}']
  ])('that %s breaks a law', async (_, run, text) => {
    expect(complaints(await checkLaw({ run }, lawNamed('functor identity'))())[0]).toContain(text)
  })
})

describe('a counterexample', () => {
  const check = (options) => checkLaw(losing.interpreter, lawNamed('repartition keeps the bag'), options)()

  test('is shrunk, and its message has the law, the seed, the input and both results', async () => {
    const { left: found } = await check({ seed: 7 })
    // The fault keeps five elements of a partition, so six zeros into one partition is the least that shows it.
    expect([found.left, found.right]).toEqual([E.right([0, 0, 0, 0, 0]), E.right([0, 0, 0, 0, 0, 0])])
    expect(found.message.split('\n  ')).toEqual([
      '"repartition keeps the bag" is broken (same bag, seed 7). `repartition` loses and repeats nothing.',
      expect.stringMatching(/^as = (the partitions |parallelize\()\[/),
      'n = 1',
      'the left side gives [0,0,0,0,0]',
      'the right side gives [0,0,0,0,0,0]'
    ])
  })

  test('depends on the seed alone', async () => {
    const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => check({ seed, shrink: false })))
    expect(again.left.message).toBe(first.left.message)
    expect(other.left.right).not.toEqual(first.left.right)
  })
})

describe('checking', () => {
  test('awaits an asynchronous interpreter, one run at a time', async () => {
    let [running, most] = [0, 0]
    const later = Plan.asyncInterpreter(() => {
      const compute = strictJobs()
      return async (job) => {
        most = Math.max(most, ++running)
        await new Promise(setImmediate)
        running--
        return compute(job)
      }
    })
    expect(complaints(await checkInterpreter(later, { runs: 1, depth: 10 })())).toEqual([])
    expect(most).toBe(1)
  })

  test('takes a law of your own, with its runs and depth', async () => {
    const seen = []
    const law = {
      name: 'mine',
      group: 'Mine',
      statement: 'A range has its length.',
      equality: 'value',
      inputs: ({ depth }) => fc.constant(depth),
      left: (n) => (seen.push(n), RDD.count(RDD.range(0, n))),
      right: (n) => Action.of(n)
    }
    expect(await checkLaw(Strict, law, { runs: 3, depth: 9 })()).toEqual(E.right(undefined))
    expect(seen).toEqual([9, 9, 9])
  })

  test.each([
    [{ runs: 0 }, 'runs has to be'],
    [{ runs: NaN }, 'runs has to be'],
    [{ depth: -1 }, 'depth has to be'],
    [{ seed: 0.5 }, 'seed has to be'],
    [{ law: [] }, 'there is no option "law"'],
    [{ shrink: 0 }, 'shrink has to be true or false'],
    [{ laws: [] }, 'the number of laws has to be']
  ])('refuses %o, and does not pass with nothing checked', async (options, text) => {
    await expect(checkInterpreter(Strict, options)()).rejects.toThrow(text)
  })
})

test('no two laws have the same name or statement', () => {
  const all = [...laws, ...nonLaws]
  expect(new Set(all.map(({ name }) => name)).size).toBe(all.length)
  expect(new Set(all.map(({ statement }) => statement)).size).toBe(all.length)
})
