// Builds dist/: CommonJS, which ES modules import by name, so that an application never holds two copies.
// It is bundled, because Node takes longer to find and open 150 files than to run them.
import { execFileSync } from 'node:child_process'
import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, join, resolve } from 'node:path'
import { atOnce, bundle, bundleModules, onDemand, redirect, sharing, TSCONFIG } from './bundling.mjs'

const require = createRequire(import.meta.url)
const sources = readdirSync('lib', { recursive: true }).map((path) => join('lib', path))
const publicModules = readdirSync('lib').flatMap((name) => (/^\w+\.ts$/.test(name) ? [`lib/${name}`] : []))
const remoteModules = ['lib/Parallel.ts', 'lib/Spark.ts']
const rootModules = publicModules.filter((path) => !remoteModules.includes(path))

rmSync('dist', { recursive: true, force: true })
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', TSCONFIG, '--noCheck'], {
  stdio: 'inherit'
})

// What only Parallel and Spark need is a bundle of its own, which takes all other modules from the library.
const library = sharing('./library.js', await bundleModules('dist/library.js', atOnce(rootModules)))
await bundleModules('dist/remote.js', onDemand(remoteModules), [library.plugin])
await bundleModules('dist/library.js', atOnce([...new Set([...rootModules, ...library.taken])].sort()))
await bundleModules('dist/library.browser.js', atOnce(rootModules), [
  redirect(/\/io\/platform\.js$/, () => ({ path: resolve('lib/io/platform.browser.ts') }))
])

// The last line of a face never runs. From it, Node learns the names that an ES module may import.
for (const path of publicModules) {
  const file = remoteModules.includes(path) ? 'remote.js' : 'library.js'
  const names = Object.keys(require(resolve('dist', file))[path]()).map((name) => `${name}: modules`)
  const face = [
    `const modules = require('../${file}')`,
    `module.exports = modules['${path}']()`,
    `0 && (module.exports = { ${names.join(', ')} })\n`
  ]
  writeFileSync(join('dist', path.replace(/ts$/, 'js')), face.join('\n'))
}

// Apart from the library, since fast-check is optional.
await bundle({
  entryPoints: ['laws/index.ts'],
  outfile: 'dist/laws/index.js',
  packages: 'external',
  plugins: [redirect(/^\.\.\/\.\.\/lib\/\w+\.js$/, ({ path }) => ({ path: path.slice('../'.length), external: true }))]
})

// Each worker is one file with all that it needs: it starts quickly, and a Spark executor needs nothing but Node.
for (const entry of sources.filter((path) => path.endsWith('.worker.ts'))) {
  await bundle({ entryPoints: [entry], outfile: join('dist/workers', basename(entry, '.ts') + '.js') })
}

// The JVM bridge ships as source.
for (const path of sources.filter((path) => /\.(scala|java)$/.test(path) && !path.includes('fixtures'))) {
  cpSync(path, join('dist/bridge', basename(path)))
}
