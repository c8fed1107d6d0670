/** The default interpreter: it fuses each stage into one loop, stops early, and spills to disk past `memoryLimit`. */
import type { IOEither } from 'fp-ts/lib/IOEither.js'
import type { Action } from './algebra/action.js'
import { orThrow } from './algebra/driver.js'
import type { RddError } from './algebra/error.js'
import { allFastPaths } from './engine/fast-paths.js'
import type { EngineOptions as Options } from './engine/options.js'
import { lazyRunner } from './interpreters/lazy/run.js'
import { unlessMisspelt } from './interpreters/options.js'

export type { Options }

export const runWith =
  (options: Options) =>
  <A>(action: Action<A>): IOEither<RddError, A> =>
    lazyRunner(options, allFastPaths)(unlessMisspelt(options, action))

export const run: <A>(action: Action<A>) => IOEither<RddError, A> = runWith({})

/** Runs at once, and returns the value or throws an `RddException`. */
export const unsafeRun = <A>(action: Action<A>, options: Options = {}): A => orThrow(runWith(options)(action)())
