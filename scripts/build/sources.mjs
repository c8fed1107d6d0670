import { readdirSync, readFileSync } from 'node:fs'

export const manifest = JSON.parse(readFileSync('package.json', 'utf8'))

/** The files of lib/ that ship. */
export const sources = readdirSync('lib', { recursive: true })
  .map((path) => `lib/${path.replaceAll('\\', '/')}`)
  .filter((path) => !/\/(fixtures|viewer)\/|\.(test|d)\.ts$/.test(path))

/** The modules that package.json exports. */
export const entries = [...sources.filter((path) => /^lib\/\w+\.ts$/.test(path)), 'laws/index.ts']

export const isPackage = (specifier) => /^(?![A-Z]:\\)[@a-z]/i.test(specifier) && !/^(lib|laws)\//.test(specifier)

/** Each has a twin that ends in `.browser.ts`. */
export const swappedInBrowsers = [
  'laws/kit/search/captured',
  'lib/engine/loops/by-column',
  'lib/engine/memory/room',
  'lib/engine/tables/packed-keys',
  'lib/interpreters/cache-identity',
  'lib/interpreters/lazy/compact',
  'lib/interpreters/lazy/remote',
  'lib/io/platform',
  'lib/optimizer/index'
]
