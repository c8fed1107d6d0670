/** `Lazy` as a synchronous interpreter. */
import * as E from 'fp-ts/lib/Either.js'
import type { IOEither } from 'fp-ts/lib/IOEither.js'
import type { Action } from '../../algebra/action.js'
import { runSync } from '../../algebra/driver.js'
import { invalidArgument, type RddError } from '../../algebra/error.js'
import type { FastPaths } from '../../engine/fast-paths.js'
import { type EngineOptions, engineOptionsProblem } from '../../engine/options.js'
import type { FileSystemOptions } from '../../io/memory-file-system.js'
import type { RemoteOptions } from '../../io/s3/options.js'
import { runToEnd } from '../../support/pausable.js'
import { syncSession } from '../options.js'
import { Scheduler } from './scheduler.js'
import { openOptimizer } from '../../optimizer/index.js'
import type { RuleName } from '../../optimizer/rules/index.js'
import { withResources } from '../../operators/shared/resources.js'

/** The options of `Lazy`. */
export interface Options extends EngineOptions, FileSystemOptions, RemoteOptions {}

export const lazyRunner =
  (options: Options, fastPaths: FastPaths, rules?: ReadonlyArray<RuleName>) =>
  <A>(action: Action<A>): IOEither<RddError, A> =>
  () => {
    const problem = engineOptionsProblem(options)
    if (problem !== undefined) return E.left(invalidArgument(problem).error)
    const { signal, onProgress, onProfile } = options
    const scheduler = new Scheduler(options, fastPaths)
    const session = { ...syncSession(options), optimizer: openOptimizer(options, rules), isOnlyRun: true }
    withResources(session, { ...options, unpersist: scheduler.unpersist.bind(scheduler) })
    try {
      return runSync(action, session, (job) => runToEnd(scheduler.compute({ job, signal, onProgress, onProfile })))
    } finally {
      scheduler.close()
    }
  }
