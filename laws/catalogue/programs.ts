/** `Action` as a monad with failure, and what has to run in constant stack. */
import * as fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as Action from '../../lib/Action.js'
import * as RDD from '../../lib/RDD.js'
import { fewNumbers, numbers } from '../arbitraries/datasets.js'
import { between, mapper, mix, nthMapper, number, partitionCount } from '../arbitraries/functions.js'
import { group, type Law, model, sameValue } from '../kit/law.js'
import { described, show } from '../kit/show.js'
import { times } from './models.js'

type Program = Action.Action<number>

const { ap, chain, map, of } = Action.Monad

/** Pure, failing, or with a job. Actions built from `of` alone would let a wrong bind pass. */
const continuation: fc.Arbitrary<(n: number) => Program> = fc.oneof(
  mapper.map((f) => described(`of, after ${show(f)}`, (n: number) => of(f(n)))),
  fewNumbers.map((as) => described(`n => fold(n, mix) of ${show(as)}`, (n: number) => RDD.fold(n, mix)(as))),
  between(1, 3).map((m) =>
    described(`n => n % ${m} ? of(n) : fail`, (n: number) => (n % m === 0 ? Action.fail(`${m} divides ${n}`) : of(n)))
  )
)

const program: fc.Arbitrary<Program> = fc
  .tuple(continuation, number)
  .map(([f, n]) => described(`(${show(f)})(${n})`, f(n)))

/** Makes a failure a value, so that two sides can be seen to fail alike. */
const settled: <A>(action: Action.Action<A>) => Action.Action<A | string> = Action.orElse((error) => of(error.message))

const monad = group('Action', [
  sameValue({
    name: 'monad left identity',
    statement: 'Binding `f` to `of(a)` is `f(a)`.',
    given: { a: number, f: continuation },
    left: ({ a, f }) => settled(chain(of(a), f)),
    right: ({ a, f }) => settled(f(a))
  }),
  sameValue({
    name: 'monad right identity',
    statement: 'Binding `of` changes nothing.',
    given: { m: program },
    left: ({ m }) => settled(chain(m, of)),
    right: ({ m }) => settled(m)
  }),
  sameValue({
    name: 'monad associativity',
    statement: 'The bracketing of binds does not matter.',
    given: { m: program, f: continuation, g: continuation },
    left: ({ m, f, g }) => settled(chain(chain(m, f), g)),
    right: ({ m, f, g }) => settled(chain(m, (a) => chain(f(a), g)))
  }),
  sameValue({
    name: 'map from flatMap',
    statement: '`map` is a bind that ends in `of`.',
    given: { m: program, f: mapper },
    left: ({ m, f }) => settled(map(m, f)),
    right: ({ m, f }) => settled(chain(m, (a) => of(f(a))))
  }),
  sameValue({
    name: 'ap from flatMap',
    statement: '`ap` runs the function and then the argument, so the first failure is the one reported.',
    given: { m: program, n: program },
    left: ({ m, n }) => settled(ap(map(m, nthMapper), n)),
    right: ({ m, n }) => settled(chain(m, (code) => map(n, nthMapper(code))))
  }),
  sameValue({
    name: 'traverseArray from flatMap',
    statement: '`traverseArray` binds from left to right.',
    given: { as: fc.array(number, { maxLength: 3 }), f: continuation },
    left: ({ as, f }) => settled(Action.traverseArray(f)(as)),
    right: ({ as, f }) =>
      settled(as.reduce((done, a) => chain(done, (bs) => map(f(a), (b) => [...bs, b])), of<ReadonlyArray<number>>([])))
  }),
  sameValue({
    name: 'failure skips binds',
    statement: 'After `fail`, no bind runs, and the nearest `orElse` gets the error.',
    given: { a: number, f: continuation },
    left: ({ a, f }) => settled(chain(Action.fail(`error ${a}`), f)),
    right: ({ a }) => of(`error ${a}`)
  }),
  sameValue({
    name: 'success skips orElse',
    statement: '`orElse` leaves a success alone, and does not guard what follows it.',
    given: { a: number, f: continuation },
    left: ({ a, f }) => settled(chain(Action.orElse(() => of(-1))(of(a)), f)),
    right: ({ a, f }) => settled(f(a))
  })
])

const failure = group('Failure', [
  sameValue({
    name: 'a throw names its site',
    statement: 'A function that throws fails the job with its operator and partition.',
    given: { n: partitionCount, bad: number },
    left: ({ n, bad }) =>
      pipe(
        RDD.range(0, n, { partitions: n }),
        RDD.filter((a) => {
          if (a === bad % n) throw new Error('planned by the law')
          return true
        }),
        RDD.map((a) => a + 1),
        RDD.repartition(2),
        RDD.count,
        Action.orElse(({ _tag, operator, partition }) => of([_tag, operator, partition]))
      ),
    right: ({ n, bad }) => of(['UserFunction', 'filter', bad % n]),
    maxRuns: 5
  }),
  sameValue({
    name: 'a partition has one pass',
    statement: 'Iterating a partition twice is a failure, never a short result.',
    given: { n: partitionCount },
    left: ({ n }) =>
      pipe(
        RDD.range(0, 10, { partitions: n }),
        RDD.mapPartitions((as) => [...as, ...as]),
        RDD.count,
        Action.orElse(({ operator }) => of(operator))
      ),
    right: () => of('mapPartitions'),
    maxRuns: 2
  })
])

const repeat = <A>(depth: number, start: A, f: (a: A) => A): A => times(depth, () => f).reduce((a, g) => g(a), start)

const increment = (n: number): number => n + 1

const stackSafety = group('Stack safety', [
  sameValue({
    name: 'left-nested binds',
    statement: 'A long chain of binds runs.',
    given: { as: numbers },
    left: ({ as }, depth) => repeat(depth, RDD.count(as), (m) => chain(m, (n) => of(n + 1))),
    right: ({ as }, depth) => map(RDD.count(as), (n) => n + depth),
    maxRuns: 1
  }),
  sameValue({
    name: 'recursive binds',
    statement: 'A deep recursion through `flatMap` runs, also when it is not a tail call.',
    given: {},
    left: (_, depth) => {
      const count = (n: number): Program => (n === 0 ? of(0) : map(chain(of(n - 1), count), increment))
      return count(depth)
    },
    right: (_, depth) => of(depth),
    maxRuns: 1
  }),
  sameValue({
    name: 'nested recoveries',
    statement: 'A failure passes through a long chain of `orElse`.',
    given: {},
    left: (_, depth) => settled(repeat(depth, Action.fail('deep'), Action.orElse(Action.fail))),
    right: () => of('deep'),
    maxRuns: 1
  }),
  sameValue({
    name: 'nested finalizers',
    statement: 'A failure passes through a long chain of `ensuring`.',
    given: {},
    left: (_, depth) => settled(repeat<Program>(depth, Action.fail('deep'), Action.ensuring(of(0)))),
    right: () => of('deep'),
    maxRuns: 1
  }),
  sameValue({
    name: 'long loops',
    statement: '`chainRec` runs for many rounds.',
    given: {},
    left: (_, depth) => Action.chainRec((n: number) => of(n < depth ? E.left(n + 1) : E.right(n)))(0),
    right: (_, depth) => of(depth),
    maxRuns: 1
  }),
  sameValue({
    name: 'long traversals',
    statement: '`traverseArray` runs over a long array.',
    given: {},
    left: (_, depth) => Action.traverseArray(of)(times(depth, increment)),
    right: (_, depth) => of(times(depth, increment)),
    maxRuns: 1
  }),
  model({
    name: 'long chains of operators',
    statement: 'A long chain of `map`s runs.',
    equality: 'list',
    given: { a: number },
    left: ({ a }, depth) => repeat(depth, RDD.of(a), RDD.map(increment)),
    right: ({ a }, depth) => of([a + depth]),
    maxRuns: 1
  })
])

export const programLaws: ReadonlyArray<Law> = [monad, failure, stackSafety].flat()
