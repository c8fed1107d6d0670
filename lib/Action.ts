/** Programs that run jobs: the free monad over "compute these partitions". Building one runs nothing. */
export type { Action } from './algebra/action.js'
export * from './operators/action/monad.js'
export * from './operators/action/do.js'
export * from './operators/action/errors.js'
export * from './operators/action/lifting.js'
export * from './operators/action/loops.js'
export * from './operators/action/instances.js'
