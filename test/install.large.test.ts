import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'
import { checkout, emptyProject, pack, run } from './installed.js'

const wordCount = `
  const job = pipe(
    RDD.textFile('book.txt'),
    RDD.flatMap((line) => line.split(' ')),
    RDD.map((word) => [word, 1]),
    RDD.reduceByKey((a, b) => a + b),
    RDD.collect
  )
  const print = ({ right }) => console.log([...right].sort().join(' '))
  print(Lazy.run(job)())
  Parallel.run(job)().then(print)`

const programs = {
  'count.mjs': `import { pipe } from 'fp-ts/lib/function.js'; import { Lazy, RDD } from 'rdd-ts'; import * as Parallel from 'rdd-ts/Parallel'`,
  'count.cjs': `const { pipe } = require('fp-ts/function'); const { Lazy, RDD } = require('rdd-ts'); const Parallel = require('rdd-ts/Parallel')`
}

const project = () => {
  const { folder, remove } = emptyProject()
  onTestFinished(remove)
  return folder
}

test.each([
  ['a tarball', pack],
  ['a git URL', () => `git+${pathToFileURL(checkout)}#${run('git', ['rev-parse', 'HEAD'], checkout).trim()}`]
])('npm installs it from %s, and word count runs as ESM and as CommonJS', (_, source) => {
  const folder = project()
  run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', source(folder), 'fp-ts', 'io-ts'], folder)
  writeFileSync(join(folder, 'book.txt'), 'to be or\nnot to be\n')
  for (const [name, imports] of Object.entries(programs)) {
    writeFileSync(join(folder, name), imports + wordCount)
    expect(run(process.execPath, [name], folder)).toBe('be,2 not,1 or,1 to,2\n'.repeat(2))
  }
})

test('publint and are-the-types-wrong find no fault', () => {
  const tarball = pack(project())
  expect(run('npx', ['publint', 'run', '--strict', '--level', 'warning', tarball], checkout)).toMatch(/All good/)
  expect(run('npx', ['attw', '--no-color', tarball], checkout)).toMatch(/No problems found/)
})
