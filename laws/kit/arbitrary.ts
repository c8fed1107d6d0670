import type * as fc from 'fast-check'
import { describe } from '../../lib/support/describe.js'

/**
 * Any fast-check arbitrary. It is described by shape, because TypeScript tells fast-check's class as an ES module
 * from the same class as CommonJS.
 */
export interface Arbitrary<A> {
  readonly generate: (...args: never) => { readonly value: A }
}

export const asFastCheck = <A>(arbitrary: Arbitrary<A>): fc.Arbitrary<A> => {
  if (typeof (arbitrary as Partial<Arbitrary<A>> | undefined)?.generate === 'function')
    return arbitrary as unknown as fc.Arbitrary<A>
  throw new TypeError(`expected a fast-check arbitrary, such as fc.integer(), but got ${describe(arbitrary)}.`)
}
