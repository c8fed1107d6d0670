/** Failing, recovering and cleaning up. */
import type { Predicate } from 'fp-ts/lib/Predicate.js'
import type { Refinement } from 'fp-ts/lib/Refinement.js'
import * as Free from '../../algebra/action.js'
import type { Action } from '../../algebra/action.js'
import { type RddError, toRddError } from '../../algebra/error.js'

/** Ends the run with a `Left`, unless `orElse` steps in. A text becomes an error tagged `Failed`. */
export const fail = (error: RddError | string): Action<never> =>
  Free.fail(typeof error === 'string' ? { _tag: 'Failed', message: error } : error)

/** Recovers from a failure. */
export const orElse =
  <B>(f: (error: RddError) => Action<B>) =>
  <A>(action: Action<A>): Action<A | B> =>
    Free.recover(action, f)

/** Runs a second action when this one fails, and then fails as before. If the second fails too, its error is reported. */
export const tapError =
  (f: (error: RddError) => Action<unknown>) =>
  <A>(action: Action<A>): Action<A> =>
    Free.recover(action, (error) => Free.flatMap(f(error), () => Free.fail(error)))

/** Changes the error of a failure. */
export const mapError =
  (f: (error: RddError) => RddError | string) =>
  <A>(action: Action<A>): Action<A> =>
    Free.recover(action, (error) => fail(f(error)))

/** Fails unless the result passes a test. What `onFalse` gives becomes an error as in `fromEither`. */
export const filterOrElse: {
  <A, B extends A>(refinement: Refinement<A, B>, onFalse: (a: A) => unknown): (action: Action<A>) => Action<B>
  <A>(predicate: Predicate<A>, onFalse: (a: A) => unknown): <B extends A>(action: Action<B>) => Action<B>
  <A>(predicate: Predicate<A>, onFalse: (a: A) => unknown): (action: Action<A>) => Action<A>
} =
  <A>(predicate: Predicate<A>, onFalse: (a: A) => unknown) =>
  (action: Action<A>): Action<A> =>
    Free.flatMap(action, (a) => (predicate(a) ? Free.of(a) : Free.fail(toRddError(onFalse(a)))))

/**
 * Runs `finalizer` afterwards, whether the action succeeds, fails or is cancelled. Where both fail, the action's
 * error is reported.
 */
export const ensuring =
  (finalizer: Action<unknown>) =>
  <A>(action: Action<A>): Action<A> => {
    const finalize = Free.uncancelable(finalizer)
    const failing = (error: RddError): Action<never> =>
      Free.flatMap(
        Free.recover(finalize, () => Free.unit),
        () => Free.fail(error)
      )
    return Free.flatMap(Free.recover(action, failing), (a) => Free.map(finalize, () => a))
  }
