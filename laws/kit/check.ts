import * as fc from 'fast-check'
import * as E from 'fp-ts/lib/Either.js'
import type { IOEither } from 'fp-ts/lib/IOEither.js'
import { isNonEmpty } from 'fp-ts/lib/ReadonlyArray.js'
import type { ReadonlyNonEmptyArray } from 'fp-ts/lib/ReadonlyNonEmptyArray.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import type { Action } from '../../lib/Action.js'
import type { Known } from '../../lib/support/options.js'
import type { RddError } from '../../lib/RddError.js'
import { laws as allLaws } from '../catalogue/index.js'
import {
  type Counterexample,
  DEFAULT_SEED,
  requireCount,
  requireKnown,
  requireSeed,
  type SearchOptions,
  searchOptions,
  showOutcome
} from './counterexample.js'
import { asFastCheck } from './arbitrary.js'
import { assertHolds, type LawTest } from './assert.js'
import { equalAs } from './equality.js'
import type { Law } from './law.js'
import { show } from './show.js'

/** Anything with a `run`, synchronous or not: `Lazy`, `{ run: Lazy.runWith(options) }`, or your own. */
export interface Interpreter {
  readonly run: <A>(action: Action<A>) => IOEither<RddError, A> | TaskEither<RddError, A>
}

/** The options of `checkLaw`. */
export interface LawOptions extends SearchOptions {
  /** The length of the chains in the stack-safety laws. The default is 20,000. */
  readonly depth?: number
  /** `false` reports the first failing input as it is, which spares a slow interpreter many runs. */
  readonly shrink?: boolean
}

/** The options of `checkInterpreter` and `interpreterLaws`. */
export interface InterpreterOptions extends LawOptions {
  /** The default is all of `laws`. */
  readonly laws?: ReadonlyArray<Law>
}

const lawOptions: Known<LawOptions> = { ...searchOptions, depth: 'value', shrink: 'flag' }

type Outcome = E.Either<RddError, unknown>

const isEither = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && '_tag' in value && (value._tag === 'Left' || value._tag === 'Right')

const misbehaved = (how: string, cause: unknown): Outcome =>
  E.left({ _tag: 'Failed', message: `run has to give an Either, but ${how}`, cause })

const outcomeOf = async (interpreter: Interpreter, action: Action<unknown>): Promise<Outcome> => {
  try {
    const outcome = await interpreter.run(action)()
    return isEither(outcome) ? outcome : misbehaved(`gave ${show(outcome).slice(0, 80)}`, outcome)
  } catch (thrown) {
    return misbehaved(`threw ${show(thrown)}`, thrown)
  }
}

const inputLines = (input: unknown): ReadonlyArray<string> =>
  typeof input === 'object' && input !== null && input.constructor === Object
    ? Object.entries(input).map(([name, value]) => `${name} = ${show(value)}`)
    : [`input = ${show(input)}`]

const report = <I>(law: Law<I>, input: I, left: Outcome, right: Outcome, seed: number): Counterexample<I> => ({
  property: law.name,
  input,
  left,
  right,
  seed,
  message: [
    `"${law.name}" is broken (same ${law.equality}, seed ${seed}). ${law.statement}`,
    ...inputLines(input),
    `the left side ${showOutcome(left)}`,
    `the right side ${showOutcome(right)}`
  ].join('\n  ')
})

/** Tries one law on an interpreter, by default with 30 inputs. A side that fails breaks the law. */
export const checkLaw =
  <I>(interpreter: Interpreter, law: Law<I>, options: LawOptions = {}): TaskEither<Counterexample<I>, void> =>
  async () => {
    requireKnown(options, lawOptions)
    const { runs = 30, seed = DEFAULT_SEED, depth = 20_000, shrink = true } = options
    // Unbiased, or the few runs that a slow interpreter can afford would go to nearly empty inputs.
    const inputs = fc.noBias(asFastCheck(law.inputs({ depth: requireCount('depth', depth) })))
    const numRuns = requireCount('runs', Math.min(runs, law.maxRuns ?? Infinity))
    const parameters = { numRuns, seed: requireSeed(seed), endOnFailure: !shrink }
    // The last failure is the smallest. It is kept here, since each version of fast-check reports it in its own way.
    let verdict: E.Either<Counterexample<I>, void> = E.right(undefined)
    const holds = fc.asyncProperty(inputs, async (input) => {
      const left = await outcomeOf(interpreter, law.left(input))
      const right = await outcomeOf(interpreter, law.right(input))
      if (E.isRight(left) && E.isRight(right) && equalAs(law.equality, left.right, right.right)) return true
      verdict = E.left(report(law, input, left, right, seed))
      return false
    })
    try {
      await fc.assert(holds, parameters)
    } catch (thrown) {
      // A fault of the check itself, such as a law that throws, is no verdict.
      if (E.isRight(verdict)) throw (thrown as Error).cause ?? thrown
    }
    return verdict
  }

const checksOf = (
  interpreter: Interpreter,
  options: InterpreterOptions
): ReadonlyArray<readonly [Law, TaskEither<Counterexample, void>]> => {
  requireKnown(options, { ...lawOptions, laws: 'value' })
  const { laws = allLaws, ...forEachLaw } = options
  requireCount('the number of laws', laws.length)
  return laws.map((law) => [law, checkLaw(interpreter, law, forEachLaw)])
}

/**
 * Tries every law on an interpreter, agreement with `Strict` on random plans included, one run at a time.
 * It gives a counterexample for each law that is broken.
 */
export const checkInterpreter =
  (
    interpreter: Interpreter,
    options: InterpreterOptions = {}
  ): TaskEither<ReadonlyNonEmptyArray<Counterexample>, void> =>
  async () => {
    const found: Array<Counterexample> = []
    for (const [, check] of checksOf(interpreter, options)) {
      const verdict = await check()
      if (E.isLeft(verdict)) found.push(verdict.left)
    }
    return isNonEmpty(found) ? E.left(found) : E.right(undefined)
  }

/** `checkInterpreter` as one test for each law: `for (const [name, run] of interpreterLaws(…)) test(name, run)`. */
export const interpreterLaws = (
  interpreter: Interpreter,
  options: InterpreterOptions = {}
): ReadonlyArray<LawTest<Promise<void>>> =>
  checksOf(interpreter, options).map(([law, check]) => [law.name, async () => assertHolds(await check())])
