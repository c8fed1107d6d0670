import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { Failure } from '../../algebra/error.js'
import { once } from '../../support/once.js'
import { isBundled, packedWorker } from './packed-worker.js'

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

const installedFile = (name: string, folders: Iterable<string>): string | undefined => {
  for (const dist of folders) {
    const file = join(dist, name)
    if (existsSync(file)) return file
  }
  return undefined
}

/** The path of a file or a folder in `dist`. */
export const distFile = (name: string): string => {
  const file = installedFile(name, distFolders())
  if (file !== undefined) return file
  throw new Failure({
    _tag: 'Unsupported',
    message:
      `cannot find rdd-ts/dist/${name}, which workers start from. ` +
      'For Spark, keep rdd-ts installed beside a bundle. In a checkout of rdd-ts, run npm run build.'
  })
}

const THREAD = 'workers/parallel.worker.js'

const unpacked = (packed: string): string =>
  process.getBuiltinModule('node:zlib').brotliDecompressSync(Buffer.from(packed, 'base64')).toString()

/** The first argument of `new Worker`, and whether it is code. A file starts sooner, and a bundle has none. */
export const threadEntry = once((): readonly [entry: string, isCode: boolean] => {
  const file = isBundled ? undefined : installedFile(THREAD, here().map(dirname))
  const packed = file === undefined ? packedWorker() : undefined
  return packed === undefined ? [file ?? distFile(THREAD), false] : [unpacked(packed), true]
})

/** For a program that runs the library's sources, which no build has given a packed worker. */
const packedInCheckout = (): string => {
  const file = distFile('deferred/packed-worker.cjs')
  return (createRequire(file)(file) as () => string)()
}

/** The script of the process beside a Spark executor. */
export const executorScript = (): string => unpacked(packedWorker() ?? packedInCheckout())
