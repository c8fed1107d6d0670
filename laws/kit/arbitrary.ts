import type * as fc from 'fast-check'
import { describe } from '../../lib/support/describe.js'
import { arbitraryOf, type Codec, isCodec } from './codecs.js'

/**
 * Any fast-check arbitrary. It is described by shape, because TypeScript tells fast-check's class as an ES module
 * from the same class as CommonJS.
 */
export interface Arbitrary<A> {
  readonly generate: (...args: never) => { readonly value: A }
}

/** Where a check gets its elements: a fast-check arbitrary, or an io-ts codec. */
export type Elements<A> = Arbitrary<A> | Codec<A>

export const asFastCheck = <A>(elements: Elements<A>): fc.Arbitrary<A> => {
  if (isCodec(elements)) return arbitraryOf(elements)
  if (typeof (elements as Partial<Arbitrary<A>> | undefined)?.generate === 'function')
    return elements as unknown as fc.Arbitrary<A>
  throw new TypeError(
    `expected a fast-check arbitrary, such as fc.integer(), or an io-ts codec, but got ${describe(elements)}.`
  )
}
