// How the CommonJS build reaches other packages.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire, isBuiltin } from 'node:module'
import { join } from 'node:path'
import { isModuleNamespaceObject } from 'node:util/types'
import { build } from 'rolldown'
import { manifest } from './sources.mjs'

const require = createRequire(import.meta.url)

const PREFIX = '\0named:'

const packageOf = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0]

const fileOf = (specifier) => specifier.replace(/\W+/g, '-')

/** Every dependency but `immutable` serves one feature, and is loaded when that is first used. */
export const isDeferred = (specifier) => specifier !== 'immutable' && packageOf(specifier) in manifest.dependencies

/**
 * Keeps packages out of the bundle. Each is imported through a list of its names, since a namespace import would
 * copy all of them at the start, and then reach each through a getter.
 */
export const dependencies = (isExternal, deferred) => ({
  name: 'dependencies',
  resolveId: {
    filter: { id: /^[@a-z]/ },
    handler: (specifier, importer) => {
      if (importer === undefined || isBuiltin(specifier) || !isExternal(specifier)) return undefined
      if (!importer.startsWith(PREFIX)) return { id: PREFIX + specifier, moduleSideEffects: false }
      if (!isDeferred(specifier)) return { id: specifier, external: true }
      deferred.add(specifier)
      return { id: `../deferred/${fileOf(specifier)}.js`, external: 'absolute' }
    }
  },
  load: {
    filter: { id: new RegExp(`^${PREFIX}`) },
    handler: async (id) => {
      const specifier = id.slice(PREFIX.length)
      const exported = await import(specifier)
      const names = Object.keys({ ...exported.default, ...exported }).filter((name) =>
        /^(?!default$|__esModule$)[\w$]+$/.test(name)
      )
      return `export { ${names.join(', ')} } from '${specifier}'`
    }
  }
})

const hasCommonJs = (specifier) => {
  try {
    return !isModuleNamespaceObject(require(specifier))
  } catch {
    return false
  }
}

const licenceOf = (specifier) => {
  const folder = join('node_modules', packageOf(specifier))
  const names = readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name))
  return `/*! ${packageOf(specifier)}\n${names.map((name) => readFileSync(join(folder, name), 'utf8')).join('\n')}*/`
}

/** Writes what stands in for a package until its first use. Jest cannot `require` an ES module, so that is converted. */
export const writeDeferred = async (specifier) => {
  const converted = `./${fileOf(specifier)}.cjs`
  const target = hasCommonJs(specifier) ? specifier : converted
  mkdirSync('dist/deferred', { recursive: true })
  writeFileSync(
    `dist/deferred/${fileOf(specifier)}.js`,
    `let loaded\nmodule.exports = new Proxy({}, { get: (_, name) => (loaded ??= require('${target}'))[name] })\n`
  )
  if (target !== converted) return
  const output = { format: 'cjs', strict: true, file: join('dist/deferred', converted), banner: licenceOf(specifier) }
  // Tree shaking drops the module of @exodus/bytes that registers its multi-byte decoders.
  const treeshake = packageOf(specifier) !== '@exodus/bytes'
  await build({ input: specifier, platform: 'node', treeshake, output: { ...output, codeSplitting: false } })
}
