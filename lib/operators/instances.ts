/** The fp-ts instances. There is no `Monad`: as in Spark, a function in a plan cannot run another plan. */
import type { Alt1 } from 'fp-ts/lib/Alt.js'
import type { Alternative1 } from 'fp-ts/lib/Alternative.js'
import type { Applicative1 } from 'fp-ts/lib/Applicative.js'
import type { Apply1 } from 'fp-ts/lib/Apply.js'
import type { Compactable1 } from 'fp-ts/lib/Compactable.js'
import type { Filterable1 } from 'fp-ts/lib/Filterable.js'
import type { Functor1 } from 'fp-ts/lib/Functor.js'
import type { Monoid } from 'fp-ts/lib/Monoid.js'
import type { Pointed1 } from 'fp-ts/lib/Pointed.js'
import type { Predicate } from 'fp-ts/lib/Predicate.js'
import type { Zero1 } from 'fp-ts/lib/Zero.js'
import * as Build from '../algebra/build.js'
import type { Pair, RDD } from '../algebra/node.js'
import { located } from '../support/call.js'
import { portableValue } from '../support/portable.js'
import { compact, filter, filterMap, map, partition, partitionMap, separate } from './narrow.js'
import { empty, of } from './sources.js'
import { union } from './two-inputs.js'

/** The name of `RDD` among fp-ts's type constructors. */
export const URI = 'rdd-ts/RDD'
export type URI = typeof URI

declare module 'fp-ts/HKT' {
  interface URItoKind<A> {
    readonly [URI]: RDD<A>
  }
}

const applied = portableValue('applied', <A, B>([f, a]: Pair<(a: A) => B, A>): B => f(a))

/**
 * Applies each function to each element, in the order of `cartesian`.
 *
 * @example
 * pipe(RDD.of((n: number) => n + 1), RDD.ap(RDD.parallelize([1, 2])))
 * // => [2, 3]
 * @category Two inputs
 */
export const ap = located(<A>(fa: RDD<A>) => <B>(fab: RDD<(a: A) => B>): RDD<B> => {
  const op = Build.operator('ap')
  return Build.map(op, Build.cartesian(op, fab, fa), applied)
})

/** The instance for `map`. */
export const Functor: Functor1<URI> = { URI, map: (fa, f) => map(f)(fa) }

/** The instance for `of`. */
export const Pointed: Pointed1<URI> = { URI, of }

/** The instance for `ap`, which pairs elements as `cartesian` does. */
export const Apply: Apply1<URI> = { ...Functor, ap: (fab, fa) => ap(fa)(fab) }

/** `Apply` with `of`. */
export const Applicative: Applicative1<URI> = { ...Apply, of }

/** The instance whose `alt` is `union`. */
export const Alt: Alt1<URI> = { ...Functor, alt: (fa, that) => union(that())(fa) }

/** The instance whose `zero` is `empty`. */
export const Zero: Zero1<URI> = { URI, zero: () => empty }

/** `Applicative`, `Alt` and `Zero` together. */
export const Alternative: Alternative1<URI> = { ...Applicative, ...Alt, ...Zero }

/** The instance for `compact` and `separate`. */
export const Compactable: Compactable1<URI> = { URI, compact, separate }

/** The instance for `filter`, `filterMap`, `partition` and `partitionMap`. */
export const Filterable: Filterable1<URI> = {
  ...Functor,
  ...Compactable,
  filter: <A>(fa: RDD<A>, predicate: Predicate<A>) => filter(predicate)(fa),
  filterMap: (fa, f) => filterMap(f)(fa),
  partition: <A>(fa: RDD<A>, predicate: Predicate<A>) => partition(predicate)(fa),
  partitionMap: (fa, f) => partitionMap(f)(fa)
}

/** `union`, with `empty` as its unit. */
export const getMonoid = <A = never>(): Monoid<RDD<A>> => ({ concat: (a, b) => union(b)(a), empty })
