import { defineConfig } from 'vitest/config'
import base from './vitest.config.mjs'

/** The tests that Stryker runs for each mutant: those in memory, and quick. */
export default defineConfig({
  resolve: base.resolve,
  test: {
    include: [
      'laws/{interpreters,engine}.test.ts',
      'laws/spark/replay.test.ts',
      'lib/{Action,Lazy}.test.ts',
      'lib/{algebra,engine}/**/*.test.ts',
      'lib/operators/*.test.ts',
      'test/worked-examples.test.ts'
    ],
    exclude: ['**/*.{spark,browser,large}.test.ts', '**/{external,validation}.test.ts'],
    setupFiles: ['laws/fixtures/quick-tests.ts'],
    env: { LAWS_EFFORT: '0.3' },
    isolate: false,
    // Stryker has a timeout of its own. This one would count a slow machine as a killed mutant.
    testTimeout: 0,
    hookTimeout: 0
  }
})
