/** What users should never have to annotate. */
import type * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import type { IOEither } from 'fp-ts/lib/IOEither.js'
import * as N from 'fp-ts/lib/number.js'
import type { Option } from 'fp-ts/lib/Option.js'
import type { ReadonlyNonEmptyArray } from 'fp-ts/lib/ReadonlyNonEmptyArray.js'
import * as TE from 'fp-ts/lib/TaskEither.js'
import * as t from 'io-ts'
import { Action, Aggregator, Lazy, RDD, type RddError } from 'rdd-ts'
import * as Parallel from 'rdd-ts/Parallel'
import { expectTypeOf } from 'vitest'

type Pairs<K, V> = RDD.RDD<readonly [K, V]>

const words = RDD.parallelize(['a', 'b'])
const counts = pipe(
  words,
  RDD.map((word) => [word, 1] as const),
  RDD.reduceByKey((a, b) => a + b)
)

// Pairs and keys that are written in place are tuples, and a literal value widens when it is reduced.
expectTypeOf(counts).toEqualTypeOf<Pairs<string, number>>()
expectTypeOf(RDD.parallelize([['a', 1]])).toExtend<Pairs<string, number>>()
expectTypeOf(
  pipe(
    words,
    RDD.keyBy((word) => [word, word.length])
  )
).toExtend<Pairs<readonly [string, number], string>>()

expectTypeOf(
  pipe(
    RDD.parallelize(['a', 1]),
    RDD.filter((a): a is string => a !== 1)
  )
).toEqualTypeOf<RDD.RDD<string>>()
expectTypeOf(pipe(counts, RDD.leftOuterJoin(RDD.of(['a', true] as [string, boolean])))).toEqualTypeOf<
  Pairs<string, readonly [number, Option<boolean>]>
>()
expectTypeOf(RDD.first(words)).toEqualTypeOf<Action.Action<Option<string>>>()
expectTypeOf(RDD.countByValue(words)).toEqualTypeOf<Action.Action<ReadonlyMap<string, number>>>()
expectTypeOf(words).toExtend<RDD.RDD<string | number>>()

// Groups are non-empty under the names that say so. Under the others, any array can take a group's place.
expectTypeOf(pipe(counts, RDD.groupByKeyNonEmpty())).toEqualTypeOf<Pairs<string, ReadonlyNonEmptyArray<number>>>()
expectTypeOf(
  pipe(
    words,
    RDD.groupByNonEmpty((word) => word.length)
  )
).toEqualTypeOf<Pairs<number, ReadonlyNonEmptyArray<string>>>()
expectTypeOf(pipe(counts, RDD.groupByKey())).toEqualTypeOf<Pairs<string, ReadonlyArray<number>>>()
expectTypeOf(pipe(words, RDD.sliding(2))).toEqualTypeOf<RDD.RDD<ReadonlyNonEmptyArray<string>>>()

// A reader's elements are its codec's.
const Person = t.type({ name: t.string })
expectTypeOf(RDD.csvFile('people.csv', Person)).toEqualTypeOf<RDD.RDD<{ name: string }>>()
expectTypeOf(RDD.jsonLinesFileEither('people', Person)).toEqualTypeOf<RDD.RDD<E.Either<RDD.BadRow, { name: string }>>>()

const summary = Aggregator.struct({ n: Aggregator.count, top: Aggregator.top(3, N.Ord) })
expectTypeOf(pipe(counts, RDD.values, RDD.aggregateWith(summary))).toEqualTypeOf<
  Action.Action<{ readonly n: number; readonly top: ReadonlyArray<number> }>
>()

// Observing with an aggregator of anything keeps the type of the elements.
expectTypeOf(pipe(words, RDD.observe(Aggregator.count))).toEqualTypeOf<RDD.Observed<string, number>>()
expectTypeOf(
  RDD.fromAsyncIterable(async function* () {
    yield 1 + 1
  })
).toEqualTypeOf<RDD.RDD<number>>()
expectTypeOf(
  pipe(
    words,
    RDD.mapPartitionsAsync(async (as) => [[...as].length])
  )
).toEqualTypeOf<RDD.RDD<number>>()

const program = pipe(
  Action.Do,
  Action.apS('total', RDD.count(words)),
  Action.bind('name', () => Action.fromTaskEither(TE.of<Error, string>('a'))),
  Action.let('half', ({ total }) => total / 2),
  Action.tapIO(
    ({ name }) =>
      () =>
        name.length
  ),
  Action.filterOrElse(
    ({ half }) => half > 0,
    () => 'empty'
  )
)
expectTypeOf(program).toEqualTypeOf<
  Action.Action<{ readonly total: number; readonly name: string; readonly half: number }>
>()

expectTypeOf(Lazy.run(RDD.count(words))).toEqualTypeOf<IOEither<RddError.RddError, number>>()
expectTypeOf(Parallel.withContext({}, () => TE.of<Error, number>(1))).toEqualTypeOf<
  TE.TaskEither<RddError.RddError | Error, number>
>()
