// For bundlers: many ES modules, so that they can leave out what a program does not use.
import { build } from 'esbuild'
import { readFileSync, writeFileSync } from 'node:fs'
import { basename, posix, relative, resolve } from 'node:path'
import { entries, swappedInBrowsers } from './sources.mjs'
import { REPLACED, standIn } from './stand-ins.mjs'

const common = {
  format: 'esm',
  target: 'es2023',
  bundle: true,
  platform: 'node',
  outbase: '.',
  outdir: 'dist/esm',
  logLevel: 'warning'
}

/** Lets a bundler drop an operator that is not used. esbuild's own `pure` applies only to globals. */
const pureOperators = {
  name: 'pure operators',
  setup: ({ onLoad }) =>
    onLoad({ filter: /operators.*\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('= located(', '= /* @__PURE__ */ located('),
      loader: 'ts'
    }))
}

const standIns = {
  name: 'stand-ins',
  setup: ({ onLoad }) => onLoad({ filter: REPLACED }, ({ path }) => ({ contents: standIn(path, true) }))
}

/** The modules that run no code as they load. A bundler drops what is unused in them wherever it stands. */
const inert = async (paths) => {
  const alone = {
    name: 'alone',
    setup: ({ onResolve, onLoad }) => {
      onResolve({ filter: /./ }, ({ path, kind, namespace }) => {
        if (kind === 'entry-point') return { path, namespace: 'importer' }
        return namespace === 'importer'
          ? { path: resolve(path), sideEffects: true }
          : { path, external: true, sideEffects: false }
      })
      onLoad({ filter: /./, namespace: 'importer' }, ({ path }) => ({ contents: `import '${path}'` }))
    }
  }
  const entryPoints = paths.map((path, i) => ({ in: path, out: String(i) }))
  const { outputFiles } = await build({ ...common, entryPoints, plugins: [alone], minify: true, write: false })
  return new Set(outputFiles.filter(({ text }) => text.trim() === '').map(({ path }) => paths[basename(path, '.js')]))
}

/**
 * For each module, the one in whose file it is written. It moves into another's file if no other file needs it, and it
 * is inert or belongs to the law kit, which no page loads.
 */
const placed = async (inputs, kept) => {
  const paths = Object.keys(inputs)
  const importers = new Map(paths.map((path) => [path, []]))
  for (const path of paths) for (const imported of inputs[path].imports) importers.get(imported.path)?.push(path)
  const inertOnes = await inert(paths)
  const canMove = (path) =>
    !kept.includes(path) && !REPLACED.test(path) && (inertOnes.has(path) || path.startsWith('laws/'))
  const [files, begun] = [new Map(), new Set()]
  const fileOf = (path) => {
    if (files.has(path)) return files.get(path)
    // A cycle of imports ends at a module that keeps its file.
    if (begun.has(path)) return files.set(path, path).get(path)
    begun.add(path)
    const [file, ...others] = new Set(importers.get(path).map(fileOf))
    if (!files.has(path)) files.set(path, canMove(path) && others.length === 0 ? file : path)
    return files.get(path)
  }
  paths.forEach(fileOf)
  return files
}

/** Keeps each import of another file, with a path from the file in which the importer is written. */
const linked = (files) => ({
  name: 'linked',
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\./ }, ({ path, importer, kind }) => {
      if (kind === 'entry-point') return undefined
      const from = relative('.', importer).replaceAll('\\', '/')
      const target = posix.join(from, '..', path).replace(/\.js$/, '.ts')
      if (!files.has(target)) return { path, external: true }
      if (files.get(target) !== target) return undefined
      const link = posix.relative(posix.dirname(files.get(from)), target).replace(/\.ts$/, '.js')
      return { path: link.startsWith('../') ? link : `./${link}`, external: true, sideEffects: false }
    })
})

export const buildEsModules = async () => {
  const kept = [
    ...entries.filter((path) => path !== 'lib/bin.ts'),
    ...swappedInBrowsers.flatMap((path) => [`${path}.ts`, `${path}.browser.ts`])
  ]
  const options = { ...common, packages: 'external' }
  const graph = await build({ ...options, entryPoints: kept, splitting: true, write: false, metafile: true })
  const { inputs } = graph.metafile
  const files = await placed(inputs, kept)
  const entryPoints = [...new Set(files.values())]
  await build({ ...options, entryPoints, plugins: [pureOperators, standIns, linked(files)] })

  // Node can load only the CommonJS of fp-ts, and bundlers can shake only its ES modules.
  const fpTs = Object.values(inputs)
    .flatMap(({ imports }) => imports.map(({ path }) => path))
    .filter((path) => path.startsWith('fp-ts/lib/'))
    .map((path) => [path, path.replace('/lib/', '/es6/')])
  const browser = Object.fromEntries([
    ...swappedInBrowsers.map((path) => [`./${path}.js`, `./${path}.browser.js`]),
    ...fpTs
  ])
  writeFileSync('dist/esm/package.json', JSON.stringify({ type: 'module', sideEffects: false, browser }, null, 2))
}
