// npm run playground [-- FILE]: builds the playground as one HTML file, and prints where it is.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createRequire } from 'node:module'
import { gzipSync } from 'node:zlib'
import { register } from 'tsx/cjs/api'
import { compilerOnly } from './compiler-only.mjs'
import { bundled, root } from './inline.mjs'
import generate from '../build/generated.mjs'
import { swappedInBrowsers } from '../build/sources.mjs'

const given = process.argv.at(2)
const target = given === undefined ? join(root, 'dist/playground.html') : resolve(process.env.INIT_CWD ?? '', given)

// The course is TypeScript that imports the library's source, which needs its generated modules.
await generate()
register()
const require = createRequire(import.meta.url)
const { entries, exerciseFiles } = require('./course.ts')
const { declarations } = require('./declarations.ts')
const { docs } = require('./docs.ts')

/** The folders of the packages that end up in the page. */
const packages = new Set()

const BUFFER = join(root, 'examples/playground/runner/buffer.ts')

const forBrowsers = {
  name: 'for browsers',
  setup: (build) => {
    build.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir }) => {
      const swapped = swappedInBrowsers.find((each) => resolve(resolveDir, path) === join(root, `${each}.js`))
      return swapped && { path: join(root, `${swapped}.browser.ts`) }
    })
    // One copy of fp-ts: the ES modules, which io-ts imports too.
    build.onResolve({ filter: /^fp-ts\/lib\// }, ({ path }) => ({
      path: require.resolve(path.replace('/lib/', '/es6/'))
    }))
    build.onLoad({ filter: /node_modules/ }, ({ path }) => {
      packages.add(/^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(path)[0])
      return undefined
    })
    build.onLoad({ filter: /lib[\\/]formats[\\/](binary|object|sequence)[\\/]/ }, ({ path }) => ({
      contents: `import { Buffer } from ${JSON.stringify(BUFFER)};${readFileSync(path, 'utf8')}`,
      loader: 'ts'
    }))
  }
}

const workerEntry = [
  `import { serve } from './examples/playground/runner/worker.js'`,
  ...exerciseFiles().map(({ path }, i) => `import exercise${i} from ${JSON.stringify(path)}`),
  `serve(new Map([${exerciseFiles().map(({ id }, i) => `[${JSON.stringify(id)}, exercise${i}]`)}]))`
].join('\n')

const checkerEntry = `import { serve } from './examples/playground/types/worker.js'
serve(${JSON.stringify(declarations())})`

const bundledText = (contents, options) =>
  bundled(undefined, { entryPoints: [], stdin: { contents, resolveDir: root }, ...options })

const [worker, checker, main, start, style, course] = await Promise.all([
  // Names are kept: errors quote them, and the library tells `pipe` from the learner's code by its name.
  bundledText(workerEntry, { minify: false, minifySyntax: true, minifyWhitespace: true, plugins: [forBrowsers] }),
  bundledText(checkerEntry, {
    external: ['crypto', 'fs', 'inspector', 'os', 'path', 'perf_hooks', 'source-map-support'],
    plugins: [forBrowsers, compilerOnly]
  }),
  bundled('examples/playground/page/main.ts', { plugins: [forBrowsers] }),
  bundled('examples/playground/page/start.ts'),
  bundled('examples/playground/page/main.css'),
  entries().then((all) => ({ entries: all, docs: docs() }))
])

const licences = [root, ...[...packages].sort()].map((folder) => {
  const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  const texts = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file))
  return [`${name} (${license})`, ...texts.map((file) => readFileSync(join(folder, file), 'utf8'))].join('\n')
})

const packed = (id, text) =>
  `<script type="text/plain" id="${id}">${gzipSync(text, { level: 9 }).toString('base64')}</script>`

const scripts = [
  packed('worker', worker),
  packed('course', JSON.stringify(course)),
  packed('main', main),
  `<script>${start}</script>`,
  // Last, so that the page starts before it has arrived.
  packed('checker', checker),
  `<!-- This file holds these packages.\n\n${licences.join('\n').replaceAll('--', '- -')}-->`
]
const page = readFileSync(join(root, 'examples/playground/page/index.html'), 'utf8')
  .replace('<!-- style -->', () => `<style>${style}</style>`)
  .replace('<!-- scripts -->', () => scripts.join('\n'))

mkdirSync(dirname(target), { recursive: true })
writeFileSync(target, page)
console.log(`The playground is ${pathToFileURL(target).href}`)
