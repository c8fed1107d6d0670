/** Programs that run jobs: the free monad over "compute these partitions". Building one runs nothing. */
import type { Applicative1 } from 'fp-ts/lib/Applicative.js'
import { type Apply1, apS as apSOf } from 'fp-ts/lib/Apply.js'
import { bind as bindOf, type Chain1 } from 'fp-ts/lib/Chain.js'
import { bindTo as bindToOf, type Functor1 } from 'fp-ts/lib/Functor.js'
import type { Monad1 } from 'fp-ts/lib/Monad.js'
import type { Pointed1 } from 'fp-ts/lib/Pointed.js'
import * as Free from './algebra/action.js'
import type { Action } from './algebra/action.js'
import type { RddError } from './algebra/error.js'

export type { Action }

export const URI = 'rdd-ts/Action'
export type URI = typeof URI

declare module 'fp-ts/HKT' {
  interface URItoKind<A> {
    readonly [URI]: Action<A>
  }
}

export const of: <A>(a: A) => Action<A> = Free.of

/** Ends the run with a `Left`, unless `orElse` steps in. A text becomes an error tagged `Failed`. */
export const fail = (error: RddError | string): Action<never> =>
  Free.fail(typeof error === 'string' ? { _tag: 'Failed', message: error } : error)

export const map =
  <A, B>(f: (a: A) => B) =>
  (action: Action<A>): Action<B> =>
    Free.map(action, f)

/** Decides the next action from the result of this one. It is stack-safe, so a loop can be a recursion. */
export const flatMap =
  <A, B>(f: (a: A) => Action<B>) =>
  (action: Action<A>): Action<B> =>
    Free.flatMap(action, f)

/** Runs a second action for its effect, and keeps the first result. */
export const tap =
  <A>(f: (a: A) => Action<unknown>) =>
  (action: Action<A>): Action<A> =>
    Free.flatMap(action, (a) => Free.map(f(a), () => a))

export const ap =
  <A>(fa: Action<A>) =>
  <B>(fab: Action<(a: A) => B>): Action<B> =>
    Free.map(Free.all([fab, fa] as const), ([f, a]) => f(a))

/** Recovers from a failure. */
export const orElse =
  <B>(f: (error: RddError) => Action<B>) =>
  <A>(action: Action<A>): Action<A | B> =>
    Free.recover(action, f)

/** Runs actions from left to right. */
export const sequenceArray = <A>(actions: ReadonlyArray<Action<A>>): Action<ReadonlyArray<A>> => Free.all(actions)

/** Runs an action for each element, from left to right. */
export const traverseArray =
  <A, B>(f: (a: A) => Action<B>) =>
  (as: ReadonlyArray<A>): Action<ReadonlyArray<B>> =>
    Free.all(as.map((a) => Free.flatMap(Free.of(a), f)))

export const Functor: Functor1<URI> = { URI, map: Free.map }

export const Pointed: Pointed1<URI> = { URI, of }

export const Apply: Apply1<URI> = { ...Functor, ap: (fab, fa) => ap(fa)(fab) }

export const Applicative: Applicative1<URI> = { ...Apply, of }

export const Chain: Chain1<URI> = { ...Apply, chain: Free.flatMap }

export const Monad: Monad1<URI> = { ...Applicative, ...Chain }

type With<A, Name extends string, B> = { readonly [K in Name | keyof A]: K extends keyof A ? A[K] : B }

export const Do: Action<object> = of({})

export const bindTo: <Name extends string>(
  name: Name
) => <A>(action: Action<A>) => Action<{ readonly [K in Name]: A }> = bindToOf(Functor)

export const bind: <Name extends string, A, B>(
  name: Exclude<Name, keyof A>,
  f: (scope: A) => Action<B>
) => (action: Action<A>) => Action<With<A, Name, B>> = bindOf(Chain)

export const apS: <Name extends string, A, B>(
  name: Exclude<Name, keyof A>,
  that: Action<B>
) => (action: Action<A>) => Action<With<A, Name, B>> = apSOf(Apply)
