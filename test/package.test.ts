import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { checkout, installedProject, linksIn, run } from './installed.js'

let project
beforeAll(() => (project = installedProject([], { packed: true })) && undefined)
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
  expect(() => node('commonjs', `require('rdd-ts/dist/chunks/tasks.js')`)).toThrow(/ERR_PACKAGE_PATH_NOT_EXPORTED/)
})

test('importing the root loads no library that only some feature needs', () => {
  const loaded = node('commonjs', `require('rdd-ts'); console.log(Object.keys(require.cache).join('\\n'))`)
  expect(new Set(loaded.match(/(?<=node_modules\/)[^/]+/g))).toEqual(new Set(['rdd-ts', 'fp-ts', 'io-ts', 'immutable']))
})

test("the types compile without Node's or the DOM's", () => {
  const imports = ['', '/laws', ...modules.map((name) => `/${name}`)].map(
    (name, i) => `import * as m${i} from 'rdd-ts${name}'`
  )
  writeFileSync(join(project.folder, 'all.ts'), imports.join('\n'))
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    lib: ['es2023'],
    types: [],
    skipDefaultLibCheck: true
  }
  writeFileSync(join(project.folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['all.ts'] }))
  const { stdout } = spawnSync(process.execPath, [join(checkout, 'node_modules/typescript/bin/tsc')], {
    cwd: project.folder,
    encoding: 'utf8'
  })
  expect(stdout).toBe('')
})

test('a stack trace leads to the TypeScript source', () => {
  const program = `try { require('rdd-ts').Key.hash(Symbol()) } catch ({ stack }) { console.log(stack) }`
  expect(run(process.execPath, ['--enable-source-maps', '-e', program], project.folder)).toMatch(
    /lib\/keys\/\w+\.ts:\d+/
  )
})

test('the package holds less than 10.9 MB, in fewer than 910 files', () => {
  const home = join(project.folder, 'node_modules/rdd-ts')
  const files = readdirSync(home, { recursive: true })
    .map((path) => statSync(join(home, path)))
    .filter((status) => status.isFile())
  expect(files.reduce((bytes, { size }) => bytes + size, 0)).toBeLessThan(10.9e6)
  expect(files.length).toBeLessThan(910)
})

test('the links of the README and the manual work in the installed package', () => {
  const home = join(project.folder, 'node_modules/rdd-ts')
  const pages = readdirSync(home, { recursive: true }).filter((path) => path.endsWith('.md'))
  expect(pages).toEqual(expect.arrayContaining(['README.md', 'docs/guide.md']))
  expect(pages.flatMap((page) => linksIn(home, page)).filter((path) => !existsSync(join(home, path)))).toEqual([])
})
