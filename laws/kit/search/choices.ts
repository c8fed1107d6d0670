/**
 * An arbitrary makes a value from a sequence of random choices. The search records and changes those choices, never
 * the value, so whatever it tries is something that the arbitrary itself has made.
 */
import type * as fc from 'fast-check'
import { show } from '../show.js'
import { type Bound, type Draw, servesBias, valueFrom } from './fast-check-internals.js'
import { groupedBy } from '../../../lib/support/groups.js'

/** Choices from one range are likely to serve one purpose: a score, the length of a name, a letter. */
export interface Range {
  readonly min: bigint
  readonly max: bigint
}

/** Gives equal bounds the very same range. Those of one check are kept together. */
export type Ranges = (min: Bound, max: Bound) => Range

export const makeRanges = (): Ranges => {
  const known = new Map<Bound, Map<Bound, Range>>()
  return (min, max) => {
    let byMax = known.get(min)
    if (byMax === undefined) known.set(min, (byMax = new Map<Bound, Range>()))
    let range = byMax.get(max)
    if (range === undefined) byMax.set(max, (range = { min: BigInt(min), max: BigInt(max) }))
    return range
  }
}

/** An arbitrary, as one check draws from it. */
export interface Origin {
  readonly arbitrary: fc.Arbitrary<unknown>
  readonly ranges: Ranges
  /** Under bias, fast-check prefers edge cases, such as the string `'constructor'`. */
  readonly biased: boolean
  /** Whether a codec may give its large integers. */
  readonly isWide: boolean
}

export interface Choice {
  readonly range: Range
  readonly value: bigint
}

/** A value with all that it takes to make it again. */
export interface Sample {
  readonly origin: Origin
  readonly choices: ReadonlyArray<Choice>
  readonly value: unknown
}

/** Makes the `nth` choice of one value from a range. */
export type Chooser = (range: Range, nth: number) => bigint

/** A seeded stream of numbers from 0 up to 1. */
export type Random = () => number

export const seeded = (seed: number): Random => {
  let state = (seed ^ Math.floor(seed / 2 ** 32)) | 0
  return () => {
    state = (state + 0x9e3779b9) | 0
    const a = Math.imul(state ^ (state >>> 16), 0x85ebca6b)
    const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35)
    return ((b ^ (b >>> 16)) >>> 0) / 2 ** 32
  }
}

export const between = (random: Random, min: number, max: number): number =>
  min + Math.floor(random() * (max - min + 1))

export const pick = <A>(random: Random, as: ReadonlyArray<A>): A => as[between(random, 0, as.length - 1)]

export const uniform = (random: Random, { min, max }: Range): bigint => {
  const size = max - min + 1n
  if (size <= 0x100000000n) return min + BigInt(Math.floor(random() * Number(size)))
  let bits = BigInt(random() * 2 ** 32)
  for (let rest = size >> 24n; rest > 0n; rest >>= 32n) bits = (bits << 32n) | BigInt(random() * 2 ** 32)
  return min + (bits % size)
}

export const clamp = ({ min, max }: Range, value: bigint): bigint => (value < min ? min : value > max ? max : value)

/** Past this many choices, from one range or in all, they are random, so that a filter or a recursion comes to an end. */
const MOST_STEERED = { ofRange: 100, ofValue: 200 }

const forkOf = (seed: number): Draw => {
  const random = seeded(seed)
  return (min, max) => uniform(random, { min: BigInt(min), max: BigInt(max) })
}

/** The bound of a codec's large integers: beyond 32 bits, with or without a sign. */
export const LARGE = 2 ** 33 + 1

const USUAL = 1_000_000n

/** Under bias, fast-check draws from one end of a range. */
const isLarge = ({ min, max }: Range): boolean => Number(max) === LARGE || Number(min) === -LARGE

export const hasLargeNumber = ({ choices }: Sample): boolean =>
  choices.some(({ range, value }) => isLarge(range) && value % USUAL !== value)

export const generate = (origin: Origin, choose: Chooser): Sample => {
  const choices: Array<Choice> = []
  const uses = new Map<Range, number>()
  let fallback: Random | undefined
  const draw: Draw = (min, max) => {
    const range = origin.ranges(min, max)
    const nth = uses.get(range) ?? 0
    uses.set(range, nth + 1)
    const isSteered = nth < MOST_STEERED.ofRange && choices.length < MOST_STEERED.ofValue
    const chosen = isSteered ? clamp(range, choose(range, nth)) : uniform((fallback ??= seeded(choices.length)), range)
    const value = !origin.isWide && isLarge(range) ? chosen % USUAL : chosen
    choices.push({ range, value })
    return value
  }
  return { origin, choices, value: valueFrom(origin.arbitrary, draw, origin.biased, forkOf) }
}

/**
 * Makes a sample again from other choices. They are matched by range, so that a shorter name does not shift the
 * score that follows it. Those that are missing come from `otherwise`.
 */
export const replay = (sample: Sample, choices = sample.choices, otherwise: Chooser = () => 0n): Sample => {
  const byRange = groupedBy(choices, ({ range }) => range)
  return generate(sample.origin, (range, nth) => byRange.get(range)?.at(nth)?.value ?? otherwise(range, nth))
}

/** Tries to make the same value with no bias, since a number cannot shrink out of the narrow range that it came from. */
export const withoutBias = (sample: Sample): Sample => {
  if (!sample.origin.biased) return sample
  const values = sample.choices.filter((choice, at, all) => !servesBias(choice, all[at - 1])).map(({ value }) => value)
  const plain = generate({ ...sample.origin, biased: false }, () => values.shift() ?? 0n)
  return show(plain.value) === show(sample.value) ? plain : sample
}

/** Some values of an arbitrary, always the same. In fast-check 5, its own `sample` gives a promise. */
export const valuesOf = (
  arbitrary: fc.Arbitrary<unknown>,
  count: number,
  isBiased = (_: number): boolean => false
): ReadonlyArray<unknown> => {
  const [random, ranges] = [seeded(0), makeRanges()]
  const choose: Chooser = (range) => uniform(random, range)
  return Array.from(
    { length: count },
    (_, i) => generate({ arbitrary, ranges, biased: isBiased(i), isWide: false }, choose).value
  )
}
