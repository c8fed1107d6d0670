/**
 * Does a result depend on how the data is partitioned or ordered? Each property is tried as two partitionings of the
 * same elements that are really run, so a counterexample never rests on an accumulator that no run can reach.
 */
import * as fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import type { Eq } from 'fp-ts/lib/Eq.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as Action from '../../lib/Action.js'
import * as RDD from '../../lib/RDD.js'
import * as Strict from '../../lib/Strict.js'
import {
  type Counterexample,
  DEFAULT_SEED,
  Refuted,
  requireCount,
  requireKnown,
  requireSeed,
  type SearchOptions,
  searchOptions,
  showOutcome,
  verdictOf
} from './counterexample.js'
import { type Arbitrary, asFastCheck } from './arbitrary.js'
import { equivalent } from './equality.js'
import { show } from './show.js'

export interface AggregationOptions<B> extends SearchOptions {
  /** Compares results, say floats within a tolerance. The default is deep, and ignores order in a `Set` or `Map`. */
  readonly eq?: Eq<B>
  /** `false` waives commutativity: rdd-ts merges in partition order, though Spark's own actions do not. */
  readonly commutative?: boolean
}

type Partitions<A> = ReadonlyArray<ReadonlyArray<A>>

/** Two ways to lay out the same elements. */
export interface Partitionings<A> {
  readonly left: Partitions<A>
  readonly right: Partitions<A>
}

/** What is under test: an operator with the user's functions in it. */
interface Subject<A, B> {
  readonly operator: string
  readonly run: (as: RDD.RDD<A>) => Action.Action<B>
}

interface Property<A> {
  readonly name: string
  readonly meaning: string
  readonly cases: fc.Arbitrary<Partitionings<A>>
}

const properties = <A>(element: fc.Arbitrary<A>, f: string) => {
  const some = fc.array(element, { minLength: 1, maxLength: 6 })
  const any = fc.array(element, { maxLength: 6 })
  return {
    neutralZero: {
      name: 'neutral zero',
      meaning:
        'comb has to change nothing when one side is the zero, which every partition adds once. ' +
        'Change the zero, or comb if it takes a partial result for an element.',
      cases: fc.tuple(any, fc.boolean()).map(([xs, before]) => ({ left: [xs], right: before ? [[], xs] : [xs, []] }))
    },
    agreement: {
      name: 'seq agreeing with comb',
      meaning: 'seq(acc, a) has to equal comb(acc, seq(zero, a)).',
      cases: fc.tuple(some, element).map(([xs, a]) => ({ left: [[...xs, a]], right: [xs, [a]] }))
    },
    associativity: {
      name: 'associativity',
      meaning: `${f}(${f}(a, b), c) has to equal ${f}(a, ${f}(b, c)).`,
      cases: fc
        .tuple(some, some, element)
        .map(([xs, ys, a]) => ({ left: [[...xs, ...ys, a]], right: [xs, [...ys, a]] }))
    },
    commutativity: {
      name: 'commutativity',
      meaning: `${f}(a, b) has to equal ${f}(b, a). If the order of your data is fixed, pass { commutative: false }.`,
      cases: fc.tuple(some, some).map(([xs, ys]) => ({ left: [xs, ys], right: [ys, xs] }))
    }
  } satisfies Record<string, Property<A>>
}

const rewriting =
  (rewrite: <A>(partitions: Partitions<A>) => Partitions<A>) =>
  <A>(property: Property<A>): Property<A> => ({
    ...property,
    cases: property.cases.map(({ left, right }) => ({ left: rewrite(left), right: rewrite(right) }))
  })

/** The same cases, ending in their first element: some faults show only when a value meets itself. */
const repeating = rewriting((partitions) =>
  partitions.map((as, i) => (i === partitions.length - 1 ? [...as.slice(0, -1), partitions[0][0]] : as))
)

/** The same cases with one value throughout. Random floats lie so far apart that a sum is just its largest term. */
const uniform = rewriting((partitions) => partitions.map((as) => as.map(() => partitions[0][0])))

const totality = { name: 'totality', meaning: 'No run may fail, whatever elements the arbitrary gives.' }

/** A fold of no partitions gives a deep copy of its zero. What has private state and no `clone` is shared. */
const copyOf = <A>(value: A): Action.Action<A> =>
  pipe(
    RDD.empty,
    RDD.fold(value, (a) => a),
    Action.orElse(() => Action.of(value))
  )

const search = <A, B>(
  subject: Subject<A, B>,
  property: Property<A>,
  { runs = 200, seed = DEFAULT_SEED, eq = { equals: equivalent } }: AggregationOptions<B>
): E.Either<Counterexample<Partitionings<A>>, void> => {
  if (typeof eq.equals !== 'function') throw new TypeError('eq has to be an fp-ts Eq, such as { equals: (a, b) => … }.')
  // Each element is copied apart from the others, since the functions may mutate what they are given.
  const outcomeOf = (partitions: Partitions<A>) =>
    pipe(
      partitions,
      Action.traverseArray(Action.traverseArray(copyOf)),
      Action.flatMap((copies) => subject.run(RDD.generate(copies.length, (i) => copies[i]))),
      Strict.run
    )()
  const holds = fc.property(property.cases, (input) => {
    const [left, right] = [outcomeOf(input.left), outcomeOf(input.right)]
    const bothRan = E.isRight(left) && E.isRight(right)
    if (bothRan && eq.equals(left.right, right.right)) return
    const { name, meaning } = bothRan ? property : totality
    const message = [
      `"${name}" is broken (seed ${seed}). ${meaning}`,
      `${subject.operator} over the partitions ${show(input.left)} ${showOutcome(left)}`,
      `${subject.operator} over the partitions ${show(input.right)} ${showOutcome(right)}`
    ].join('\n  ')
    throw new Refuted({ property: name, input, left, right, seed, message })
  })
  return verdictOf(fc.check(holds, { numRuns: requireCount('runs', runs), seed: requireSeed(seed) }))
}

/** Each property presumes those before it, which is what lets a difference be blamed on it. */
const firstBroken = <A, B>(
  trials: ReadonlyArray<readonly [Subject<A, B>, Property<A>]>,
  options: AggregationOptions<B>
): E.Either<Counterexample<Partitionings<A>>, void> => {
  requireKnown(options, { ...searchOptions, eq: 'value', commutative: 'flag' })
  return pipe(
    trials.filter(([, { name }]) => options.commutative !== false || name !== 'commutativity'),
    E.traverseArray(([subject, property]) => search(subject, property, options)),
    E.asUnit
  )
}

/** Whether `reduce`, `treeReduce` and `reduceByKey` with `f` give one result for all partitionings and orders. */
export const checkReduce = <A>(
  f: (a: A, b: A) => A,
  arbitrary: Arbitrary<A>,
  options: AggregationOptions<A> = {}
): E.Either<Counterexample<Partitionings<A>>, void> => {
  const { associativity, commutativity } = properties(asFastCheck(arbitrary), 'f')
  const reduce: Subject<A, A> = {
    operator: 'reduce',
    run: (as) =>
      pipe(
        RDD.reduce(f)(as),
        Action.flatMap((result) => (result._tag === 'Some' ? Action.of(result.value) : Action.fail('no result')))
      )
  }
  return firstBroken(
    [
      [reduce, associativity],
      [reduce, repeating(associativity)],
      [reduce, uniform(associativity)],
      [reduce, commutativity]
    ],
    options
  )
}

/** As `checkReduce`, for `aggregate`, `treeAggregate` and `aggregateByKey`. For `fold`, pass its function twice. */
export const checkAggregate = <A, B>(
  zero: B,
  seq: (acc: B, a: A) => B,
  comb: (left: B, right: B) => B,
  arbitrary: Arbitrary<A>,
  options: AggregationOptions<B> = {}
): E.Either<Counterexample<Partitionings<A>>, void> => {
  const { neutralZero, agreement, associativity, commutativity } = properties(asFastCheck(arbitrary), 'comb')
  const aggregate: Subject<A, B> = { operator: 'aggregate', run: RDD.aggregate(zero, seq, comb) }
  // It merges with no zero, and so shows faults that cancel out in `aggregate`, as subtraction does.
  const byKey: Subject<A, B> = {
    operator: 'aggregateByKey, with one key,',
    run: (as) =>
      pipe(
        as,
        RDD.keyBy(() => 0),
        RDD.aggregateByKey(zero, seq, comb, { partitions: 1 }),
        RDD.collect,
        Action.map(([[, result]]) => result)
      )
  }
  return firstBroken(
    [
      [aggregate, neutralZero],
      [aggregate, agreement],
      [byKey, agreement],
      [byKey, repeating(agreement)],
      [byKey, associativity],
      [byKey, repeating(associativity)],
      [byKey, uniform(associativity)],
      [byKey, commutativity]
    ],
    options
  )
}
