// V8 takes longer to parse a large bundle than a tiny job takes to run, and does it again in each worker thread.
// So the build saves V8's compiled form beside the bundle, which the same version of V8 then loads in its place.
import { copyFileSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import cache from './load-compiled.cjs'

const BUNDLES = ['tasks', 'driver', 'worker-file', 'packages'].map((name) => `dist/chunks/${name}.js`)

/** Moves each bundle to NAME.code.js, and puts a loader in its place. A bundler follows the loader's `require`. */
export const writeCodeCaches = () => {
  copyFileSync(new URL('load-compiled.cjs', import.meta.url), 'dist/chunks/load-compiled.cjs')
  for (const bundle of BUNDLES) {
    const code = bundle.replace(/\.js$/, '.code.js')
    const name = basename(code)
    renameSync(bundle, code)
    const source = readFileSync(code)
    // Only Node's own loader can serve `import()`.
    if (!/(?<![\w.])import\((?!\))/.test(source.toString())) cache.save(resolve(code), source)
    writeFileSync(
      bundle,
      `const { load } = require('./load-compiled.cjs')\n` +
        `module.exports = (typeof __dirname === 'string' && load(__dirname, '${name}')) || require('./${name}')\n`
    )
  }
}
