/** Generated functions. Each closes over a few numbers at most, so that it can travel to a worker as its source. */
import * as fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import type { Monoid } from 'fp-ts/lib/Monoid.js'
import * as O from 'fp-ts/lib/Option.js'
import type { Ord } from 'fp-ts/lib/Ord.js'
import * as Partitioner from '../../lib/Partitioner.js'
import { described, show } from '../kit/show.js'

type Fn<B> = (n: number) => B

export const between = (min: number, max: number): fc.Arbitrary<number> => fc.integer({ min, max })

/** From 0 to 100, and often small, so that duplicates are common. */
export const number: fc.Arbitrary<number> = fc.oneof(between(0, 5), between(0, 100))

export const partitionCount: fc.Arbitrary<number> = between(1, 5)

/** One function on numbers for each number. They hardly ever commute. */
export const nthMapper =
  (code: number): Fn<number> =>
  (n) =>
    (n * ((code % 7) + 1) + code) % 101

export const mapper: fc.Arbitrary<Fn<number>> = fc.oneof(
  between(0, 100).map((code) => described(`n => (n * ${(code % 7) + 1} + ${code}) % 101`, nthMapper(code))),
  between(1, 6).map((modulus) => described(`n => n % ${modulus}`, (n: number) => n % modulus))
)

export const predicate: fc.Arbitrary<Fn<boolean>> = fc.oneof(
  fc
    .tuple(between(2, 4), between(0, 3))
    .map(([m, r]) => described(`n => n % ${m} !== ${r}`, (n: number) => n % m !== r)),
  number.map((limit) => described(`n => n < ${limit}`, (n: number) => n < limit))
)

/** Gives an array or a generator, of up to three numbers. */
export const expander: fc.Arbitrary<Fn<Iterable<number>>> = fc
  .tuple(between(0, 3), fc.boolean())
  .map(([shift, lazily]) => {
    const list = (n: number): ReadonlyArray<number> => [n, (n + 1) % 101, (n * 2) % 101].slice((n + shift) % 4)
    const text = `n => [n, (n + 1) % 101, (n * 2) % 101].slice((n + ${shift}) % 4)`
    return lazily
      ? described(`${text}, as a generator`, function* (n: number) {
          yield* list(n)
        })
      : described(text, list)
  })

export const partial: fc.Arbitrary<Fn<O.Option<number>>> = fc
  .tuple(predicate, mapper)
  .map(([p, f]) => described(`some of (${show(f)}) where (${show(p)})`, (n: number) => (p(n) ? O.some(f(n)) : O.none)))

export const chooser: fc.Arbitrary<Fn<E.Either<number, number>>> = fc
  .tuple(predicate, mapper)
  .map(([p, f]) =>
    described(`right of (${show(f)}) where (${show(p)}), else left`, (n: number) => (p(n) ? E.right(f(n)) : E.left(n)))
  )

/** Reads 31a + b as the map x ↦ ax + b modulo 31, and composes. */
const composeAffine = (m: number, n: number): number => {
  const slope = Math.floor(n / 31)
  return ((Math.floor(m / 31) * slope) % 31) * 31 + ((slope * (m % 31) + n) % 31)
}

/** Lawful on what `number` and `mapper` give. Half of them do not commute, and so show the order of merges. */
export const monoid: fc.Arbitrary<Monoid<number>> = fc.constantFrom(
  described<Monoid<number>>('sum', { empty: 0, concat: (a, b) => a + b }),
  described<Monoid<number>>('composition of affine maps', { empty: 31, concat: composeAffine }),
  described<Monoid<number>>('max', { empty: -1, concat: (a, b) => Math.max(a, b) }),
  described<Monoid<number>>('last', { empty: -1, concat: (a, b) => (b === -1 ? a : b) })
)

/** Neither associative nor commutative: any change in the order or the bracketing shows in the result. */
export const mix = (a: number, b: number): number => (a * 31 + b * 7 + 1) % 101

const byRank = <A>(rank: (a: A) => number): Ord<A> => ({
  equals: (a, b) => rank(a) === rank(b),
  compare: (a, b) => (rank(a) < rank(b) ? -1 : rank(a) > rank(b) ? 1 : 0)
})

/** Most of them tie different numbers, which shows whether a sort is stable. */
export const ordering: fc.Arbitrary<Ord<number>> = mapper.map((f) => described(`ordered by ${show(f)}`, byRank(f)))

/** A whole number for any key, the same for equal keys. */
export const rankOf = (key: unknown): number =>
  typeof key === 'number' ? Math.abs(Math.trunc(key)) || 0 : typeof key === 'string' ? key.length : 2

export const keyOrdering: Ord<unknown> = byRank(rankOf)

export const partitioner: fc.Arbitrary<Partitioner.Partitioner> = fc.oneof(
  { weight: 2, arbitrary: between(1, 4).map((n) => described(`hash(${n})`, Partitioner.hash(n))) },
  {
    weight: 1,
    arbitrary: partitionCount.map((n) =>
      described(
        `make(${n}, key => (rank(key) + 1) % ${n})`,
        Partitioner.make(n, (key: unknown) => (rankOf(key) + 1) % n)
      )
    )
  }
)
