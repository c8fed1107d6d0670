import type * as fc from 'fast-check'

/**
 * Any fast-check arbitrary. It is described by shape, because TypeScript tells fast-check's class as an ES module
 * from the same class as CommonJS.
 */
export interface Arbitrary<A> {
  readonly generate: (...args: never) => { readonly value: A }
}

export const asFastCheck = <A>(arbitrary: Arbitrary<A>): fc.Arbitrary<A> => arbitrary as unknown as fc.Arbitrary<A>
