import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'

const checkout = join(__dirname, '..')
const start = (...args) =>
  spawnSync('npm', ['start', '--silent', '--', ...args], { cwd: join(checkout, 'docs'), encoding: 'utf8' })

const topTenByHand = (path) => {
  const counts = new Map()
  for (const word of readFileSync(join(checkout, path), 'utf8').match(/\S+/g))
    counts.set(word, (counts.get(word) ?? 0) + 1)
  return [...counts].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1)).slice(0, 10)
}

test.each([
  [[], 'LICENSE'],
  [['operators.md'], 'docs/operators.md']
])('npm start -- %s prints the top ten of %s and a trace', (args, path) => {
  const { stdout } = start(...args)
  const printed = stdout
    .split('\n')
    .slice(2, 12)
    .map((line) => line.trim().split('  '))
  expect(printed.map(([times, word]) => [word, Number(times)])).toEqual(topTenByHand(path))
  expect(stdout).toMatch(/mapToPair[^]*reduceByKey[^]*f\(1, 1\) = 2/)
})

test('a missing file is named, and fails the command', () => {
  expect(start('no such file')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('no such file')
  })
})
