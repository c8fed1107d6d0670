// Turns the cases of a library into checks. Each compares Lazy and Parallel with plain JavaScript.
import assert from 'node:assert'
import { Action, Lazy, RDD } from 'rdd-ts'
import * as Parallel from 'rdd-ts/Parallel'

const INPUTS = [0, 1, 2, 3]
const RECORDS = Array.from({ length: 60 }, (_, n) => n)
const LONGEST_REFUSAL_MS = 2000

/** So low that every shuffle spills. */
const SPILLING = { memoryLimit: 1 }

const pipe = (value, ...steps) => steps.reduce((result, step) => step(result), value)

/** As text, since a test runner's arrays and objects can be of another realm than ours. */
const assertSame = (actual, expected) => assert.strictEqual(JSON.stringify(actual), JSON.stringify(expected))

/** The lesser of the time that passed and the time that was spent, so that a busy machine fails nothing. */
const timed = async (task) => {
  const [start, usage] = [performance.now(), process.cpuUsage()]
  const outcome = await task()
  const { user, system } = process.cpuUsage(usage)
  return [outcome, Math.min(performance.now() - start, (user + system) / 1000)]
}

/** Takes one step of what a refusal says, so that a job which is mended only halfway is tried too. */
const follow = (message, { external, changes }) => {
  const name = /List '([^']+)' in the option external/.exec(message)?.[1]
  if (name !== undefined) assert.match(message, /stay behind.*setup/)
  const change = /plain data/.test(message) ? 'plain' : /inside your function/.test(message) ? 'inside' : undefined
  const next = {
    external: [...new Set([...external, ...(name ? [name] : [])])],
    changes: [...new Set([...changes, ...(change && !name ? [change] : [])])]
  }
  assert.notDeepStrictEqual(next, { external, changes }, `The advice leads nowhere: ${message}`)
  return next
}

/** Runs a job until it agrees, and gives the advice that it took. `jobOf` gets the changes that were advised. */
const agree = async (jobOf, expected, options, taken = { external: [], changes: [] }) => {
  const warnings = []
  const onWarning = (message) => warnings.push(message)
  const run = Parallel.runWith({ workers: 2, external: taken.external, onWarning, ...options })
  const [outcome, ms] = await timed(run(jobOf(taken.changes)))
  if (outcome._tag === 'Left') {
    const { _tag, message } = outcome.left
    assert.strictEqual(_tag, 'NotSerializable', message)
    assert.ok(ms < LONGEST_REFUSAL_MS, `The refusal took ${ms} ms: ${message}`)
    assert.ok(options.external === undefined, message)
    return agree(jobOf, expected, options, follow(message, taken))
  }
  assertSame(outcome.right, expected)
  assertSame(warnings, [])
  return [...taken.external.map((name) => `external ${name}`), ...taken.changes]
}

const compare = (jobOf, expected, options = {}) => {
  const lazy = Lazy.runWith(options.memoryLimit ? SPILLING : {})(jobOf([]))()
  assert.strictEqual(lazy._tag, 'Right', lazy.left?.message)
  assertSame(lazy.right, expected)
  return agree(jobOf, expected, options)
}

const checkFunction = ({ f, inside = f, ...options }) => {
  const jobOf = (changes) => RDD.collect(RDD.map(changes.includes('inside') ? inside : f)(RDD.parallelize(INPUTS, 2)))
  return compare(
    jobOf,
    INPUTS.map((n) => f(n)),
    { workers: 1, ...options }
  )
}

/** The records are made in tasks or on the driver, cross two shuffles that spill, and are then used. */
const checkRecords = ({ make, show, add, keyOf = (n) => n % 3 }, onDriver) => {
  const groups = [0, 1, 2].map((group) => RECORDS.filter((n) => n % 3 === group).map((n) => make(n)))
  const expected = groups.map((group) => (add ? [group.reduce((a, b) => add(a, b))] : group).map((one) => show(one)))
  const jobOf = (changes) => {
    const isPlain = changes.includes('plain')
    const [toRecord, fromRecord] = isPlain ? [(n) => n, (n) => show(make(n))] : [make, show]
    const pairOf = (n) => [keyOf(n), [n, toRecord(n)]]
    return pipe(
      onDriver ? RDD.parallelize(RECORDS.map(pairOf), 2) : RDD.map(pairOf)(RDD.parallelize(RECORDS, 2)),
      add ? RDD.reduceByKey(([n, a], [, b]) => [n, add(a, b)]) : (pairs) => pairs,
      RDD.groupByKey(),
      RDD.map(([, group]) => [group[0][0], group.map(([, record]) => fromRecord(record))]),
      RDD.collect,
      Action.map((rows) => rows.toSorted(([a], [b]) => a - b).map(([, shown]) => shown))
    )
  }
  return compare(jobOf, expected, SPILLING)
}

/** Pairs of a name and a function. The function gives the advice that it had to take. */
export const checksOf = ({ calls, captures, records, settings = {} }) => [
  ...Object.entries(calls).map(([name, f]) => [`calls ${name}`, () => checkFunction({ f })]),
  ...Object.entries(captures).map(([name, one]) => [`captures ${name}`, () => checkFunction(one)]),
  ...Object.entries(settings).map(([name, one]) => [`sets up ${name}`, () => checkFunction(one)]),
  ...Object.entries(records).flatMap(([name, one]) => [
    [`shuffles ${name}`, () => checkRecords(one, false)],
    [`parallelizes ${name}`, () => checkRecords(one, true)]
  ])
]
