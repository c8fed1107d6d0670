import type * as Zlib from 'node:zlib'
import { once } from '../support/once.js'

/** Nothing in a browser. */
export const nodeZlib: () => typeof Zlib | undefined = once(() =>
  (globalThis as { readonly process?: Partial<NodeJS.Process> }).process?.getBuiltinModule?.('node:zlib')
)
