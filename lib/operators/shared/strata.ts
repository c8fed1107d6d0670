/** The arguments of the samplers, and their checks. */
import { invalidArgument } from '../../algebra/error.js'
import type { Pair } from '../../algebra/node.js'
import { expecting, type Problem } from '../../support/arguments.js'
import { describe } from '../../support/describe.js'

/** Any 64-bit integer. The default is 42. */
export type Seed = number | bigint

export const DEFAULT_SEED = 42
const ROUNDING = 1e-6

export const seedProblem = (seed: Seed): Problem =>
  expecting(typeof seed === 'bigint' || Number.isInteger(seed), 'the seed', 'an integer', seed)

export const fractionProblem = (withReplacement: boolean, fraction: number): Problem =>
  expecting(typeof withReplacement === 'boolean', 'withReplacement', 'true or false', withReplacement) ??
  expecting(
    Number.isFinite(fraction) && fraction >= 0 && (withReplacement || fraction <= 1 + ROUNDING),
    'the fraction',
    withReplacement ? '0 or more' : 'from 0 to 1 without replacement',
    fraction
  )

/** The rate of each key: a `Map`, a list of pairs or a record. */
export type Fractions = Iterable<Pair<unknown, number>> | Readonly<Record<string, number>>

export type Strata = ReadonlyArray<Pair<unknown, number>>

export const strataOf = (fractions: Fractions): Strata =>
  Symbol.iterator in fractions ? Array.from(fractions) : Object.entries(fractions)

export const strataProblem = (withReplacement: boolean, strata: Strata, seed: Seed): Problem =>
  seedProblem(seed) ?? strata.map(([, fraction]) => fractionProblem(withReplacement, fraction)).find(Boolean)

export const noFraction = (key: unknown): never => {
  throw invalidArgument(`the key ${describe(key)} has no fraction. Give every key one, 0 to leave it out.`)
}
