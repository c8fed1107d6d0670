/** All that the in-process interpreters need from Node. Bundlers swap it for `platform.browser.ts`. */
import type { Host } from '../algebra/host.js'
import { hostOn } from './host.js'
import { localFileSystem } from './local-file-system.js'

export const host: Host = hostOn(localFileSystem)
