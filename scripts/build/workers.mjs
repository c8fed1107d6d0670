// What worker threads and Spark's executors start from.
import { transform } from 'esbuild'
import { mkdirSync, writeFileSync } from 'node:fs'
import { brotliCompressSync, constants } from 'node:zlib'
import { build } from 'rolldown'
import { isPackage } from './sources.mjs'

export const THREAD = 'lib/interpreters/parallel/worker/parallel.worker.ts'
const EXECUTOR = 'lib/interpreters/spark/spark.worker.ts'

export const common = { platform: 'node', transform: { target: 'node20' }, tsconfig: 'tsconfig.build.json' }

export const output = { format: 'cjs', strict: true, esModule: true, comments: { jsdoc: false, annotation: false } }

const withPackages = { ...common, resolve: { alias: { 'fp-ts/lib': 'fp-ts/es6' }, mainFields: ['module', 'main'] } }

/** A worker follows any recipe, so it needs each module that registers a portable factory, imported or not. */
export const keepRegistrations = {
  name: 'keep registrations',
  transform: { filter: { id: /\.ts$/ }, handler: () => ({ moduleSideEffects: true }) }
}

/** A module that has, for each package, the names that these chunks use. */
const usedNames = (chunks) => {
  const names = new Map()
  for (const { code } of chunks) {
    for (const [, variable, specifier] of code.matchAll(/^let (\w+) = require\("(?!node:)(.+)"\);$/gm)) {
      const used = Array.from(
        code.matchAll(new RegExp(`(?<![\\w$/.])${variable}\\.([\\w$]+)`, 'g')),
        ([, name]) => name
      )
      if (isPackage(specifier)) names.set(specifier, new Set([...(names.get(specifier) ?? []), ...used]))
    }
  }
  const imports = [...names.keys()].map((specifier, i) => `import * as m${i} from '${specifier}'`)
  const members = [...names].map(
    ([specifier, used], i) => `'${specifier}': { ${[...used].map((name) => `${name}: m${i}.${name}`)} }`
  )
  return `${imports.join('\n')}\nexport const packages = { ${members} }`
}

/**
 * A thread runs the driver's own chunks. Opening the many files of fp-ts and io-ts would take it longer than all the
 * rest, so what it uses of other packages is bundled.
 */
export const writeThread = async (files) => {
  const chunks = new Set(files.filter(({ fileName }) => fileName === 'chunks/thread.js'))
  for (const { imports } of chunks) for (const file of files) if (imports.includes(file.fileName)) chunks.add(file)
  const entry = { name: 'entry', resolveId: (id) => (id === 'packages' ? `${process.cwd()}/packages.js` : undefined) }
  const load = (id) => (id === `${process.cwd()}/packages.js` ? usedNames(chunks) : undefined)
  await build({
    ...withPackages,
    input: 'packages',
    plugins: [{ ...entry, load }],
    output: { ...output, file: 'dist/chunks/packages.js' }
  })
  mkdirSync('dist/workers', { recursive: true })
  writeFileSync('dist/workers/parallel.worker.js', `require('../chunks/load-compiled.cjs').startThread()\n`)
}

/**
 * One script that needs nothing but Node: a process beside a Spark executor runs it, and so does a thread of a user's
 * bundle. It ships as a module, because a bundler follows imports, and not the path that a worker starts from.
 */
export const writePackedWorker = async (isQuick) => {
  const { output: chunks } = await build({
    ...withPackages,
    input: { thread: THREAD, executor: EXECUTOR },
    plugins: [keepRegistrations],
    write: false,
    output: { ...output, minify: { compress: false, mangle: { toplevel: false } } }
  })
  const [thread, executor] = ['thread', 'executor'].map((entry) => chunks.find(({ name }) => name === entry))
  const [shared, ...others] = chunks.filter(({ isEntry }) => !isEntry)
  if (others.length > 0) throw new Error('The workers have to share one chunk.')
  const script = `'use strict'
    const shared = {}
    const run = (code) => code(shared, (id) => (id === './${shared.fileName}' ? shared : require(id)))
    run(function (exports, require) {${shared.code}})
    if (require('node:worker_threads').isMainThread) run(function (_, require) {${executor.code}})
    else run(function (_, require) {${thread.code}})`
  // Node prints the whole line in which an uncaught error was thrown.
  const { code } = await transform(script, { minifyWhitespace: true, lineLimit: 200 })
  const packed = brotliCompressSync(code, { params: { [constants.BROTLI_PARAM_QUALITY]: isQuick ? 1 : 10 } })
  mkdirSync('dist/deferred', { recursive: true })
  writeFileSync('dist/deferred/packed-worker.cjs', `module.exports = () => '${packed.toString('base64')}'\n`)
}
