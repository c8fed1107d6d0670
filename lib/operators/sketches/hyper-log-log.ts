/** Counts distinct 32-bit hashes. A sketch depends only on the set that it has seen, and not on the order of merges. */
import { firstIndexWhere } from '../../support/search.js'

/** While they are few, the hashes themselves, sorted. After that, 2^precision registers. */
export type DistinctSketch = Array<number> | Uint8Array

const MOST_HASHES = 4096
const LEAST_PRECISION = 4
const MOST_PRECISION = 26

/** The standard error is this over the square root of the number of registers. It is the figure that Spark uses. */
const ERROR_FACTOR = 1.054

export const LEAST_RELATIVE_SD = ERROR_FACTOR / 2 ** (MOST_PRECISION / 2)

export const precisionFor = (relativeSD: number): number =>
  Math.max(LEAST_PRECISION, Math.ceil(2 * Math.log2(ERROR_FACTOR / relativeSD)))

/** The first bits choose the register, which keeps the longest run of zeros that the others have started with. */
const register = (registers: Uint8Array, hash: number, precision: number): Uint8Array => {
  const index = hash >>> (32 - precision)
  registers[index] = Math.max(registers[index], Math.min(Math.clz32(hash << precision), 32 - precision) + 1)
  return registers
}

const toRegisters = (sketch: DistinctSketch, precision: number): Uint8Array =>
  Array.isArray(sketch)
    ? sketch.reduce<Uint8Array>((all, hash) => register(all, hash, precision), new Uint8Array(2 ** precision))
    : sketch

/** It may change `sketch`. */
export const withHash = (sketch: DistinctSketch, hash: number, precision: number): DistinctSketch => {
  if (!Array.isArray(sketch)) return register(sketch, hash, precision)
  if (sketch.length === 0) return [hash]
  const at = firstIndexWhere(sketch.length, (i) => sketch[i] >= hash)
  if (sketch[at] !== hash) sketch.splice(at, 0, hash)
  return sketch.length > Math.min(2 ** precision / 4, MOST_HASHES) ? toRegisters(sketch, precision) : sketch
}

/** It may change `left`. */
export const union = (left: DistinctSketch, right: DistinctSketch, precision: number): DistinctSketch => {
  if (Array.isArray(right)) return right.reduce((sketch, hash) => withHash(sketch, hash, precision), left)
  const registers = toRegisters(left, precision)
  for (let i = 0; i < registers.length; i++) registers[i] = Math.max(registers[i], right[i])
  return registers
}

const SERIES_TERMS = 64

/** What the share `x` of registers that are still 0 adds to the estimate's denominator. */
const sigma = (x: number): number => {
  let sum = x
  for (let k = 1; k < SERIES_TERMS; k++) sum += x ** (2 ** k) * 2 ** (k - 1)
  return sum
}

/** Likewise for the registers that are full, whose share is `1 - x`. */
const tau = (x: number): number => {
  let sum = 1 - x
  for (let k = 1; k < SERIES_TERMS; k++) sum -= (1 - x ** (2 ** -k)) ** 2 * 2 ** -k
  return sum / 3
}

/** Otmar Ertl's estimator for HyperLogLog, which needs no table of corrections for small or large counts. */
export const estimate = (sketch: DistinctSketch, precision: number): number => {
  if (Array.isArray(sketch)) return sketch.length
  const [size, longest] = [sketch.length, 32 - precision]
  const histogram = new Array<number>(longest + 2).fill(0)
  for (const run of sketch) histogram[run]++
  let denominator = size * (sigma(histogram[0] / size) + tau(1 - histogram[longest + 1] / size) * 2 ** -longest)
  for (let run = 1; run <= longest; run++) denominator += histogram[run] * 2 ** -run
  return Math.round((size * size) / (2 * Math.LN2 * denominator))
}
