// Mutation testing, outside CI. CONTRIBUTING.md has the command.
import { BUDGET_MS } from './laws/mutation/runner.mjs'

export default {
  mutate: ['lib/{algebra,keys,random,support,operators,engine}/**/*.ts', '!**/*.test.ts', '!**/fixtures/**'],
  plugins: ['./laws/mutation/runner.mjs'],
  testRunner: 'bundled',
  testRunnerNodeArgs: ['--max-old-space-size=3000'],
  // The runner measures coverage and chooses the tests itself.
  coverageAnalysis: 'off',
  ignorePatterns: ['.cache', 'dist'],
  disableTypeChecks: false,
  concurrency: 1,
  timeoutMS: BUDGET_MS + 6000,
  timeoutFactor: 0,
  reporters: ['clear-text', 'progress-append-only', 'json'],
  clearTextReporter: { reportTests: false, logTests: false },
  jsonReporter: { fileName: '.cache/mutation.json' }
}
