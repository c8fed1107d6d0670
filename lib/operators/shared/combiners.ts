import type { Combiner } from '../../algebra/build.js'
import { portable } from '../../support/portable.js'
import { fresh, identity } from './functions.js'

export const reducing = <V>(f: (a: V, b: V) => V): Combiner<V, V> => ({
  create: identity,
  mergeValue: f,
  mergeCombiners: f
})

const fromZero = portable(
  'fromZero',
  <V, C>(zero: () => C, seq: (acc: C, value: V) => C) =>
    (value: V) =>
      seq(zero(), value)
)

/** Each key starts from its own copy of the zero in each parent partition. Merging uses none. */
export const aggregating = <V, C>(zero: C, seq: (acc: C, value: V) => C, comb: (a: C, b: C) => C): Combiner<V, C> => ({
  create: fromZero(fresh(zero), seq),
  mergeValue: seq,
  mergeCombiners: comb
})
