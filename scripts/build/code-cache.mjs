// V8 takes longer to parse a large bundle than a tiny job takes to run, and does it again in each worker thread.
// So the build saves V8's compiled form beside the bundle, which the same version of V8 then loads in its place.
import { copyFileSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import cache from './load-compiled.cjs'

const BUNDLES = ['tasks', 'driver', 'worker-file', 'packages'].map((name) => `dist/chunks/${name}.js`)

/** Moves each bundle to NAME.code.js, and puts a loader in its place. A bundler follows the loader's `require`. */
export const writeCodeCaches = () => {
  for (const name of readdirSync('dist/chunks').filter((name) => name.endsWith('.js'))) {
    if (/(?<![\w.])import\((?!\))/.test(readFileSync(`dist/chunks/${name}`, 'utf8')))
      throw new Error(`dist/chunks/${name} has an import(), which only Node's own loader can serve.`)
  }
  copyFileSync(new URL('load-compiled.cjs', import.meta.url), 'dist/chunks/load-compiled.cjs')
  for (const bundle of BUNDLES) {
    const code = bundle.replace(/\.js$/, '.code.js')
    const name = basename(code)
    renameSync(bundle, code)
    cache.save(resolve(code), readFileSync(code))
    writeFileSync(
      bundle,
      `const { load } = require('./load-compiled.cjs')\n` +
        `module.exports = (typeof __dirname === 'string' && load(__dirname, '${name}')) || require('./${name}')\n`
    )
  }
}
