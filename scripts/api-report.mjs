// Compares the public API in dist/ with api/rdd-ts.api.md. With --update it rewrites that report.
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'

const update = process.argv.includes('--update')
const folder = resolve('.cache/api')
const subpaths = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports).filter(
  ([, { types }]) => types
)

// The extractor takes one entry point, so this one has a namespace for each subpath.
for (const needed of [folder, 'api']) mkdirSync(needed, { recursive: true })
writeFileSync(
  resolve('dist/all-subpaths.d.ts'),
  subpaths
    .map(([subpath, { types }]) => [
      subpath === '.' ? 'root' : subpath.slice(2),
      types.replace(/dist\/(.*)\.d\.ts/, '$1.js')
    ])
    .map(([name, path]) => `export * as ${name} from '${path}'\n`)
    .join('')
)

const quiet = { default: { logLevel: 'none' } }
const config = ExtractorConfig.prepare({
  packageJsonFullPath: resolve('package.json'),
  configObject: {
    projectFolder: resolve('.'),
    mainEntryPointFilePath: resolve('dist/all-subpaths.d.ts'),
    newlineKind: 'lf',
    compiler: {
      overrideTsconfig: {
        compilerOptions: { target: 'es2023', module: 'nodenext', strict: true, skipLibCheck: true, types: ['node'] },
        files: ['dist/all-subpaths.d.ts']
      }
    },
    apiReport: {
      enabled: true,
      reportFileName: 'rdd-ts',
      reportFolder: resolve('api'),
      reportTempFolder: folder,
      includeForgottenExports: true
    },
    messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet }
  }
})

const { succeeded } = Extractor.invoke(config, { localBuild: update, printApiReportDiff: true })
rmSync('dist/all-subpaths.d.ts')
if (!succeeded) {
  console.error('The public API differs from its report. If no program breaks, run: npm run api -- --update')
  process.exitCode = 1
}
