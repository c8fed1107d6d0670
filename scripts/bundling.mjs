// How the build uses esbuild.
import { build } from 'esbuild'
import { readFileSync, writeFileSync } from 'node:fs'
import { relative, resolve, sep } from 'node:path'

export const TSCONFIG = 'tsconfig.build.json'

const plugin = (name, setup) => ({ name, setup })

export const redirect = (filter, to) => plugin('redirect', (build) => build.onResolve({ filter }, to))

/** For each `import *` of a package, esbuild would copy all its exports at the start, and reach each through a getter. */
const plainNamespaces = plugin('plain namespaces', (build) =>
  build.onLoad({ filter: /\.ts$/, namespace: 'file' }, ({ path }) => ({
    loader: 'ts',
    contents: readFileSync(path, 'utf8').replace(
      /^import \* as (\w+) from ('(?:fp-ts\/.+|immutable)')$/gm,
      'import $1 = require($2)'
    )
  }))
)

/** A user's bundle that is an ES module has no `require` with which to reach Node's own modules. */
const builtinsWithoutRequire = plugin('builtins without require', (build) =>
  build.onEnd(({ errors }) => {
    if (errors.length > 0) return
    const { outfile } = build.initialOptions
    const text = readFileSync(outfile, 'utf8')
    writeFileSync(outfile, text.replaceAll(/\brequire\((?="node:)/g, 'process.getBuiltinModule('))
  })
)

export const bundle = ({ plugins = [], ...options }) =>
  build({
    bundle: true,
    platform: 'node',
    target: 'node20',
    tsconfig: TSCONFIG,
    logLevel: 'warning',
    plugins: [...plugins, plainNamespaces, builtinsWithoutRequire],
    ...options
  })

/** Starts all modules at once, so that V8 reads their text only once. */
export const atOnce = (paths) =>
  paths.map((path, i) => `import * as m${i} from './${path}'; const f${i} = () => m${i}; export { f${i} as '${path}' }`)

/** Starts a module when it is first asked for. */
export const onDemand = (paths) => paths.map((path) => `exports['${path}'] = () => require('./${path}')`)

/** The entry exports, under the path of each module, a function that gives it. Returns the paths of all that it holds. */
export const bundleModules = async (outfile, entry, plugins) => {
  const contents = entry.join('\n')
  const options = { stdin: { contents, resolveDir: '.' }, outfile, packages: 'external', metafile: true, plugins }
  return Object.keys((await bundle(options)).metafile.inputs)
}

/** A plugin that takes modules from another bundle in place of copying them, and the paths that it has taken. */
export const sharing = (file, paths) => {
  const taken = new Set()
  const setup = (build) => {
    build.onResolve({ filter: /^\./, namespace: 'file' }, ({ path: specifier, resolveDir }) => {
      const path = relative('.', resolve(resolveDir, specifier)).replaceAll(sep, '/').replace(/js$/, 'ts')
      return paths.includes(path) ? { path, namespace: 'shared' } : undefined
    })
    build.onResolve({ filter: /./, namespace: 'shared' }, ({ path }) => ({ path, external: true }))
    build.onLoad({ filter: /./, namespace: 'shared' }, ({ path }) => {
      taken.add(path)
      return { contents: `module.exports = require('${file}')['${path}']()` }
    })
  }
  return { taken, plugin: plugin('sharing', setup) }
}
