import * as E from 'fp-ts/lib/Either.js'
import { chainFirstIOK } from 'fp-ts/lib/FromIO.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import * as TE from 'fp-ts/lib/TaskEither.js'
import { Action, Lazy, RDD } from 'rdd-ts'
import * as Parallel from 'rdd-ts/Parallel'
import { describe, expect, test } from 'vitest'
import { inProcess, interpreters } from '../../../test/interpreters.js'

const three = RDD.count(RDD.range(0, 3))

const journal = () => {
  const lines = []
  return { lines, log: (line) => () => void lines.push(line) }
}

describe.each(interpreters)('on $name', ({ run, failure }) => {
  test('effects run between jobs, in order, once in each run, and not while building', async () => {
    const { lines, log } = journal()
    const program = pipe(
      Action.fromIO(log('start')),
      Action.flatMap(() => three),
      Action.tapIO(log),
      chainFirstIOK(Action.FromIO, Action.Chain)((n) => log(n + 1))
    )
    expect(lines).toEqual([])
    expect([await run(program), await run(program)]).toEqual([3, 3])
    expect(lines).toEqual(['start', 3, 4, 'start', 3, 4])
  })

  test('a finalizer runs after a success and after a failure, whose error it does not hide', async () => {
    const { lines, log } = journal()
    const closing = Action.ensuring(Action.fromIO(log('closed')))
    expect(await run(closing(three))).toBe(3)
    expect((await failure(pipe(Action.fail('body'), closing, Action.ensuring(Action.fail('finalizer'))))).message).toBe(
      'body'
    )
    expect((await failure(pipe(three, closing, Action.ensuring(Action.fail('finalizer'))))).message).toBe('finalizer')
    expect(lines).toEqual(['closed', 'closed', 'closed'])
  })
})

const mine = { _tag: 'DbError', message: 'no connection' }
const ours = { _tag: 'InvalidData', message: 'odd' }

test.each([
  ['as', Action.as('x')(three), E.right('x')],
  ['asUnit', Action.asUnit(three), E.right(undefined)],
  ['flatten', Action.flatten(Action.of(three)), E.right(3)],
  [
    'let',
    pipe(
      three,
      Action.bindTo('n'),
      Action.let('twice', ({ n }) => 2 * n)
    ),
    E.right({ n: 3, twice: 6 })
  ],
  [
    'traverseArrayWithIndex',
    Action.traverseArrayWithIndex((i, a) => Action.of(a + i))(['a', 'b']),
    E.right(['a0', 'b1'])
  ],
  ['fromEither of a text', Action.fromEither(E.left('no')), E.left({ _tag: 'Failed', message: 'no' })],
  ['fromEither of an RddError', Action.fromEither(E.left(ours)), E.left(ours)],
  [
    'fromEither of another error',
    Action.fromEither(E.left(mine)),
    E.left({ _tag: 'Failed', message: mine.message, cause: mine })
  ],
  ['fromIOEither', Action.fromIOEither(() => E.right(1)), E.right(1)],
  ['fromOption of Some', Action.fromOption(() => 'none')(O.some(1)), E.right(1)],
  ['fromOption of None', Action.fromOption(() => 'none')(O.none), E.left({ _tag: 'Failed', message: 'none' })],
  ['filterOrElse that holds', Action.filterOrElse((n) => n > 2, String)(three), E.right(3)],
  [
    'filterOrElse that does not',
    Action.filterOrElse((n) => n > 3, String)(three),
    E.left({ _tag: 'Failed', message: '3' })
  ],
  [
    'mapError',
    Action.mapError(({ message }) => `${message}!`)(Action.fail(ours)),
    E.left({ _tag: 'Failed', message: 'odd!' })
  ],
  ['tapError', Action.tapError(() => three)(Action.fail(ours)), E.left(ours)],
  ['tapError of a success', Action.tapError(() => Action.fail('ran'))(three), E.right(3)],
  ['flatMapEither', Action.flatMapEither((n) => E.right(-n))(three), E.right(-3)],
  ['throwError', Action.MonadThrow.throwError(ours), E.left(ours)],
  [
    'iterateUntil at its start',
    Action.iterateUntil(
      (n) => n > 0,
      () => Action.fail('ran')
    )(1),
    E.right(1)
  ],
  [
    'iterateUntil for long',
    Action.iterateUntil(
      (n) => n === 200_000,
      (n) => Action.of(n + 1)
    )(0),
    E.right(200_000)
  ]
])('%s', (_, action, expected) => {
  expect(Lazy.run(action)()).toEqual(expected)
})

test('an IO that gives a promise is refused, as is a task in a synchronous run', async () => {
  const [{ failure }] = inProcess
  expect((await failure(Action.fromIO(async () => 1))).message).toContain('Action.fromTask')
  expect(await failure(Action.fromTaskEither(TE.of(1)))).toMatchObject({
    _tag: 'Unsupported',
    message: expect.stringContaining('Lazy.runAsync')
  })
})

describe.each([
  ['Lazy.runAsync', Lazy.runAsync],
  ['Parallel', (action, options = {}) => Parallel.runWith(options)(action)]
])('on %s', (_, run) => {
  test('a TaskEither is awaited, and its Left or its rejection ends the run', async () => {
    const boom = new Error('boom')
    expect(
      await run(
        pipe(
          three,
          Action.flatMapTaskEither((n) => TE.of(n + 1))
        )
      )()
    ).toEqual(E.right(4))
    expect((await run(Action.fromTaskEither(TE.left(mine)))()).left.cause).toBe(mine)
    expect((await run(Action.fromTask(() => Promise.reject(boom)))()).left).toMatchObject({
      _tag: 'UserFunction',
      cause: boom
    })
  })

  test('cancelling ends a wait, skips later ones, and still awaits the finalizer', async () => {
    const { lines, log } = journal()
    const controller = new AbortController()
    const later = (line) => Action.fromTask(() => new Promise((resolve) => setTimeout(resolve, 5)).then(log(line)))
    const program = pipe(
      Action.fromTask(() => new Promise(() => controller.abort())),
      Action.orElse(() => later('recovered')),
      Action.ensuring(later('closed'))
    )
    expect((await run(program, { signal: controller.signal })()).left._tag).toBe('Cancelled')
    expect(lines).toEqual(['closed'])
  })
})
