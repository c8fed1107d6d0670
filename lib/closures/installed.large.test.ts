/** The same jobs on `Parallel`, from the installed package, under each way of loading a user's code. */
import { buildSync } from 'esbuild'
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import ts from 'typescript'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { checkout, installedProject, run } from '../../test/installed.js'

const fixtures = join(__dirname, 'fixtures/project')

let project: { folder: string; remove: () => void }
beforeAll(() => {
  project = installedProject(['vitest'])
  cpSync(join(fixtures, 'packages'), join(project.folder, 'node_modules'), { recursive: true })
})
afterAll(() => project.remove())

const write = (name: string, text: string): string => {
  const file = join(project.folder, name)
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, text)
  return file
}

const PRINT = `import { report } from './jobs.js'
report().then((results) => console.log(JSON.stringify(results)))`

/** Writes the program to a folder of its own, and gives its main file. */
const program = (folder: string, type: string, extension: string, compile = (source: string) => source): string => {
  write(`${folder}/package.json`, JSON.stringify({ type }))
  for (const name of ['jobs', 'shapes']) {
    write(`${folder}/${name}.${extension}`, compile(readFileSync(join(fixtures, `${name}.js`), 'utf8')))
  }
  return write(`${folder}/main.${extension}`, compile(PRINT))
}

const node = (...args: Array<string>): string => run(process.execPath, args, project.folder)

const toCommonJs = (source: string): string =>
  ts.transpile(source, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022, esModuleInterop: true })

const minified = (format: 'cjs' | 'esm') => (): string => {
  const outfile = join(project.folder, format === 'cjs' ? 'bundle.cjs' : 'bundle.mjs')
  const entryPoints = [program('bundled', 'module', 'js')]
  buildSync({ entryPoints, outfile, format, bundle: true, minify: true, platform: 'node', external: ['vault', 'memo'] })
  return node(outfile)
}

const underVitest = (): string => {
  const folder = dirname(program('vitest', 'module', 'ts'))
  const test = `import { writeFileSync } from 'node:fs'
    import { it } from 'vitest'
    import { report } from './jobs.js'
    it('reports', async () => writeFileSync('report.json', JSON.stringify(await report())), 100000)`
  write('vitest/jobs.test.ts', test)
  run(process.execPath, [join(checkout, 'node_modules/vitest/vitest.mjs'), 'run'], folder)
  return readFileSync(join(folder, 'report.json'), 'utf8')
}

const liveExportRefused = expect.stringContaining('an export that the job itself assigns to')

it.each<[string, () => string, unknown]>([
  ['an ES module', () => node(program('esm', 'module', 'js')), [1]],
  ['CommonJS from tsc', () => node(program('cjs', 'commonjs', 'js', toCommonJs)), [1]],
  [
    'tsx',
    () => node('--require', join(checkout, 'node_modules/tsx/dist/cjs/index.cjs'), program('tsx', 'commonjs', 'ts')),
    liveExportRefused
  ],
  ['vitest', underVitest, liveExportRefused],
  ['a minified CommonJS bundle', minified('cjs'), [1]],
  ['a minified bundle that is an ES module', minified('esm'), [1]]
])('closures travel from %s', (_, start, liveExport) => {
  const changesVariable = expect.stringMatching(/changes `[\w$.]+`\. Each task has a copy/)
  const { warnings, ...results } = JSON.parse(start())
  expect(results).toEqual({
    thisField: ['Hive', 'Hadoop'],
    localCopy: ['Hive', 'Hadoop'],
    collections: ['Hv undefined true', 'Hdp undefined false', 'Sprk 2014 false', 'Flnk undefined false'],
    helpers: [10, 17, 27],
    builtIns: ['a/1', 'a/2', 'a/3'],
    flow: ['HI', 'HA', 'SP', 'FL'],
    option: [true, 4, 9],
    ord: ['Hive', 'Spark', 'Flink', 'Hadoop'],
    codec: [[true, false]],
    immutable: ['one', 'other', 'other'],
    library: [
      [1, 1, true],
      [2, 2, true],
      [3, 0, true]
    ],
    collected: ['Hive', 'Flink', 'Hadoop'],
    broadcast: [
      [10, 20, 30],
      [10, -1, 30]
    ],
    instances: [true, 9, 12],
    named: [402, 404, 406],
    write: 0,
    socket: expect.stringMatching(/^foreach: your function captures `this\.socket`, an instance of Socket,/),
    privateState: expect.stringMatching(/^map: .* which captures `secrets`, an instance of WeakMap,/),
    liveExport,
    external: [201, 202, 203]
  })
  expect(warnings).toEqual(Array.isArray(liveExport) ? [changesVariable, changesVariable] : [changesVariable])
  expect(warnings[0]).toMatch(/^foreach: /)
})

it('where code generation is forbidden, a closure is refused and a named function runs', () => {
  const module = write('forbidden/double.cjs', 'exports.double = (n) => n * 2')
  const main = write(
    'forbidden/main.cjs',
    `const { Closure, RDD } = require('rdd-ts')
    const run = (f) => require('rdd-ts/Parallel').run(RDD.collect(RDD.map(f)(RDD.parallelize([1, 2], 2))))()
    Promise.all([run((n) => n * 2), run(Closure.fromModule(process.argv[2], 'double'))])
      .then((results) => console.log(JSON.stringify(results)))`
  )
  const [closure, named] = JSON.parse(node('--disallow-code-generation-from-strings', main, module))
  expect(closure.left).toMatchObject({
    _tag: 'Unsupported',
    message: expect.stringMatching(/--disallow-code-generation-from-strings.*Closure\.fromModule.*Lazy/)
  })
  expect(named.right).toEqual([2, 4])
})
