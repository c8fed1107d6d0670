import type { Dice } from './dice.js'
import type { Encoded } from './values.js'

type Draw = (dice: Dice) => Encoded

const integer: Draw = (dice) =>
  dice.pick([dice.between(-9, 30), dice.between(-9, 30), dice.between(-(2 ** 31), 2 ** 31 - 1), -(2 ** 31)])

const long: Draw = (dice) => dice.pick([1, -1]) * dice.pick([2 ** 31, 2 ** 32, dice.between(2 ** 31, 2 ** 53 - 1)])

// On the JVM a tuple does not tell 5L from 5, so bigints keep clear of the numbers that jobs compute.
const bigint: Draw = (dice) => ({
  bigint: String(dice.pick([dice.long(), dice.long(), BigInt(dice.between(-999, -941)), 2n ** 63n - 1n, -(2n ** 63n)]))
})

// Eighths fit a Float, which Scala hashes in another way inside a tuple.
const fraction: Draw = (dice) => dice.between(-999, 999) / dice.pick([8, 10, 100])

const WORDS = ['', ' ', '1', 'Aa', 'BB', '__proto__', 'constructor', 'é', '日本語', '😀', 'a longer key that overflows']

const string: Draw = (dice) => (dice.chance(0.5) ? dice.pick(WORDS) : dice.between(0, 36 ** 4).toString(36))

const boolean: Draw = (dice) => dice.chance(0.5)

const scalar: Draw = (dice) => dice.pick([integer, long, bigint, fraction, string, boolean, () => null])(dice)

const option: Draw = (dice) => ({ option: dice.chance(0.2) ? [] : [scalar(dice)] })

const either: Draw = (dice) => (dice.chance(0.5) ? { left: scalar(dice) } : { right: scalar(dice) })

const tuple: Draw = (dice) => dice.several(1, 4, () => dice.pick([scalar, scalar, scalar, scalar, option, tuple])(dice))

const mixed: Draw = (dice) => dice.pick([scalar, scalar, option, either, tuple])(dice)

export const keyKinds: Readonly<Record<string, Draw>> = {
  integer,
  long,
  bigint,
  fraction,
  string,
  boolean,
  option,
  either,
  tuple,
  mixed
}

const EXTREMES = [NaN, Infinity, 2 ** 53, 2 ** 62, 2 ** 63, 2 ** 64, 1e300, 1e-300, 2 ** -149, Number.MIN_VALUE]

/** Keys that the two sides print or compare in different ways. Only their hashes can be compared. */
const awkwardKeys: ReadonlyArray<Encoded> = [
  ...EXTREMES.flatMap((n) => [{ double: String(n) }, { double: String(-n) }]),
  ...['0', '1', '-1', '2147483647', '2147483648', '-2147483648'].map((digits) => ({ bigint: digits })),
  '\ud800',
  '\u0000',
  Array.from({ length: 22 }, (_, i) => i)
].flatMap((key) => [key, [key, 1], { option: [key] }])

/** Keys whose hash codes are compared: the awkward ones, and `count` of each kind. */
export const keysToHash = (count: number, dice: Dice): ReadonlyArray<Encoded> => [
  ...awkwardKeys,
  ...Object.values(keyKinds).flatMap((draw) => dice.several(count, count, () => draw(dice)))
]
