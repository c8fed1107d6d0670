/** The part of vitest that the tests use, with its own `expect` and `vi`, but with no workers to start. */
import { format } from 'node:util'
import { expect, vi } from 'vitest'

const newSuite = (name, parent) => ({
  name,
  beforeAll: [],
  afterAll: [],
  beforeEach: [...(parent?.beforeEach ?? [])],
  afterEach: [...(parent?.afterEach ?? [])]
})

let suite, suites, tests, finishers

const titleOf = (title, row) =>
  format(title, ...row.slice(0, title.match(/%[sdijo]/g)?.length ?? 0)).replace(/\$(\w+)/g, (_, key) => row[0]?.[key])

const withEach = (declare) =>
  Object.assign(declare, {
    each: (rows) => (title, body) => {
      const spread = rows.every(Array.isArray)
      for (const [index, row] of rows.map((row) => (spread ? row : [row])).entries())
        declare(titleOf(title.replace('%#', index), row), () => body(...row))
    }
  })

const describe = withEach((name, body) => {
  const outer = suite
  suites.push((suite = newSuite(`${outer.name} > ${name}`, outer)))
  body()
  suite = outer
})

const test = withEach((name, body) => {
  const { beforeEach, afterEach } = suite
  const run = async () => {
    finishers = [...afterEach]
    try {
      for (const hook of beforeEach) await hook()
      await body()
    } finally {
      for (const hook of finishers.reverse()) await hook()
    }
  }
  tests.push({ name: `${suite.name} > ${name}`, run })
})

const hooks = ['beforeAll', 'afterAll', 'beforeEach', 'afterEach'].map((kind) => [kind, (f) => suite[kind].push(f)])

export const vitest = {
  ...Object.fromEntries(hooks),
  describe,
  test,
  it: test,
  onTestFinished: (f) => finishers.push(f),
  expect,
  vi
}

/** Loads a test file and runs its `beforeAll` hooks. Its tests can then run in any order. */
export const open = async (file, load) => {
  suites = [(suite = newSuite(file))]
  tests = []
  load()
  const all = suites
  const runHooks = async (kind) => {
    for (const hook of all.flatMap((each) => each[kind])) await hook()
  }
  await runHooks('beforeAll')
  return { tests, close: () => runHooks('afterAll') }
}
