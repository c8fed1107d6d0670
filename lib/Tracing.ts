/**
 * The interpreter that shows its work. It moves one element at a time, as `Lazy` does, and records each partition
 * at each step and every move in a shuffle. Caches and shuffles stay in memory.
 */
import type { IO } from 'fp-ts/lib/IO.js'
import type { Action } from './algebra/action.js'
import { unlessMisspelt } from './interpreters/options.js'
import { type Options, runTraced, type Traced } from './interpreters/tracing/run.js'

export type { Options, Traced }

/** As `run`, with options. */
export const runWith =
  (options: Options) =>
  <A>(action: Action<A>): IO<Traced<A>> =>
  () =>
    runTraced(unlessMisspelt(options, action), options)

/** Gives the result and the trace. A failed run still has its trace. */
export const run: <A>(action: Action<A>) => IO<Traced<A>> = runWith({})
