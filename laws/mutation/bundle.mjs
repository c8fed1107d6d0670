/** Bundles the tests with the instrumented sources, so that a fresh copy of every module costs milliseconds. */
import { build } from 'esbuild'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, resolve } from 'node:path'
import { compileFunction } from 'node:vm'

/** Stryker's switches become calls of `isActive`, which also sees all that its coverage counters would. */
const rewritten = (path) =>
  readFileSync(path, 'utf8')
    .replace(/stryMutAct_\w+\("(\d+)"\)/g, 'isActive($1)')
    .replace(/stryCov_\w+\("[^)]*\)/g, '0')
    .replace(/import\.meta\.dirname|(?<!typeof )__dirname/g, JSON.stringify(dirname(path)))

const sources = {
  name: 'sources',
  setup: ({ onLoad }) => onLoad({ filter: /\.ts$/ }, ({ path }) => ({ contents: rewritten(path), loader: 'ts' }))
}

export const writeBundle = (files, outfile) =>
  build({
    stdin: {
      contents: `module.exports = { ${files.map((file) => `'${file}': () => require('./${file}')`).join()} }`,
      resolveDir: process.cwd()
    },
    outfile,
    absWorkingDir: process.cwd(),
    bundle: true,
    platform: 'node',
    packages: 'external',
    banner: { js: "'use strict';" },
    tsconfigRaw: {
      compilerOptions: { target: 'es2023', paths: JSON.parse(readFileSync('tsconfig.json')).compilerOptions.paths }
    },
    plugins: [sources],
    logLevel: 'error'
  })

/** Each call of the result gives new modules, as a function that loads it for each test file. */
export const readBundle = (path, vitest, isActive) => {
  const run = compileFunction(readFileSync(path, 'utf8'), ['module', 'require', 'isActive'], {
    filename: resolve(path)
  })
  const require = createRequire(resolve(path))
  return () => {
    const module = {}
    run(module, (name) => (name === 'vitest' ? vitest : require(name)), isActive)
    return module.exports
  }
}
