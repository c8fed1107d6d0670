import type { Either } from 'fp-ts/lib/Either.js'
import { describe } from '../../lib/support/describe.js'
import { isObject } from '../../lib/support/realm.js'
import type { Counterexample } from './counterexample.js'

/** The name of a law, and a test of it that throws or rejects where it is broken. */
export type LawTest<Result = void> = readonly [name: string, run: () => Result]

const notAVerdict = (value: unknown): TypeError => {
  const isPending = typeof value === 'function' || (isObject(value) && 'then' in value)
  const cure = isPending ? ' A check of an interpreter has to be run and awaited: assertHolds(await check()).' : ''
  return new TypeError(`expected the Either that a check returns, but got ${describe(value)}.${cure}`)
}

/**
 * Throws the message of a counterexample, or of each of several, which fails a test under any runner. The error has
 * what was found as its `counterexample`.
 */
export const assertHolds = (verdict: Either<Counterexample | ReadonlyArray<Counterexample>, void>): void => {
  const tag: unknown = isObject(verdict) ? verdict._tag : undefined
  if (tag !== 'Left' && tag !== 'Right') throw notAVerdict(verdict)
  if (verdict._tag === 'Right') return
  const messages = [verdict.left].flat().map(({ message }) => message)
  // Not enumerable, or a runner would print two whole traces below the message.
  throw Object.defineProperty(new Error(messages.join('\n\n')), 'counterexample', { value: verdict.left })
}
