// Runs the library suite against dist/, and installs what it needs first. Words on the command line choose a part:
//   node test/libraries/run.mjs [oldest newest] [esm typescript vitest jest deno bun] [lodash zod …]
import { execFile, execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { libraries, projects } from './projects.mjs'

const here = import.meta.dirname
const checkout = join(here, '../..')
const modules = join(here, 'node_modules')

const NODES = { oldest: '20.19.0', newest: '26' }
const RUNTIMES = ['deno', 'bun']
const LONGEST_RUN_MS = 600_000

const words = process.argv.slice(2)
const kinds = [Object.keys(NODES), [...Object.keys(projects), ...RUNTIMES], libraries]
const unknown = words.filter((word) => !kinds.flat().includes(word))
if (unknown.length > 0) throw new Error(`Unknown: ${unknown.join(', ')}. Choose from ${kinds.flat().join(', ')}.`)
const [nodes, loaders, names] = kinds.map((all) =>
  all.some((one) => words.includes(one)) ? all.filter((one) => words.includes(one)) : all
)

const npm = (folder, ...args) =>
  execFileSync('npm', [...args, '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: folder, stdio: 'inherit' })

const installPackages = () => {
  const [lock, stamp] = [readFileSync(join(here, 'package-lock.json'), 'utf8'), join(modules, '.installed-lock')]
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return
  npm(here, 'ci')
  writeFileSync(stamp, lock)
}

/** A copy, so that it finds the peers that the cases use. Its other dependencies are links into the checkout. */
const installLibrary = () => {
  const home = join(modules, 'rdd-ts')
  rmSync(home, { recursive: true, force: true })
  for (const name of ['package.json', 'dist']) cpSync(join(checkout, name), join(home, name), { recursive: true })
  for (const name of Object.keys(JSON.parse(readFileSync(join(home, 'package.json'), 'utf8')).dependencies)) {
    mkdirSync(dirname(join(home, 'node_modules', name)), { recursive: true })
    symlinkSync(join(checkout, 'node_modules', name), join(home, 'node_modules', name))
  }
}

/** The `node` package would fetch this one with an install script. */
const installNode = (version) => {
  const name = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-' : ''}${process.platform}-${process.arch}`
  const folder = join(checkout, '.cache', `${name}-${version}`)
  const file = join(folder, 'node_modules', name, 'bin/node')
  if (existsSync(file)) return file
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), '{}')
  npm(folder, 'install', `${name}@${version}`)
  return file
}

/** npm installs only the build for this machine. */
const buildIn = (scope) => join(modules, scope, readdirSync(join(modules, scope)).sort()[0])

const smokeTests = {
  deno: () => [
    join(buildIn('@deno'), 'deno'),
    here,
    ['run', '-A', '--no-lock', '--node-modules-dir=manual', 'smoke.mjs']
  ],
  bun: () => [join(buildIn('@oven'), 'bin/bun'), here, ['--no-install', 'smoke.mjs']]
}

const run = ([name, file, cwd, args]) =>
  new Promise((resolve) => {
    const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }
    const start = Date.now()
    execFile(file, args, { cwd, env, timeout: LONGEST_RUN_MS, maxBuffer: 2 ** 26 }, (error, stdout, stderr) => {
      console.log(`== ${name}: ${error ? 'FAILED' : 'passed'} in ${Math.round((Date.now() - start) / 1000)} s`)
      console.log(stdout + stderr)
      if (error) process.exitCode = 1
      resolve()
    })
  })

installPackages()
installLibrary()
mkdirSync(join(here, 'out'), { recursive: true })

const runs = loaders.flatMap((loader) => {
  if (RUNTIMES.includes(loader)) return [[loader, ...smokeTests[loader]()]]
  const project = projects[loader](names)
  return nodes.map((node) => [`${loader} on the ${node} Node`, installNode(NODES[node]), ...project])
})

const runRemaining = async () => {
  while (runs.length > 0) await run(runs.shift())
}
await Promise.all([runRemaining(), runRemaining()])
