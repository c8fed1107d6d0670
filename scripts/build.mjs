// Builds dist/: CommonJS, which ES modules import by name, so that an application never holds two copies.
import { build } from 'esbuild'
import { execFileSync } from 'node:child_process'
import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, join, resolve } from 'node:path'

const require = createRequire(import.meta.url)
const sources = readdirSync('lib', { recursive: true }).map((path) => join('lib', path))
const publicModules = readdirSync('lib').flatMap((name) => /^(\w+)\.ts$/.exec(name)?.slice(1) ?? [])
const tsconfig = 'tsconfig.build.json'
const bundle = (options) => build({ bundle: true, platform: 'node', target: 'node20', logLevel: 'warning', ...options })

const redirect = (filter, to) => ({ name: 'redirect', setup: (build) => build.onResolve({ filter }, to) })

rmSync('dist', { recursive: true, force: true })
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', tsconfig, '--noCheck'], {
  stdio: 'inherit'
})

// Node takes longer to find and open 150 files than to run them. In one file, a module still starts only when asked for.
const library = (outfile, modules, plugins) => {
  const contents = modules.map((name) => `export const ${name} = () => require('./${name}.ts')`).join('\n')
  return bundle({ stdin: { contents, resolveDir: 'lib' }, outfile, packages: 'external', tsconfig, plugins })
}
await library('dist/library.js', publicModules, [])
await library(
  'dist/library.browser.js',
  publicModules.filter((name) => name !== 'Parallel' && name !== 'Spark'),
  [redirect(/\/io\/platform\.js$/, () => ({ path: resolve('lib/io/platform.browser.ts') }))]
)

// The last line never runs. From it, Node learns the names that an ES module may import.
for (const name of publicModules) {
  const names = Object.keys(require(resolve('dist/library.js'))[name]()).map((key) => `${key}: library`)
  const face = `const library = require('../library.js')\nmodule.exports = library.${name}()\n0 && (module.exports = { ${names.join(', ')} })\n`
  writeFileSync(`dist/lib/${name}.js`, face)
}

// Apart from the library, since fast-check is optional.
await bundle({
  entryPoints: ['laws/index.ts'],
  outfile: 'dist/laws/index.js',
  packages: 'external',
  plugins: [redirect(/^\.\.\/\.\.\/lib\//, ({ path }) => ({ path: path.slice('../'.length), external: true }))]
})

// Each worker is one file with all that it needs: it starts quickly, and a Spark executor needs nothing but Node.
for (const entry of sources.filter((path) => path.endsWith('.worker.ts'))) {
  await bundle({ entryPoints: [entry], outfile: join('dist/workers', basename(entry, '.ts') + '.js') })
}

// The JVM bridge ships as source.
for (const path of sources.filter((path) => /\.(scala|java)$/.test(path) && !path.includes('fixtures'))) {
  cpSync(path, join('dist/bridge', basename(path)))
}
