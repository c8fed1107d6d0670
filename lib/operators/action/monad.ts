/** Mapping and sequencing. */
import * as Free from '../../algebra/action.js'
import type { Action } from '../../algebra/action.js'

/** Runs nothing, and ends with this value. */
export const of: <A>(a: A) => Action<A> = Free.of

/** Changes the result. */
export const map =
  <A, B>(f: (a: A) => B) =>
  (action: Action<A>): Action<B> =>
    Free.map(action, f)

/** Replaces the result. */
export const as =
  <B>(b: B) =>
  (action: Action<unknown>): Action<B> =>
    Free.map(action, () => b)

/** Drops the result. */
export const asUnit = (action: Action<unknown>): Action<void> => Free.map(action, () => undefined)

/** Decides the next action from the result of this one. It is stack-safe, so a loop can be a recursion. */
export const flatMap =
  <A, B>(f: (a: A) => Action<B>) =>
  (action: Action<A>): Action<B> =>
    Free.flatMap(action, f)

/** Runs the action that an action gives. */
export const flatten = <A>(action: Action<Action<A>>): Action<A> => Free.flatMap(action, (inner) => inner)

/** Runs a second action for its effect, and keeps the first result. */
export const tap =
  <A>(f: (a: A) => Action<unknown>) =>
  (action: Action<A>): Action<A> =>
    Free.flatMap(action, (a) => Free.map(f(a), () => a))

/** Runs the action that gives a function, then the one that gives its argument. */
export const ap =
  <A>(fa: Action<A>) =>
  <B>(fab: Action<(a: A) => B>): Action<B> =>
    Free.map(Free.all([fab, fa] as const), ([f, a]) => f(a))
