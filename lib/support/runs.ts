/** Iterables that show their structure, so that the engine can loop over them with no iterator. */

/** `count` numbers from `start`, `step` apart. */
export class Span implements Iterable<number> {
  constructor(
    readonly start: number,
    readonly step: number,
    readonly count: number
  ) {}

  *[Symbol.iterator](): Iterator<number> {
    for (let i = 0; i < this.count; i++) yield this.start + i * this.step
  }
}

/** A `Vector`, which this folder cannot name. */
interface ByColumn extends Iterable<unknown> {
  readonly length: number
}

/** Elements that come an array at a time, as from a file. */
export class Batches<A> implements Iterable<A> {
  constructor(
    readonly batches: Iterable<ReadonlyArray<A>>,
    /** The same elements from a generated reader, perhaps by column. Only one of the two is ever iterated. */
    readonly compiled?: Iterable<ReadonlyArray<A> | ByColumn>
  ) {}

  *[Symbol.iterator](): Iterator<A> {
    for (const batch of this.batches) yield* batch
  }
}

/** The integers from 0 to just before `count`. */
export const upTo = (count: number): Array<number> => Array.from({ length: count }, (_, i) => i)

/** Reads no more than it gives. `count` is at least 1. */
export const firstOf = <A>(items: Iterable<A>, count: number): Array<A> => {
  const first: Array<A> = []
  for (const item of items) if (first.push(item) === count) break
  return first
}

/** Joins arrays without spreading them into arguments. */
export const concatAll = <A>(arrays: ReadonlyArray<ReadonlyArray<A>>): ReadonlyArray<A> => {
  const MOST_ARGUMENTS = 4096
  if (arrays.length === 1) return arrays[0]
  if (arrays.length <= MOST_ARGUMENTS) return ([] as ReadonlyArray<A>).concat(...arrays)
  const middle = arrays.length >> 1
  return concatAll(arrays.slice(0, middle)).concat(concatAll(arrays.slice(middle)))
}
