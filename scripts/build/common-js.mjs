// For Node, under `import` and `require` alike, so that an application never holds two copies.
// It is bundled, because Node takes longer to find and open hundreds of files than to run them.
import { resolve } from 'node:path'
import { build } from 'rolldown'
import { dependencies, writeDeferred } from './dependencies.mjs'
import { linesOnly } from './source-maps.mjs'
import { entries, isPackage } from './sources.mjs'
import { REPLACED, standIn } from './stand-ins.mjs'
import { common, keepRegistrations, output, THREAD, writeThread } from './workers.mjs'

const reachedFrom = (entry, context) => {
  const reached = new Set([resolve(entry)])
  for (const importer of reached) context.getModuleInfo(importer)?.importedIds.forEach((each) => reached.add(each))
  return reached
}

/**
 * What the root module reaches is in two chunks: `tasks`, which worker threads load too, and `driver`. What only
 * Parallel, Spark or the law kit needs stays apart.
 */
const chunks = () => {
  let fromRoot, fromThread
  const group = (name, isNeededByThreads) => ({
    debugName: name,
    name: (id, context) => {
      fromRoot ??= reachedFrom('lib/index.ts', context)
      fromThread ??= reachedFrom(THREAD, context)
      return fromRoot.has(id) && fromThread.has(id) === isNeededByThreads ? name : undefined
    }
  })
  return [group('tasks', true), group('driver', false)]
}

const GETTER =
  /^Object\.defineProperty\(exports, "([\w$]+)", \{\s+enumerable: true,\s+get: function\(\) \{\s+return ([\w$]+);\s+\}\s+\}\);$/gm

/** Rolldown exports through getters, which slow the start and each call from another chunk. Only a `let` needs one. */
const plainExports = {
  name: 'plain exports',
  generateBundle: (_, bundle) => {
    for (const chunk of Object.values(bundle).filter(({ fileName }) => /^chunks.*js$/.test(fileName))) {
      const variables = new Set(Array.from(chunk.code.matchAll(/^let ([\w$]+)/gm), ([, name]) => name))
      chunk.code = chunk.code.replace(GETTER, (getter, name, local) =>
        variables.has(local) ? getter : `exports.${name} = ${local};`
      )
    }
  }
}

const standIns = {
  name: 'stand-ins',
  load: { filter: { id: REPLACED }, handler: (path) => standIn(path, false) },
  resolveId: { filter: { id: /^\.\.\/deferred\/.*\.cjs$/ }, handler: (id) => ({ id, external: 'absolute' }) }
}

export const buildCommonJs = async () => {
  const deferred = new Set()
  const { output: files } = await build({
    ...common,
    input: {
      ...Object.fromEntries(entries.map((path) => [path.replace(/\.ts$/, ''), path])),
      'chunks/thread': THREAD
    },
    plugins: [keepRegistrations, standIns, dependencies(isPackage, deferred), plainExports, linesOnly],
    output: {
      ...output,
      // Enough for a stack trace. With their sources, the maps would be twice as large as the code.
      sourcemap: true,
      sourcemapExcludeSources: true,
      dir: 'dist',
      chunkFileNames: 'chunks/[name].js',
      codeSplitting: { groups: chunks() }
    }
  })
  await Promise.all([...[...deferred].map(writeDeferred), writeThread(files)])
}
