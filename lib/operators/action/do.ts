/**
 * Do notation. tsconfig.json excludes this file, which imports still bring in for checking: under tsx, esbuild cannot
 * export the name `let` from a file that it compiles in strict mode.
 */
import * as Free from '../../algebra/action.js'
import type { Action } from '../../algebra/action.js'

type With<A, Name extends string, B> = { readonly [K in Name | keyof A]: K extends keyof A ? A[K] : B }

const extended = <A, Name extends string, B>(scope: A, name: Name, b: B): With<A, Name, B> =>
  ({ ...scope, [name]: b }) as With<A, Name, B>

/** Starts a record that `bind`, `apS` and `let` add to. */
export const Do: Action<object> = Free.of({})

/** Starts a record with the result under a name. */
export const bindTo =
  <Name extends string>(name: Name) =>
  <A>(action: Action<A>): Action<{ readonly [K in Name]: A }> =>
    Free.map(action, (a) => ({ [name]: a }) as { readonly [K in Name]: A })

/** Adds the result of an action that depends on the record so far. */
export const bind =
  <Name extends string, A, B>(name: Exclude<Name, keyof A>, f: (scope: A) => Action<B>) =>
  (action: Action<A>): Action<With<A, Name, B>> =>
    Free.flatMap(action, (scope) => Free.map(f(scope), (b) => extended<A, Name, B>(scope, name, b)))

/** Adds the result of an action that does not depend on the record, and so shows in `Plan.explain`. */
export const apS =
  <Name extends string, A, B>(name: Exclude<Name, keyof A>, that: Action<B>) =>
  (action: Action<A>): Action<With<A, Name, B>> =>
    Free.map(Free.all([action, that] as const), ([scope, b]) => extended<A, Name, B>(scope, name, b))

/** Adds a value that is computed from the record so far. */
const let_ =
  <Name extends string, A, B>(name: Exclude<Name, keyof A>, f: (scope: A) => B) =>
  (action: Action<A>): Action<With<A, Name, B>> =>
    Free.map(action, (scope) => extended<A, Name, B>(scope, name, f(scope)))

export { let_ as let }
