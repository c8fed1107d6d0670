/** fp-ts's own values and effects as actions. They run on the driver, between jobs. */
import * as E from 'fp-ts/lib/Either.js'
import type { IO } from 'fp-ts/lib/IO.js'
import type { IOEither } from 'fp-ts/lib/IOEither.js'
import * as O from 'fp-ts/lib/Option.js'
import type { Task } from 'fp-ts/lib/Task.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import * as Free from '../../algebra/action.js'
import type { Action } from '../../algebra/action.js'
import { attempt, blame, invalidArgument, toRddError } from '../../algebra/error.js'
import { describe } from '../../support/describe.js'
import { isObject } from '../../support/realm.js'
import { flatMap, tap } from './monad.js'

const requireEither = <A>(value: E.Either<unknown, A>): E.Either<unknown, A> => {
  const { _tag } = Object(value) as { readonly _tag?: unknown }
  if (_tag === 'Left' || _tag === 'Right') return value
  throw invalidArgument(`expected an Either, but got ${describe(value)}.`)
}

/**
 * A `Left` ends the run. An `RddError` in it is reported as it is. Anything else becomes an error tagged `Failed`,
 * which keeps it as its `cause`.
 */
export const fromEither = <A>(either: E.Either<unknown, A>): Action<A> =>
  Free.flatMap(Free.unit, () => {
    const checked = attempt('Action.fromEither', undefined, () => requireEither(either))
    return E.isRight(checked) ? Free.of(checked.right) : Free.fail(toRddError(checked.left))
  })

/** A `None` ends the run. What `onNone` gives becomes an error as in `fromEither`. */
export const fromOption =
  (onNone: () => unknown) =>
  <A>(option: O.Option<A>): Action<A> =>
    O.isSome(option) ? Free.of(option.value) : Free.flatMap(Free.unit, () => Free.fail(toRddError(onNone())))

const notAPromise = <A>(value: A): A => {
  if (!isObject(value) || !('then' in value) || typeof value.then !== 'function') return value
  throw invalidArgument('your function returned a promise, which nothing would await. Use Action.fromTask.')
}

/** Runs an effect, such as logging, each time that the run gets here. */
export const fromIO = <A>(io: IO<A>): Action<A> =>
  Free.effect(() => attempt('Action.fromIO', undefined, () => notAPromise(io())))

/** `fromIO`, and then `fromEither`. */
export const fromIOEither = <A>(io: IOEither<unknown, A>): Action<A> => Free.flatMap(fromIO(io), fromEither)

/** Awaits an effect. It takes `Lazy.runAsync`, `Parallel` or `Spark`: a synchronous run refuses it. */
export const fromTask = <A>(task: Task<A>): Action<A> =>
  Free.wait(async () => {
    try {
      return await task()
    } catch (thrown) {
      throw blame(thrown, 'Action.fromTask')
    }
  })

/** `fromTask`, and then `fromEither`. */
export const fromTaskEither = <A>(task: TaskEither<unknown, A>): Action<A> => Free.flatMap(fromTask(task), fromEither)

/** Goes on with an `Either` that is made from the result. */
export const flatMapEither = <A, B>(f: (a: A) => E.Either<unknown, B>): ((action: Action<A>) => Action<B>) =>
  flatMap((a: A) => fromEither(f(a)))

/** Goes on with an `IO` that is made from the result. */
export const flatMapIO = <A, B>(f: (a: A) => IO<B>): ((action: Action<A>) => Action<B>) =>
  flatMap((a: A) => fromIO(f(a)))

/** Goes on with a `TaskEither` that is made from the result. */
export const flatMapTaskEither = <A, B>(f: (a: A) => TaskEither<unknown, B>): ((action: Action<A>) => Action<B>) =>
  flatMap((a: A) => fromTaskEither(f(a)))

/** Runs an `IO` with the result, such as `Console.log`, and keeps the result. */
export const tapIO = <A>(f: (a: A) => IO<unknown>): ((action: Action<A>) => Action<A>) => tap((a: A) => fromIO(f(a)))

/** Awaits a `Task` with the result, and keeps the result. */
export const tapTask = <A>(f: (a: A) => Task<unknown>): ((action: Action<A>) => Action<A>) =>
  tap((a: A) => fromTask(f(a)))
