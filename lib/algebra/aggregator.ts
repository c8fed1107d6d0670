import type { Monoid } from 'fp-ts/lib/Monoid.js'

/** A way in, a monoid and a way out. */
export interface AggregatorParts<A, M, B> {
  readonly prepare: (a: A) => M
  readonly monoid: Monoid<M>
  readonly present: (summary: M) => B
}

declare const summarises: unique symbol

/** Summarises any number of `A` as a `B`, through a monoid that is its own affair. */
export interface Aggregator<in A, out B> {
  readonly [summarises]: (a: A) => B
}

export const fromParts = <A, M, B>(parts: AggregatorParts<A, M, B>): Aggregator<A, B> =>
  parts as unknown as Aggregator<A, B>

export const parts = <A, B>(aggregator: Aggregator<A, B>): AggregatorParts<A, unknown, B> =>
  aggregator as unknown as AggregatorParts<A, unknown, B>
