/**
 * An arbitrary makes a value from a sequence of random choices. The search records and changes those choices, never
 * the value, so whatever it tries is something that the arbitrary itself has made.
 */
import type * as fc from 'fast-check'

export interface Range {
  readonly min: bigint
  readonly max: bigint
  /** Choices from one range are likely to serve one purpose: a score, the length of a name, a letter. */
  readonly id: string
}

export interface Choice {
  readonly range: Range
  readonly value: bigint
}

/** A value with all that it takes to make it again. */
export interface Sample {
  readonly arbitrary: fc.Arbitrary<unknown>
  /** Under bias, fast-check prefers edge cases, such as the string `'constructor'`. */
  readonly biased: boolean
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
  let bits = BigInt(random() * 2 ** 32)
  for (let rest = size >> 24n; rest > 0n; rest >>= 32n) bits = (bits << 32n) | BigInt(random() * 2 ** 32)
  return min + (bits % size)
}

export const clamp = ({ min, max }: Range, value: bigint): bigint => (value < min ? min : value > max ? max : value)

/** Past this many choices from one range they are random, so that a filter or a recursion comes to an end. */
const MOST_STEERED = 100

const BIAS = 2

type Draw = (min: number | bigint, max: number | bigint) => bigint

/** What arbitraries use of fast-check's `Random`. */
const asRandom = (draw: Draw): fc.Random => {
  const nextInt = (min = -(2 ** 31), max = 2 ** 31 - 1): number => Number(draw(min, max))
  const source = {
    nextInt,
    nextBigInt: draw,
    next: (bits: number) => nextInt(0, 2 ** bits - 1),
    nextBoolean: () => nextInt(0, 1) === 1,
    nextDouble: () => nextInt(0, 2 ** 53 - 1) / 2 ** 53,
    getState: () => undefined,
    clone: () => {
      const random = seeded(nextInt())
      return asRandom((min, max) => uniform(random, { min: BigInt(min), max: BigInt(max), id: '' }))
    }
  }
  return source as unknown as fc.Random
}

export const generate = (arbitrary: fc.Arbitrary<unknown>, biased: boolean, choose: Chooser): Sample => {
  const choices: Array<Choice> = []
  const uses: Array<{ min: number | bigint; max: number | bigint; range: Range; count: number }> = []
  let fallback: Random | undefined
  const draw: Draw = (min, max) => {
    let use = uses.find((other) => other.min === min && other.max === max)
    if (use === undefined) {
      use = { min, max, range: { min: BigInt(min), max: BigInt(max), id: `${min} ${max}` }, count: 0 }
      uses.push(use)
    }
    const { range } = use
    const nth = use.count++
    const value = nth < MOST_STEERED ? clamp(range, choose(range, nth)) : uniform((fallback ??= seeded(0)), range)
    choices.push({ range, value })
    return value
  }
  return { arbitrary, biased, choices, value: arbitrary.generate(asRandom(draw), biased ? BIAS : undefined).value }
}

/**
 * Makes a sample again from other choices. They are matched by range, so that a shorter name does not shift the
 * score that follows it. Those that are missing come from `otherwise`.
 */
export const replay = (sample: Sample, choices = sample.choices, otherwise: Chooser = () => 0n): Sample => {
  const byRange = new Map<string, Array<bigint>>()
  for (const { range, value } of choices) {
    if (byRange.get(range.id)?.push(value) === undefined) byRange.set(range.id, [value])
  }
  return generate(
    sample.arbitrary,
    sample.biased,
    (range, nth) => byRange.get(range.id)?.[nth] ?? otherwise(range, nth)
  )
}
