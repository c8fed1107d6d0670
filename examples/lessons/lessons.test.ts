import { spawnSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { lessons } from './index.js'
import { runLesson } from './kit.js'

test.each([...lessons])('every claim of the lesson %s is true', (_, lesson) => {
  const { claims } = runLesson(lesson)
  expect(claims.length).toBeGreaterThanOrEqual(3)
  for (const { text, actual, expected } of claims) expect(actual, text).toStrictEqual(expected)
})

test('each lesson is in the file of its name, and none is left out', () => {
  const files = readdirSync(__dirname).filter((file) => !/^(index|kit)\.|\.test\./.test(file))
  expect([...lessons.keys()].map((name) => `${name}.ts`).sort()).toEqual(files.sort())
})

describe('npm run lesson', () => {
  const root = join(__dirname, '../..')
  const run = (name) => {
    const cwd = mkdtempSync(join(tmpdir(), 'lesson-'))
    onTestFinished(() => rmSync(cwd, { recursive: true }))
    const args = ['--tsconfig', join(root, 'tsconfig.json'), join(root, 'examples/lesson.ts'), name]
    return { cwd, ...spawnSync(join(root, 'node_modules/.bin/tsx'), args, { cwd, encoding: 'utf8' }) }
  }

  test('prints the trace and the claims, and writes the page', () => {
    const { status, stdout, cwd } = run('grouping')
    expect(status).toBe(0)
    expect(stdout).toContain('combined 12 records into 4')
    expect(stdout).toContain('✓ groupByKey sends every record.\n    12')
    expect(readFileSync(join(cwd, 'out/lessons/grouping.html'), 'utf8')).toContain('groupByKey","summary"')
  })

  test('lists the lessons when it does not know a name', () => {
    const { status, stderr } = run('shuffling')
    expect(status).toBe(1)
    expect(stderr).toMatch(/no lesson "shuffling"[^]*slicing +How a collection is sliced/)
  })
})
