// Mutation testing, outside CI. docs/laws.md has the command and the score.
import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'

const WINDOW = 10
const oneIn = Number(process.env.ONE_IN ?? 1)

// File formats and child processes have slow tests, which the subset in vitest.stryker.config.mts leaves out.
const leftOut = /\.test\.ts$|fixtures|files|external|validation|algebra\/host/

const sources = ['lib/algebra', 'lib/operators', 'lib/engine']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
  .filter((path) => path.endsWith('.ts') && !leftOut.test(path))
  .sort()

/** One in `oneIn` of a file's windows of lines, picked by a hash so that nobody chooses them. */
const sample = (path) =>
  Array.from(
    { length: Math.ceil(readFileSync(path, 'utf8').split('\n').length / WINDOW) },
    (_, i) => `${path}:${i * WINDOW + 1}-${(i + 1) * WINDOW}`
  ).filter((range) => createHash('sha256').update(range).digest().readUInt32BE() % oneIn === 0)

export default {
  testRunner: 'vitest',
  vitest: { configFile: 'vitest.stryker.config.mts', related: false },
  mutate: oneIn === 1 ? sources : sources.flatMap(sample),
  ignorePatterns: ['.cache', 'dist'],
  disableTypeChecks: false,
  concurrency: 1,
  timeoutMS: 60_000,
  dryRunTimeoutMinutes: 30,
  reporters: ['clear-text', 'progress-append-only', 'json'],
  clearTextReporter: { reportTests: false, logTests: false },
  jsonReporter: { fileName: '.cache/mutation.json' }
}
