import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pipe } from 'fp-ts/lib/function.js'
import { Lazy, RDD } from 'rdd-ts'
import { expect, onTestFinished, test } from 'vitest'
import { installedProject, run } from '../../../test/installed.js'

const PAST_A_MAP = 2 ** 24 + 1000

test.each([
  ['integers', (n) => n * 127 - 2 ** 30],
  ['strings', (n) => n.toString(36)]
])('distinct over more than 2^24 %s in one partition, in memory', (_, keyOf) => {
  const keys = pipe(
    RDD.range(0, PAST_A_MAP + 5000, { partitions: 1 }),
    RDD.map((n) => keyOf(n % PAST_A_MAP))
  )
  expect(Lazy.unsafeRun(pipe(keys, RDD.distinct(), RDD.count), { memoryLimit: Infinity })).toBe(PAST_A_MAP)
})

test.each([
  ['sortBy', 'RDD.sortBy((line) => line, S.Ord)'],
  ['groupBy', 'RDD.groupBy((line) => line.slice(0, 5)), RDD.flatMap(([, lines]) => lines)']
])('%s handles 200 MB in a heap of 64 MB, with the default limit', (_, step) => {
  const project = installedProject()
  onTestFinished(project.remove)
  const program = `
    const { pipe } = require('fp-ts/function'), S = require('fp-ts/string'), { Lazy, RDD } = require('rdd-ts')
    const line = (n) => Buffer.alloc(200, (Math.imul(n, 2654435761) >>> 0).toString(16)).toString()
    console.log(Lazy.unsafeRun(pipe(RDD.range(0, 1e6), RDD.map(line), ${step}, RDD.map((line) => line.length), RDD.sum)))`
  expect(run(process.execPath, ['--max-old-space-size=64', '-e', program], project.folder)).toBe('200000000\n')
})

test.each([
  ['lines', `RDD.textFile('rows.csv'), RDD.filter((line) => line.startsWith('rare'))`, 4000],
  [
    'pieces of lines',
    `RDD.textFile('rows.csv'), RDD.map((line) => ({ start: line.slice(0, 20), end: null }))`,
    256_001
  ],
  ['keys', `RDD.csvFile('rows.csv', t.type({ name: t.string })), RDD.map(({ name }) => name), RDD.distinct()`, 4001]
])('a few %s that are kept do not keep the 260 MB around them', (_, steps, count) => {
  const project = installedProject()
  onTestFinished(project.remove)
  const common = `a name that is in most rows,${'x'.repeat(1000)}\n`.repeat(63)
  const blocks = Array.from({ length: 4000 }, (_, i) => `rare name number ${i},x\n${common}`)
  writeFileSync(join(project.folder, 'rows.csv'), `name,rest\n${blocks.join('')}`)
  const program = `
    const { pipe } = require('fp-ts/function'), t = require('io-ts'), { Lazy, RDD } = require('rdd-ts')
    console.log(Lazy.unsafeRun(pipe(${steps}, RDD.collect)).length)`
  expect(run(process.execPath, ['--max-old-space-size=64', '-e', program], project.folder)).toBe(`${count}\n`)
})
