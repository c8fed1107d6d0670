/** How each contender is started. A program is bundled to plain JavaScript, and finds the package as an application does. */
import { buildSync } from 'esbuild'
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { cached } from '../laws/spark/cache.js'
import { runCommand } from '../laws/spark/command.js'
import { sparkHome } from '../laws/spark/installation.js'
import type { Job } from './jobs.js'

export interface Command {
  /** The arguments of Node. */
  readonly args: readonly [program: string, ...rest: ReadonlyArray<string>]
  readonly env?: Readonly<Record<string, string>>
}

/** A folder with a built copy of the package, and a name for the folder of its programs. */
export interface Build {
  readonly name: string
  readonly root: string
}

const PROJECT = resolve(__dirname, '..')

export const thisBuild: Build = { name: 'this', root: PROJECT }

const made = new Set<string>()

const once = (path: string, make: () => void): string => {
  if (!made.has(path)) make()
  made.add(path)
  return path
}

const applicationOf = ({ name, root }: Build): string => {
  const folder = join(PROJECT, 'out/bench', name)
  return once(folder, () => {
    rmSync(join(folder, 'node_modules'), { recursive: true, force: true })
    mkdirSync(join(folder, 'node_modules'), { recursive: true })
    writeFileSync(join(folder, 'package.json'), '{ "private": true }')
    const { resolve: find } = createRequire(join(root, 'package.json'))
    symlinkSync(root, join(folder, 'node_modules/rdd-ts'), 'junction')
    for (const peer of ['fp-ts', 'io-ts'])
      symlinkSync(dirname(find(`${peer}/package.json`)), join(folder, 'node_modules', peer), 'junction')
  })
}

const bundled = (build: Build, name: string, contents: string): string => {
  const outfile = join(applicationOf(build), `${name}.js`)
  return once(outfile, () =>
    buildSync({
      stdin: { contents, resolveDir: __dirname },
      outfile,
      bundle: true,
      platform: 'node',
      packages: 'external',
      // Without the project's paths, which would lead to the sources.
      tsconfigRaw: { compilerOptions: { alwaysStrict: true } }
    })
  )
}

type Start = (job: Job, build: Build, options: object) => Command

const peer =
  (name: string): Start =>
  (job, build) => {
    const source = `import { main } from './programs/${name}.js'; import { ${job.suite} } from './sql/${job.suite}.js'
      main(${job.suite})`
    return { args: [bundled(build, `${job.suite}.${name}`, source), job.name, job.folder] }
  }

const programOf = (build: Build, plans: string, interpreter: string): string => {
  const source = `import { main } from './programs/rdd.js'; import { plans } from './plans/${plans}.js'
    main(plans, require('rdd-ts/${interpreter}'))`
  return bundled(build, `${plans}.${interpreter}`, source)
}

/** The program that runs the plans of a file on this build's `Parallel`. */
export const onParallel = (plans: string): string => programOf(thisBuild, plans, 'Parallel')

const ours =
  (interpreter: string, own: object, suffix = ''): Start =>
  (job, build, options) => {
    const program = programOf(build, job.suite + suffix, interpreter)
    const { heapMegabytes: heap, options: ofQuery } = job.query
    return {
      args: [program, job.name, job.folder, JSON.stringify({ ...own, ...ofQuery, ...options })],
      env: heap === undefined ? undefined : { NODE_OPTIONS: `--max-old-space-size=${heap}` }
    }
  }

const POLARS = '0.25.2'

/** The native part asks for Node 22, though it runs on 20. There npm would leave it out unless it is named. */
const polarsModules = (): string =>
  cached(`polars-${POLARS}`, (scratch) => {
    const native = `nodejs-polars-${process.platform}-${process.arch}${process.platform === 'linux' ? '-gnu' : ''}`
    runCommand('npm', [
      'install',
      '--ignore-scripts',
      '--prefix',
      scratch,
      `nodejs-polars@${POLARS}`,
      `${native}@${POLARS}`
    ])
    return join(scratch, 'node_modules')
  })

export const contenders = {
  DuckDB: peer('duckdb'),
  Polars: (...all) => ({ ...peer('polars')(...all), env: { POLARS_MAX_THREADS: '2', NODE_PATH: polarsModules() } }),
  Parallel: ours('Parallel', { workers: 2 }),
  ByHand: ours('Parallel', { workers: 2 }, '-by-hand'),
  OneWorker: ours('Parallel', { workers: 1 }),
  Lazy: ours('Lazy', {}),
  Spark: (...all) => ({
    ...ours('Spark', { master: 'local[2]' })(...all),
    env: { SPARK_HOME: sparkHome(), SPARK_LOCAL_IP: '127.0.0.1' }
  }),
  Node: (_, build) => ({ args: [bundled(build, 'empty', '')] })
} satisfies Record<string, Start>

export type Contender = keyof typeof contenders

export const isOurs = (contender: Contender): boolean => !['DuckDB', 'Polars', 'Node'].includes(contender)

export const canRun = (contender: Contender, { name, suite, query }: Job): boolean => {
  // Polars reads partition folders only of Parquet.
  if (contender === 'Polars') return query.duckDbOnly !== true && !(suite === 'skipping' && name.endsWith('.csv'))
  if (contender === 'ByHand')
    return !['cores', 'engine', 'keyed'].includes(suite) && (suite !== 'files' || name === 'sessions.jsonl')
  return contender !== 'Node' || name === 'tiny'
}
