import { fileURLToPath } from 'node:url'
import { configDefaults, defineConfig } from 'vitest/config'
import { constantImports } from './test/constant-imports.mjs'

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

const needsJava = '**/*.spark.test.ts'
const needsRoot = '**/*.hosts.test.ts'
const needsPostgres = '**/*.postgres.test.ts'
const needsS3 = '**/*.s3.test.ts'
const needsChromium = '**/*.browser.test.ts'
const needsGigabytes = '**/*.large.test.ts'
const engineTests = [
  'lib/Lazy.test.ts',
  'lib/engine/memory/spilling.test.ts',
  'lib/operators/{evaluation,failures,semantics}.test.ts',
  'test/worked-examples.test.ts'
]
/** Most code of a test runs briefly, and optimising it takes a sixth of all the time. Later Nodes lack this flag. */
const optimiseLater = process.version.startsWith('v20.') ? ['--interrupt-budget=1000000'] : []
const collectLater = ['--min-semi-space-size=32', '--max-semi-space-size=64']
const noCodegen = '--disallow-code-generation-from-strings'
const ignored = [...configDefaults.exclude, 'dist/**', '.cache/**', '.stryker-tmp/**']

export default defineConfig({
  plugins: [constantImports],
  resolve: {
    alias: [
      // The folder of another version, for the tests of the law kit.
      { find: /^fast-check$/, replacement: process.env.FAST_CHECK ?? 'fast-check' },
      { find: /^rdd-ts$/, replacement: source('lib/index.ts') },
      { find: /^rdd-ts\/laws$/, replacement: source('laws/index.ts') },
      { find: /^rdd-ts\/(\w+)$/, replacement: source('lib/$1.ts') }
    ]
  },
  test: {
    setupFiles: ['test/setup.ts'],
    globalSetup: ['scripts/build/generated.mjs'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
    isolate: false,
    // Each suite would transform the whole library again.
    experimental: { fsModuleCache: true },
    maxWorkers: '100%',
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          execArgv: [...optimiseLater, ...collectLater],
          // These tests start hundreds of processes, each of which would parse certificates that none of them needs.
          env: { NODE_EXTRA_CA_CERTS: '' },
          exclude: [...ignored, needsJava, needsRoot, needsPostgres, needsS3, needsChromium, needsGigabytes]
        }
      },
      {
        extends: true,
        test: {
          name: 'no-codegen',
          include: engineTests,
          execArgv: [...optimiseLater, noCodegen]
        }
      },
      { extends: true, test: { name: 'spark', include: [needsJava], exclude: ignored, testTimeout: 1_200_000 } },
      { extends: true, test: { name: 'hosts', include: [needsRoot], exclude: ignored, testTimeout: 600_000 } },
      { extends: true, test: { name: 'postgres', include: [needsPostgres], exclude: ignored } },
      { extends: true, test: { name: 's3', include: [needsS3], exclude: ignored } },
      { extends: true, test: { name: 'browser', include: [needsChromium], exclude: ignored } },
      { extends: true, test: { name: 'large', include: [needsGigabytes], exclude: ignored, testTimeout: 600_000 } },
      {
        extends: true,
        test: { name: 'large-no-codegen', include: ['lib/operators/deep-plans.large.test.ts'], execArgv: [noCodegen] }
      }
    ]
  }
})
