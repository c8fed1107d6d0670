/** The fp-ts classes of `RDD`. The laws go through the instances, which the operators stand behind. */
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import type { Separated } from 'fp-ts/lib/Separated.js'
import * as RDD from '../../lib/RDD.js'
import { fewNumbers, numbers } from '../arbitraries/datasets.js'
import { chooser, mapper, nthMapper, number, partial, predicate } from '../arbitraries/functions.js'
import { equation, group, type Law, model } from '../kit/law.js'
import { onPartitions } from './models.js'

const { Alternative, Applicative, Compactable, Filterable, Functor } = RDD
const { ap, of } = Applicative

/** Functions cannot be stored or shuffled, so they are made from numbers where they are needed. */
const functions = RDD.map(nthMapper)

const single = <A>(a: A): RDD.RDD<A> =>
  pipe(
    of(0),
    RDD.map(() => a)
  )

const bothSides = <A>({ left, right }: Separated<RDD.RDD<A>, RDD.RDD<A>>): RDD.RDD<A> => RDD.union(right)(left)

const functor = group('Functor', [
  equation({
    name: 'functor identity',
    statement: 'Mapping the identity changes nothing.',
    equality: 'partitions',
    given: { as: numbers },
    left: ({ as }) => Functor.map(as, (a) => a),
    right: ({ as }) => as
  }),
  equation({
    name: 'functor composition',
    statement: 'Mapping `f` and then `g` is mapping their composition.',
    equality: 'partitions',
    given: { as: numbers, f: mapper, g: mapper },
    left: ({ as, f, g }) => Functor.map(Functor.map(as, f), g),
    right: ({ as, f, g }) => Functor.map(as, (a) => g(f(a)))
  }),
  model({
    name: 'map works in place',
    statement: '`map` is the array `map` of each partition, and its function sees the element alone.',
    equality: 'partitions',
    given: { as: numbers, f: mapper },
    left: ({ as, f }) => Functor.map(as, (...args) => [f(args[0]), args.length]),
    right: ({ as, f }) => onPartitions(as, (parts) => parts.map((part) => part.map((a) => [f(a), 1])))
  })
])

const filterable = group('Filterable', [
  equation({
    name: 'filterMap identity',
    statement: '`filterMap` of `some` changes nothing.',
    equality: 'partitions',
    given: { as: numbers },
    left: ({ as }) => Filterable.filterMap(as, (a) => O.some(a)),
    right: ({ as }) => as
  }),
  equation({
    name: 'filterMap composition',
    statement: 'Two `filterMap`s are one, of the functions chained through `Option`.',
    equality: 'partitions',
    given: { as: numbers, f: partial, g: partial },
    left: ({ as, f, g }) => Filterable.filterMap(Filterable.filterMap(as, f), g),
    right: ({ as, f, g }) => Filterable.filterMap(as, (a) => O.flatMap(f(a), g))
  }),
  equation({
    name: 'filter from filterMap',
    statement: '`filter` is `filterMap` of the elements that pass.',
    equality: 'partitions',
    given: { as: numbers, p: predicate },
    left: ({ as, p }) => Filterable.filter(as, p),
    right: ({ as, p }) => Filterable.filterMap(as, (a) => (p(a) ? O.some(a) : O.none))
  }),
  model({
    name: 'filter works in place',
    statement: '`filter` is the array `filter` of each partition, and keeps those that it empties.',
    equality: 'partitions',
    given: { as: numbers, p: predicate },
    left: ({ as, p }) => Filterable.filter(as, p),
    right: ({ as, p }) => onPartitions(as, (parts) => parts.map((part) => part.filter(p)))
  }),
  equation({
    name: 'partition is two filters',
    statement: '`partition` has what fails on the left and what passes on the right.',
    equality: 'partitions',
    given: { as: numbers, p: predicate },
    left: ({ as, p }) => bothSides(Filterable.partition(as, p)),
    right: ({ as, p }) => bothSides({ left: Filterable.filter(as, (a) => !p(a)), right: Filterable.filter(as, p) })
  }),
  equation({
    name: 'partitionMap from separate',
    statement: '`partitionMap` is `map` and then `separate`.',
    equality: 'partitions',
    given: { as: numbers, f: chooser },
    left: ({ as, f }) => bothSides(Filterable.partitionMap(as, f)),
    right: ({ as, f }) => bothSides(Compactable.separate(Functor.map(as, f)))
  })
])

const compactable = group('Compactable', [
  equation({
    name: 'compact from filterMap',
    statement: '`map` and then `compact` is `filterMap`.',
    equality: 'partitions',
    given: { as: numbers, f: partial },
    left: ({ as, f }) => Compactable.compact(Functor.map(as, f)),
    right: ({ as, f }) => Filterable.filterMap(as, f)
  }),
  model({
    name: 'compact annihilation',
    statement: 'Compacting nothing but `none` leaves every partition empty.',
    equality: 'partitions',
    given: { as: numbers },
    left: ({ as }) => Compactable.compact(Functor.map(as, () => O.none)),
    right: ({ as }) => onPartitions(as, (parts) => parts.map(() => []))
  }),
  equation({
    name: 'separate is two compacts',
    statement: '`separate` compacts the lefts and the rights.',
    equality: 'partitions',
    given: { as: numbers, f: chooser },
    left: ({ as, f }) => bothSides(Compactable.separate(Functor.map(as, f))),
    right: ({ as, f }) =>
      bothSides({
        left: Compactable.compact(Functor.map(as, (a) => O.fromEither(E.swap(f(a))))),
        right: Compactable.compact(Functor.map(as, (a) => O.fromEither(f(a))))
      })
  })
])

type Mapper = (n: number) => number

const applicative = group('Applicative', [
  equation({
    name: 'applicative identity',
    statement: 'Applying a lone identity changes nothing.',
    equality: 'partitions',
    given: { as: numbers },
    left: ({ as }) =>
      ap(
        single((a: number) => a),
        as
      ),
    right: ({ as }) => as
  }),
  equation({
    name: 'applicative homomorphism',
    statement: 'Applying a lone `f` to `of(a)` is `of(f(a))`.',
    equality: 'partitions',
    given: { a: number, f: mapper },
    left: ({ a, f }) => ap(single(f), of(a)),
    right: ({ a, f }) => of(f(a))
  }),
  equation({
    name: 'applicative interchange',
    statement: 'Applying functions to `of(a)` is applying "call with `a`" to the functions.',
    equality: 'partitions',
    given: { fs: numbers, a: number },
    left: ({ fs, a }) => ap(functions(fs), of(a)),
    right: ({ fs, a }) =>
      ap(
        single((f: Mapper) => f(a)),
        functions(fs)
      )
  }),
  equation({
    name: 'applicative composition',
    statement: 'Composing inside and then applying is applying twice.',
    equality: 'partitions',
    given: { fs: fewNumbers, gs: fewNumbers, as: fewNumbers },
    left: ({ fs, gs, as }) => {
      const composing = Functor.map(functions(fs), (f) => (g: Mapper) => (a: number) => f(g(a)))
      return ap(ap(composing, functions(gs)), as)
    },
    right: ({ fs, gs, as }) => ap(functions(fs), ap(functions(gs), as))
  }),
  equation({
    name: 'map from ap',
    statement: 'Applying a lone `f` is mapping it.',
    equality: 'partitions',
    given: { as: numbers, f: mapper },
    left: ({ as, f }) => ap(single(f), as),
    right: ({ as, f }) => Functor.map(as, f)
  })
])

const alt = <A>(first: RDD.RDD<A>, second: RDD.RDD<A>): RDD.RDD<A> => Alternative.alt(first, () => second)

const alternative = group('Alternative', [
  equation({
    name: 'alt associativity',
    statement: 'The bracketing of `alt` does not matter.',
    equality: 'partitions',
    given: { as: numbers, bs: numbers, cs: numbers },
    left: ({ as, bs, cs }) => alt(alt(as, bs), cs),
    right: ({ as, bs, cs }) => alt(as, alt(bs, cs))
  }),
  equation({
    name: 'alt identity',
    statement: '`zero` on either side of `alt` changes nothing.',
    equality: 'partitions',
    given: { as: numbers },
    left: ({ as }) => alt(Alternative.zero(), alt(as, Alternative.zero())),
    right: ({ as }) => as
  }),
  equation({
    name: 'map distributes over alt',
    statement: 'Mapping an `alt` is the `alt` of the mapped sides.',
    equality: 'partitions',
    given: { as: numbers, bs: numbers, f: mapper },
    left: ({ as, bs, f }) => Functor.map(alt(as, bs), f),
    right: ({ as, bs, f }) => alt(Functor.map(as, f), Functor.map(bs, f))
  }),
  equation({
    name: 'ap distributes over alt',
    statement: 'Applying an `alt` of functions is the `alt` of applying each side.',
    equality: 'partitions',
    given: { fs: fewNumbers, gs: fewNumbers, as: fewNumbers },
    left: ({ fs, gs, as }) => ap(alt(functions(fs), functions(gs)), as),
    right: ({ fs, gs, as }) => alt(ap(functions(fs), as), ap(functions(gs), as))
  }),
  equation({
    name: 'zero annihilates ap',
    statement: '`ap` with `zero` on either side has no partitions.',
    equality: 'partitions',
    given: { as: numbers },
    left: ({ as }) => alt(ap(Alternative.zero<Mapper>(), as), ap(functions(as), Alternative.zero())),
    right: () => Alternative.zero()
  })
])

export const instanceLaws: ReadonlyArray<Law> = [functor, filterable, compactable, applicative, alternative].flat()
