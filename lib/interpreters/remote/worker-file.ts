import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { Failure } from '../../algebra/error.js'

/** In a bundle, this is the bundle's folder. One that is an ES module has no `__dirname`. */
const here = (): ReadonlyArray<string> => (typeof __dirname === 'string' ? [__dirname] : [])

const installedFrom = (folder: string): ReadonlyArray<string> => {
  try {
    return [join(dirname(createRequire(join(folder, 'index.js')).resolve('rdd-ts/package.json')), 'dist')]
  } catch {
    return []
  }
}

/** Where `dist` can be: in the package as this file, the main script or the user sees it. */
function* distFolders(): Iterable<string> {
  for (const folder of [...here(), ...process.argv.slice(1, 2).map(dirname), '.']) yield* installedFrom(resolve(folder))
}

/** The path of the bundle that the build makes of `NAME.worker.ts`. */
export const workerFile = (name: string): string => {
  for (const dist of distFolders()) {
    const file = join(dist, 'workers', `${name}.worker.js`)
    if (existsSync(file)) return file
  }
  throw new Failure({
    _tag: 'Unsupported',
    message:
      `cannot find rdd-ts/dist/workers/${name}.worker.js, which workers start from. ` +
      'Beside a bundle, keep rdd-ts installed in node_modules. In a checkout of rdd-ts, run npm run build.'
  })
}
