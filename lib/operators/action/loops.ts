/** Running many actions, in constant stack. */
import * as E from 'fp-ts/lib/Either.js'
import type { Predicate } from 'fp-ts/lib/Predicate.js'
import * as Free from '../../algebra/action.js'
import type { Action } from '../../algebra/action.js'

/** Runs actions from left to right. */
export const sequenceArray = <A>(actions: ReadonlyArray<Action<A>>): Action<ReadonlyArray<A>> => Free.all(actions)

/** Runs an action for each element and its index, from left to right. */
export const traverseArrayWithIndex =
  <A, B>(f: (index: number, a: A) => Action<B>) =>
  (as: ReadonlyArray<A>): Action<ReadonlyArray<B>> =>
    Free.all(as.map((a, index) => Free.flatMap(Free.unit, () => f(index, a))))

/** Runs an action for each element, from left to right. */
export const traverseArray = <A, B>(f: (a: A) => Action<B>): ((as: ReadonlyArray<A>) => Action<ReadonlyArray<B>>) =>
  traverseArrayWithIndex((_, a: A) => f(a))

/** Runs `step` on each `Left` that it gives, and ends with its first `Right`. */
export const chainRec =
  <A, B>(step: (a: A) => Action<E.Either<A, B>>) =>
  (start: A): Action<B> => {
    const next = (state: E.Either<A, B>): Action<B> =>
      E.isRight(state)
        ? Free.of(state.right)
        : Free.flatMap(
            Free.flatMap(Free.unlessCancelled, () => step(state.left)),
            next
          )
    return Free.flatMap(Free.of(E.left(start)), next)
  }

/** Runs `step` on its own result until `isDone` holds, and not at all if that holds for the start. */
export const iterateUntil = <A>(isDone: Predicate<A>, step: (a: A) => Action<A>): ((start: A) => Action<A>) =>
  chainRec((a: A): Action<E.Either<A, A>> => (isDone(a) ? Free.of(E.right(a)) : Free.map(step(a), E.left)))
