// Builds dist/: types and CommonJS in lib/ and laws/, ES modules in esm/, the workers, and the JVM bridge.
// With --quick it builds only what Node runs.
import { cpSync, rmSync } from 'node:fs'
import { basename, join } from 'node:path'
import { buildCommonJs } from './build/common-js.mjs'
import { buildEsModules } from './build/es-modules.mjs'
import { writeCodeCaches } from './build/code-cache.mjs'
import generate from './build/generated.mjs'
import { sources } from './build/sources.mjs'
import { isBuilt, markBuilt } from './build/stamp.mjs'
import { writeSdkLoader } from './build/stand-ins.mjs'
import { buildTypes } from './build/types.mjs'
import { writePackedWorker } from './build/workers.mjs'

const kind = process.argv.includes('--quick') ? 'quick' : 'full'

await generate()
if (!isBuilt(kind)) {
  rmSync('dist', { recursive: true, force: true })
  await Promise.all([
    ...(kind === 'full' ? [buildTypes(), buildEsModules()] : []),
    buildCommonJs(),
    writePackedWorker(kind === 'quick')
  ])
  writeSdkLoader()
  writeCodeCaches()

  // The bridge ships as source, and is compiled against the user's own Spark.
  for (const path of sources.filter((path) => /\.(scala|java)$/.test(path))) {
    cpSync(path, join('dist/bridge', basename(path)))
  }
  markBuilt(kind)
}
