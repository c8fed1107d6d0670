/** Programs that were written against a release keep working. Its folder here is frozen. */
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { checkout, installedProject, run } from '../installed.js'
import { exportedNames } from './names.js'

const releases = ['5b2eece', '055e68e']
const namesOf = (release) =>
  readFileSync(join(__dirname, release, 'names.txt'), 'utf8')
    .trimEnd()
    .split('\n')

let project, today

beforeAll(() => {
  project = installedProject(['@types/node', '@types/pg', '@types/pg-cursor'])
  for (const path of releases.flatMap((release) =>
    ['examples', 'laws', 'LICENSE'].map((name) => join(release, name))
  )) {
    cpSync(join(__dirname, path), join(project.folder, path), { recursive: true })
  }
  const compilerOptions = { strict: true, target: 'es2023', module: 'nodenext', types: ['node'], skipLibCheck: true }
  writeFileSync(join(project.folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['*/examples'] }))
  run(process.execPath, [join(checkout, 'node_modules/typescript/bin/tsc')], project.folder)
  const subpaths = new Set(releases.flatMap(namesOf).map((name) => name.split(' ')[0]))
  today = new Set(exportedNames(project.folder, [...subpaths]))
})
afterAll(() => project.remove())

describe.each(releases)('the release %s', (release) => {
  const frozen = join(__dirname, release)
  const node = (...args) => run(process.execPath, args, join(project.folder, release))

  test('every name of its API is still exported', () => {
    expect(namesOf(release).filter((name) => !today.has(name))).toEqual([])
  })

  test.each(readdirSync(join(frozen, 'output')))('its example prints %s', (name) => {
    const printed = node(join('examples', name.replace(/txt$/, 'js')))
    expect(printed).toContain(readFileSync(join(frozen, 'output', name), 'utf8'))
  })

  test('the claims of all its lessons hold', () => {
    const lessons = readdirSync(join(frozen, 'examples/lessons')).filter((name) => !/^(index|kit)\./.test(name))
    // The program sets a failing exit code for a claim that does not hold.
    const teachAll = `
      const program = require.resolve('./examples/lesson.js')
      for (const name of process.argv.slice(1)) {
        process.argv = ['node', program, name.replace('.ts', '')]
        delete require.cache[program]
        require(program)
      }`
    expect(node('-e', teachAll, ...lessons).match(/^✓.*\n.*\n\nThe code:/gm)).toHaveLength(lessons.length)
  })
})

const interpreterOf = (release) => readFileSync(join(__dirname, release, 'examples/custom-interpreter.ts'), 'utf8')

// Releases whose example is the same text share a run.
test.each([...new Map(releases.map((release) => [interpreterOf(release), release])).values()])(
  'the interpreter of %s obeys every law of today',
  (release) => {
    const check = `
      const { checkInterpreter } = require('rdd-ts/laws')
      const { Arrays } = require('./examples/custom-interpreter.js')
      checkInterpreter(Arrays, { runs: 8, depth: 5000 })().then(({ _tag, left = [] }) =>
        console.log(_tag, ...left.map(({ message }) => message))
      )`
    expect(run(process.execPath, ['-e', check], join(project.folder, release)).trim()).toBe('Right')
  }
)
