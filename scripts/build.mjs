// Builds dist/: one CommonJS tree, which ES modules import by name, so that an application never holds two copies.
import { buildSync } from 'esbuild'
import { execFileSync } from 'node:child_process'
import { cpSync, readdirSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename, join } from 'node:path'

const require = createRequire(import.meta.url)
const sources = readdirSync('lib', { recursive: true }).map((path) => join('lib', path))

rmSync('dist', { recursive: true, force: true })
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.build.json', '--noCheck'], {
  stdio: 'inherit'
})

// Each worker is one file with all that it needs: it starts quickly, and a Spark executor needs nothing but Node.
for (const entry of sources.filter((path) => path.endsWith('.worker.ts'))) {
  const outfile = join('dist/workers', basename(entry, '.ts') + '.js')
  buildSync({ entryPoints: [entry], outfile, bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' })
}

// The JVM bridge ships as source.
for (const path of sources.filter((path) => /\.(scala|java)$/.test(path) && !path.includes('fixtures'))) {
  cpSync(path, join('dist/bridge', basename(path)))
}
