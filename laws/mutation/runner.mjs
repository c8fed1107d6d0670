/** A test runner for Stryker. A mutant gets fresh modules, and the tests that reach it, likeliest first. */
import { appendFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, relative } from 'node:path'
import { readBundle, writeBundle } from './bundle.mjs'
import { open, vitest } from './harness.mjs'

/** No further test is started for a mutant after this long, and it counts as a survivor. */
export const BUDGET_MS = Number(process.env.MUTANT_MS ?? 1500)

const FILES =
  /^(laws\/(interpreters|engine|spark\/replay)|lib\/(Action|Lazy|trace\/advice|(algebra|operators|engine|io\/binary|interpreters\/tracing|render)\/[\w/-]+)|test\/worked-examples)\.test\.ts$/
// A mutant is not active on other threads, the bundler renames a class, and one-by-one.mjs has the rest.
const LEFT_OUT = /Parallel|worker|a class has to be named|answers > are those of|(Strict|Lazy) > obeys the laws/
// Slower tests could run into Stryker's timeout, which counts as detection.
const SLOWEST_MS = 1500
const MOST_MUTANTS = 50_000
const BUNDLE = 'tests.cjs'
// On disk, because Stryker starts a new process after a timeout.
const PROFILE = 'profile.json'
// A line for each mutant. A later run learns from it which test to try first.
const LOG = new URL('../../.cache/mutants.jsonl', import.meta.url)

let active = -1
let hits
let steps = 0
let stepLimit = Infinity

const isActive = (id) => {
  if (++steps > stepLimit) throw new Error('endless loop')
  if (hits !== undefined) hits[id]++
  return id === active
}

const measured = async (run) => {
  hits = new Uint32Array(MOST_MUTANTS)
  steps = 0
  const start = performance.now()
  const result = await run()
  const measures = { ms: performance.now() - start, steps, hits: {} }
  for (let id = 0; id < MOST_MUTANTS; id++) if (hits[id] > 0) measures.hits[id] = hits[id]
  hits = undefined
  return [measures, result]
}

const dryRun = async () => {
  const start = performance.now()
  const files = ['laws', 'lib', 'test']
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((file) => FILES.test(file))
    .concat('laws/mutation/one-by-one.mjs')
  await writeBundle(files, BUNDLE)
  const fresh = readBundle(BUNDLE, vitest, isActive)
  const profile = { loading: {}, tests: [] }
  const failures = []
  for (const file of files) {
    const [loading, { tests, close }] = await measured(() => open(file, fresh()[file]))
    profile.loading[file] = loading.hits
    for (const [index, { name, run }] of tests.entries()) {
      if (LEFT_OUT.test(name)) continue
      const [measures] = await measured(() => run().catch((error) => failures.push(`${name}: ${error.message}`)))
      if (measures.ms < SLOWEST_MS) profile.tests.push({ file, index, name, ...measures })
    }
    await close()
  }
  writeFileSync(PROFILE, JSON.stringify(profile))
  if (failures.length > 0) return { status: 'error', errorMessage: failures.join('\n') }
  return { status: 'complete', tests: [{ id: 'all', name: 'all', status: 0, timeSpentMs: performance.now() - start }] }
}

/** For each source file, how many of its mutants each test has detected. */
const kills = {}
const killers = new Map()
const keyOf = ({ fileName, location, replacement }) => JSON.stringify([fileName, location, replacement])

const learn = (entry) => {
  if (entry.killer === undefined) return
  killers.set(keyOf(entry), entry.killer)
  const counts = (kills[entry.fileName] ??= {})
  counts[entry.killer] = (counts[entry.killer] ?? 0) + 1
}

const likeliestFirst = ({ loading, tests }, mutant) => {
  const id = Number(mutant.id)
  const killer = killers.get(keyOf(mutant))
  const folder = dirname(mutant.fileName)
  // What runs while a module loads, such as a function's definition, is likely used along with the next mutant.
  const reach = ({ hits, file }) => hits[id] ?? (id in loading[file] ? (hits[id + 1] ?? hits[id + 2] ?? 0.03) : 0)
  const record = ({ name }) => (name === killer ? 1e9 : (kills[mutant.fileName]?.[name] ?? 0))
  const promise = (test) => (1 + 10 * record(test)) * (dirname(test.file) === folder ? 10 : 1) * reach(test) ** 0.25
  const sortedBy = (tests, cost) =>
    tests
      .map((test) => [cost(test) / promise(test), test])
      .sort(([a], [b]) => a - b)
      .map(([, test]) => test)
  const cheapestFirst = sortedBy(tests.filter(reach), ({ ms }) => ms + 0.2)
  // Tests of one file are alike, so each counts for less than the one before.
  const spent = {}
  return sortedBy(cheapestFirst, ({ file, ms }) => ms + (spent[file] = (spent[file] ?? 0) + ms + 0.2) / 4)
}

const verdictOf = async (tests, modules) => {
  const deadline = performance.now() + BUDGET_MS
  const opened = {}
  let nrOfTests = 0
  let current
  try {
    for (current of tests) {
      if (performance.now() > deadline) break
      nrOfTests++
      steps = 0
      // Counting steps tells an endless loop from a busy machine.
      stepLimit = 5e6 + 20 * current.steps
      opened[current.file] ??= await open(current.file, modules[current.file])
      await opened[current.file].tests[current.index].run()
    }
    return { status: 'survived', nrOfTests }
  } catch (error) {
    if (steps > stepLimit) return { status: 'timeout', reason: 'endless loop', killer: current.name }
    const failureMessage = `${current.name}: ${error?.message}`.slice(0, 300)
    return { status: 'killed', killedBy: ['all'], nrOfTests, failureMessage, killer: current.name }
  } finally {
    stepLimit = Infinity
    for (const { close } of Object.values(opened)) await close()
  }
}

const prepare = () => {
  mkdirSync(new URL('.', LOG), { recursive: true })
  for (const line of readFileSync(LOG, { encoding: 'utf8', flag: 'a+' }).match(/[^\n]+/g) ?? []) learn(JSON.parse(line))
  return { profile: JSON.parse(readFileSync(PROFILE, 'utf8')), fresh: readBundle(BUNDLE, vitest, isActive) }
}

let prepared

const mutantRun = async ({ activeMutant, sandboxFileName }) => {
  const start = performance.now()
  const { profile, fresh } = (prepared ??= prepare())
  const mutant = { ...activeMutant, fileName: relative('.', sandboxFileName) }
  const tests = likeliestFirst(profile, mutant)
  active = Number(mutant.id)
  const verdict = await verdictOf(tests, fresh())
  const entry = { ...mutant, ...verdict, reachedBy: tests.length, ms: Math.round(performance.now() - start) }
  learn(entry)
  appendFileSync(LOG, `${JSON.stringify(entry)}\n`)
  return verdict
}

const factory = () => {
  Object.assign(process.env, { LAWS_EFFORT: '0.3', LAWS_SHRINK: 'no' })
  createRequire(import.meta.url)('fast-check').configureGlobal({ endOnFailure: true })
  return { capabilities: () => ({ reloadEnvironment: true }), dryRun, mutantRun }
}

export const strykerPlugins = [{ kind: 'TestRunner', name: 'bundled', factory: Object.assign(factory, { inject: [] }) }]
