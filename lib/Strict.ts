/**
 * The executable specification. It finishes each operator on all partitions before the next starts, so it holds
 * whole datasets in memory and cannot take from an endless source.
 */
import type { IOEither } from 'fp-ts/lib/IOEither.js'
import type { Action } from './algebra/action.js'
import { type Options as Common, orThrow, runSync } from './algebra/driver.js'
import type { RddError } from './algebra/error.js'
import { syncSession, unlessMisspelt } from './interpreters/options.js'
import { strictJobs } from './interpreters/strict.js'
import type { FileSystemOptions } from './io/memory-file-system.js'

/** The options of a run. */
export interface Options extends Common, FileSystemOptions {}

/** As `run`, with options. */
export const runWith =
  (options: Options) =>
  <A>(action: Action<A>): IOEither<RddError, A> =>
  () =>
    runSync(unlessMisspelt(options, action), syncSession(options), strictJobs())

/** Runs an action when the result is called, and gives its value or its error. */
export const run: <A>(action: Action<A>) => IOEither<RddError, A> = runWith({})

/** Runs at once, and returns the value or throws an `RddException`. */
export const unsafeRun = <A>(action: Action<A>, options: Options = {}): A => orThrow(runWith(options)(action)())
