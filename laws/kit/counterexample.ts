import * as E from 'fp-ts/lib/Either.js'
import { describe } from '../../lib/support/describe.js'
import { type Known, optionsProblem } from '../../lib/support/options.js'
import type { RddError } from '../../lib/RddError.js'
import { show } from './show.js'

/** An input, shrunk, on which two sides differ or fail. */
export interface Counterexample<I = unknown> {
  /** The name of the law or property that is broken. */
  readonly property: string
  readonly input: I
  readonly left: E.Either<RddError, unknown>
  readonly right: E.Either<RddError, unknown>
  /** With this seed and the same other options, the check finds this counterexample again. */
  readonly seed: number
  /** All of the above, for a person. */
  readonly message: string
}

/** The options of every check. */
export interface SearchOptions {
  /** How many inputs to try for each law or property. */
  readonly runs?: number
  /** The default is 42. */
  readonly seed?: number
}

export const searchOptions: Known<SearchOptions> = { runs: 'value', seed: 'value' }

export const DEFAULT_SEED = 42

export const requireKnown = <Options>(options: Options, known: Known<Options>): void => {
  const problem = optionsProblem(options, known)
  if (problem !== undefined) throw new TypeError(problem)
}

/** A check with no runs would pass whatever it was given. */
export const requireCount = (name: string, value: number): number => {
  if (Number.isSafeInteger(value) && value >= 1) return value
  throw new RangeError(`${name} has to be a whole number of 1 or more, but is ${show(value)}.`)
}

export const requireSeed = (seed: number): number => {
  if (Number.isSafeInteger(seed)) return seed
  throw new RangeError(`seed has to be an integer, but is ${show(seed)}.`)
}

/** What is not a function would be blamed, in every run, as a function that throws. */
export const requireFunctions = (functions: Readonly<Record<string, unknown>>): void => {
  for (const [name, f] of Object.entries(functions)) {
    if (typeof f !== 'function') throw new TypeError(`${name} has to be a function, but is ${describe(f)}.`)
  }
}

const LONGEST_TEXT = 1000

export const showBriefly = (value: unknown): string => {
  const text = show(value)
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT / 2)} … ${text.slice(-LONGEST_TEXT / 2)}` : text
}

/** Nobody wants to count the elements of a long list. */
export const lengthNote = ({ length }: ReadonlyArray<unknown>): ReadonlyArray<string> =>
  length > 12 ? [`There are ${length} elements.`] : []

export const showOutcome: (outcome: E.Either<RddError, unknown>) => string = E.match(
  (error) => `fails with ${error._tag}: ${error.message}`,
  (value) => `gives ${showBriefly(value)}`
)

/** A property in words. */
export interface Rule {
  readonly name: string
  readonly meaning: string
}

export const totality: Rule = { name: 'totality', meaning: 'No run may fail, whatever elements the arbitrary gives.' }

export const brokenMessage = ({ name, meaning }: Rule, seed: number, lines: ReadonlyArray<string>): string =>
  [`"${name}" is broken (seed ${seed}). ${meaning}`, ...lines].join('\n  ')
