import * as E from 'fp-ts/lib/Either.js'
import * as O from 'fp-ts/lib/Option.js'
import * as RA from 'fp-ts/lib/ReadonlyArray.js'
import { RDD, Strict } from 'rdd-ts'
import { expect, test } from 'vitest'

const odd = (n) => n % 2 === 1
const sides = ({ left, right }) => [left, right]

// Each program gets the module, and a way to make a small collection in it.
test.each([
  ['Functor', ({ Functor }, from) => [Functor.map(from([1, 2]), String)]],
  ['Pointed', ({ Pointed }) => [Pointed.of(1)]],
  ['Applicative', ({ Applicative: F }, from) => [F.ap(from([String, odd]), from([1, 2])), F.of(1)]],
  ['Alternative', ({ Alternative: F }, from) => [F.alt(from([1]), () => from([2])), F.zero()]],
  ['Compactable', ({ Compactable: F }, from) => [F.compact(from([O.none, O.some(1)]))]],
  [
    'Filterable',
    ({ Filterable: F }, from) => [
      F.filter(from([1, 2]), odd),
      F.filterMap(from([1, 2]), O.fromPredicate(odd)),
      ...sides(F.partition(from([1, 2]), odd)),
      ...sides(F.partitionMap(from([1, 2]), E.fromPredicate(odd, String)))
    ]
  ],
  ['Monoid', ({ getMonoid }, from) => [getMonoid().concat(from([1]), from([2])), getMonoid().empty]]
])('the %s instance agrees with that of arrays', (_, program) => {
  const results = program(RDD, (as) => RDD.parallelize(as, 1)).map((rdd) => Strict.unsafeRun(RDD.collect(rdd)))
  expect(results).toEqual(program(RA, (as) => as))
})
