import { expecting, partitionCountProblem, requiredCountProblem } from '../support/arguments.js'
import * as Build from '../algebra/build.js'
import { asIterable, asUnread } from '../algebra/elements.js'
import type { RDD } from '../algebra/node.js'
import { located } from '../support/call.js'
import { type Known, optionsProblem } from '../support/options.js'
import { portable, portableValue } from '../support/portable.js'
import { Span, upTo } from '../support/runs.js'
import { identity } from './shared/functions.js'
import { evenSlices } from './shared/slices.js'
import type { Tupled } from './shared/widened.js'

/**
 * Cuts a collection into slices of nearly equal size. The collection is copied; its elements are not.
 * Pairs that are written in place are inferred as pairs, with no `as const`.
 *
 * @example
 * pipe(RDD.parallelize([1, 2, 3, 4, 5, 6], 4), RDD.glom)
 * // => [[1], [2, 3], [4], [5, 6]]
 * @category Sources
 */
export const parallelize = located(<A>(as: Iterable<Tupled<A>>, partitions?: number): RDD<A> => {
  const op = Build.operator('parallelize')
  const problem =
    partitionCountProblem(partitions) ?? expecting(Symbol.iterator in Object(as), 'the collection', 'iterable', as)
  if (problem !== undefined) return Build.invalid(op, problem)
  const copy = Array.from(as as Iterable<A>)
  // Runs share their slices, which nothing changes, so that running again copies nothing.
  let slices: ReadonlyArray<ReadonlyArray<A>> = [copy]
  const slicedInto = (count: number): ReadonlyArray<ReadonlyArray<A>> =>
    slices.length === count ? slices : (slices = evenSlices(copy.length, count, (from, to) => copy.slice(from, to)))
  const source = Build.source(
    op,
    ({ parallelism }) => slicedInto(partitions ?? parallelism),
    identity<ReadonlyArray<A>>
  )
  return Build.described({ _tag: 'Collection', elements: copy }, source)
})

/** The options of `range`. */
export interface RangeOptions {
  /** The default is 1. */
  readonly step?: number
  readonly partitions?: number
}

const rangeOptions: Known<RangeOptions> = { step: 'value', partitions: 'value' }

const readSpan = portableValue(
  'readSpan',
  ([start, step, count]: readonly [number, number, number]): Iterable<number> => new Span(start, step, count)
)

/**
 * The integers from `start` up to, and not including, `end`. None of them is stored.
 *
 * @example
 * RDD.range(10, 0, { step: -3 })
 * // => [10, 7, 4, 1]
 * @category Sources
 */
export const range = located((start: number, end: number, options: RangeOptions = {}): RDD<number> => {
  const op = Build.operator('range')
  const { step = 1, partitions } = { ...options }
  const problem =
    optionsProblem(options, rangeOptions) ??
    partitionCountProblem(partitions) ??
    expecting(Number.isSafeInteger(start), 'start', 'a safe integer', start) ??
    expecting(Number.isSafeInteger(end), 'end', 'a safe integer', end) ??
    expecting(Number.isSafeInteger(end - start), 'the distance from start to end', 'a safe integer', end - start) ??
    expecting(Number.isSafeInteger(step) && step !== 0, 'step', 'an integer other than 0', step)
  if (problem !== undefined) return Build.invalid(op, problem)
  const count = Math.max(0, Math.ceil((end - start) / step))
  const source = Build.source(
    op,
    ({ parallelism }) =>
      evenSlices(count, partitions ?? parallelism, (from, to) => [start + from * step, step, to - from] as const),
    readSpan
  )
  return Build.described({ _tag: 'Range', length: count }, source)
})

const generated = portable(
  'generated',
  <A>(f: (index: number) => Iterable<A>) =>
    (index: number) =>
      asIterable(asUnread(f(index)))
)

/**
 * Makes each partition by calling `f` with its index, anew for every job that needs it. So `f` has to make a new
 * generator each time: one that it gave before is an error.
 *
 * @example
 * RDD.generate(2, function* (index) {
 *   yield `first of ${index}`
 *   yield `last of ${index}`
 * })
 * // => ['first of 0', 'last of 0', 'first of 1', 'last of 1']
 * @category Sources
 */
export const generate = located(<A>(partitions: number, f: (index: number) => Iterable<A>): RDD<A> => {
  const op = Build.operator('generate')
  const problem = requiredCountProblem(partitions)
  return problem === undefined ? Build.source(op, () => upTo(partitions), generated(f)) : Build.invalid(op, problem)
})

/**
 * No elements and no partitions: the unit of `union`.
 *
 * @example
 * pipe(RDD.empty, RDD.getNumPartitions)
 * // => 0
 * @category Sources
 */
export const empty: RDD<never> = Build.source(Build.operator('empty'), () => [], identity<ReadonlyArray<never>>)

/**
 * One element in one partition.
 *
 * @example
 * pipe(RDD.of('a'), RDD.glom)
 * // => [['a']]
 * @category Sources
 */
export const of = located(<A>(a: A): RDD<A> =>
  Build.described(
    { _tag: 'Collection', elements: [a] },
    Build.source(Build.operator('of'), () => [[a]], identity<ReadonlyArray<A>>)
  )
)
