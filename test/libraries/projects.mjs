// Writes the cases as a project for each way of loading code, and gives the arguments that run it under Node.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

const here = import.meta.dirname
const require = createRequire(import.meta.url)

/** The names of the files in cases/. */
export const libraries = readdirSync(join(here, 'cases')).map((file) => file.replace(/\.js$/, ''))

const toCommonJs = (source) => {
  const ts = require('typescript')
  return ts.transpile(source, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022, esModuleInterop: true })
}

const imports = (names) =>
  [
    "import { checksOf } from './checks.js'",
    ...names.map((name, i) => `import * as cases${i} from './cases/${name}.js'`),
    `const all = [${names.map((name, i) => `[${JSON.stringify(name)}, cases${i}]`).join(', ')}]`,
    'const checks = all.flatMap(([library, cases]) => checksOf(cases).map(([name, check]) => [`${library} ${name}`, check]))'
  ].join('\n')

const SCRIPT = `
const main = async () => {
  for (const [name, check] of checks) {
    try {
      console.log(\`\${name}: \${(await check()).join(', ') || 'agrees'}\`)
    } catch (error) {
      console.log(\`FAILED \${name}: \${error.message}\`)
      process.exitCode = 1
    }
  }
}
main()`

const TESTS = '\nfor (const [name, check] of checks) test(name, async () => void (await check()), 120_000)'

const writeProject = (name, type, ending, names, compile = (source) => source) => {
  const folder = join(here, 'out', name)
  const write = (file, text) => {
    mkdirSync(dirname(join(folder, file)), { recursive: true })
    writeFileSync(join(folder, file), text)
  }
  write('package.json', JSON.stringify({ type }))
  for (const file of ['checks.js', ...names.map((library) => `cases/${library}.js`)]) {
    write(file, compile(readFileSync(join(here, file), 'utf8')))
  }
  write('main.js', compile(imports(names) + ending))
  return folder
}

const binary = (name, path) => join(here, 'node_modules', name, path)

// jest loads no ES module by itself, and effect has no other build.
const JEST = {
  testMatch: ['<rootDir>/main.js'],
  transform: { 'node_modules.effect.': join(here, 'jest-transform.cjs') },
  transformIgnorePatterns: []
}

/** Each gives a folder, and the arguments of `node` there. */
export const projects = {
  esm: (names) => [writeProject('esm', 'module', SCRIPT, names), ['main.js']],
  typescript: (names) => [writeProject('typescript', 'commonjs', SCRIPT, names, toCommonJs), ['main.js']],
  vitest: (names) => {
    const folder = writeProject('vitest', 'module', TESTS, names)
    writeFileSync(join(folder, 'vitest.config.js'), "export default { test: { include: ['main.js'], globals: true } }")
    return [folder, [binary('vitest', 'vitest.mjs'), 'run']]
  },
  jest: (names) => [
    writeProject('jest', 'commonjs', TESTS, names, toCommonJs),
    [binary('jest', 'bin/jest.js'), '--no-watchman', '--config', JSON.stringify(JEST)]
  ]
}
