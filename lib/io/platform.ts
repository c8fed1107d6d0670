/** All that the in-process interpreters need from Node. The build for browsers swaps it for `platform.browser.ts`. */
import type { Host } from '../algebra/host.js'
import { hostOn } from './host.js'
import { localFileSystem } from './local-file-system.js'

export const host: Host = hostOn(localFileSystem)

export { openScratch, type Scratch } from './scratch.js'

export const defaultMemoryLimit = (): number =>
  process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit / 2
