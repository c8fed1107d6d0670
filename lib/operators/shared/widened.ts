/** Types that only steer inference. */

type Unliteral<V> = V extends number ? number : V

/** `number` for a numeric literal type, in a tuple too, so that the ones of `[word, 1] as const` can be added up. */
export type Widened<V> = V extends readonly [unknown, ...Array<unknown>]
  ? { [I in keyof V]: Unliteral<V[I]> }
  : Unliteral<V>

/** An `A`, inferred as a tuple where it is written as an array. The second member has no values. */
export type Tupled<A> = A | readonly [never, never]
