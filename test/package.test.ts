import { buildSync } from 'esbuild'
import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { checkout, installedProject, run } from './installed.js'

let project
beforeAll(() => (project = installedProject()) && undefined)
afterAll(() => project.remove())

const node = (type, code) => run(process.execPath, [`--input-type=${type}`, '-e', code], project.folder).trim()
const modules = readdirSync(join(checkout, 'lib')).flatMap((name) => /^([A-Z]\w+)\.ts$/.exec(name)?.slice(1) ?? [])

test('the root has every module as a namespace, but for Parallel and Spark', () => {
  expect(node('commonjs', `console.log(Object.keys(require('rdd-ts')).sort().join())`)).toBe(
    modules
      .filter((name) => name !== 'Parallel' && name !== 'Spark')
      .sort()
      .join()
  )
})

test('ES modules and CommonJS get the very same exports from each subpath', () => {
  const missing = node(
    'module',
    `import { createRequire } from 'node:module'
     const require = createRequire(process.cwd() + '/')
     for (const name of ${JSON.stringify(['', '/laws', ...modules.map((name) => `/${name}`)])}) {
       const imported = await import('rdd-ts' + name)
       for (const [key, value] of Object.entries(require('rdd-ts' + name))) if (imported[key] !== value) console.log(name, key)
     }
     console.log('compared')`
  )
  expect(missing).toBe('compared')
})

test('internals are hidden', () => {
  expect(() => node('commonjs', `require('rdd-ts/dist/chunks/library.js')`)).toThrow(/ERR_PACKAGE_PATH_NOT_EXPORTED/)
})

test('importing the root loads no library that only some feature needs', () => {
  const loaded = node('commonjs', `require('rdd-ts'); console.log(Object.keys(require.cache).join('\\n'))`)
  expect(new Set(loaded.match(/(?<=node_modules\/)[^/]+/g))).toEqual(new Set(['rdd-ts', 'fp-ts', 'immutable']))
})

test('an in-memory job bundles for a browser, and runs with no Node and no eval', () => {
  const entry = join(project.folder, 'page.js')
  writeFileSync(
    entry,
    `import { pipe } from 'fp-ts/lib/function.js'
     import { Lazy, RDD, Strict, Tracing } from 'rdd-ts'
     const job = pipe(RDD.parallelize('abca', 1), RDD.mapToPair((s) => [s, 1]), RDD.reduceByKey((a, b) => a + b), RDD.collect)
     const results = [Strict.run(job)(), Lazy.run(job)(), Tracing.run(job)().result]
     report(results.map(({ right }) => right.join(' ')).join('|'))
     report(Lazy.run(RDD.count(RDD.textFile('book.txt')))().left.message)`
  )
  const [{ text }] = buildSync({ entryPoints: [entry], bundle: true, platform: 'browser', write: false }).outputFiles
  const reports = []
  runInNewContext(
    text,
    { report: (line) => reports.push(line), TextEncoder, TextDecoder },
    { contextCodeGeneration: { strings: false } }
  )
  expect(reports).toEqual([
    'a,2 b,1 c,1|a,2 b,1 c,1|a,2 b,1 c,1',
    expect.stringMatching(/textFile: a browser has no file system/)
  ])
})
