/** What the operators do with an aggregation's functions, without a plan, since a check takes thousands of runs. */
import * as E from 'fp-ts/lib/Either.js'
import { blame, type RddError } from '../../../lib/algebra/error.js'
import { copyOf, hasChanged } from '../copy.js'
import { showBriefly } from '../counterexample.js'
import type { Partitions } from '../search/cases.js'

/** An operator with the user's functions in it. */
export interface Fold<A, C, B> {
  readonly operator: string
  /** Where there is a zero, every partition and the final merge start from it, as in `aggregate`. */
  readonly zero?: () => C
  readonly create: (a: A) => C
  readonly add: (accumulator: C, a: A) => C
  readonly merge: (left: C, right: C) => C
  readonly present: (accumulator: C) => B
  /** Merges neighbours first, as `treeAggregate` and `treeReduce` do with many partitions. */
  readonly asTree?: boolean
}

export type Outcome<B> = E.Either<RddError, B>

const mergedAsTree = <C>(partials: ReadonlyArray<C>, merge: (left: C, right: C) => C): C => {
  if (partials.length === 1) return partials[0]
  const half = partials.length >> 1
  return merge(mergedAsTree(partials.slice(0, half), merge), mergedAsTree(partials.slice(half), merge))
}

const folded = <A, C, B>(
  { zero, create, add, merge, present, asTree }: Fold<A, C, B>,
  partitions: Partitions<A>
): B => {
  const from = (start: C, as: ReadonlyArray<A>): C => as.reduce((accumulator, a) => add(accumulator, a), start)
  const partials =
    zero === undefined
      ? partitions.flatMap((as) => (as.length === 0 ? [] : [from(create(as[0]), as.slice(1))]))
      : [zero(), ...partitions.map((as) => from(zero(), as))]
  return present(asTree === true ? mergedAsTree(partials, merge) : partials.reduce((a, b) => merge(a, b)))
}

export const attempt = <B>(operator: string, compute: () => B): Outcome<B> => {
  try {
    return E.right(compute())
  } catch (thrown) {
    return E.left(blame(thrown, operator).error)
  }
}

/** Each element is copied apart from the others, since the functions may change what they are given. */
export const runFold = <A, C, B>(fold: Fold<A, C, B>, partitions: Partitions<A>): Outcome<B> =>
  attempt(fold.operator, () => folded(fold, copyOf(partitions)))

export interface Mutation<B> {
  readonly detail: string
  /** Of two runs over the very same elements. */
  readonly outcomes: readonly [Outcome<B>, Outcome<B>]
}

/** The first change to an element, or to the second argument of a merge. */
export const mutationIn = <A, C, B>(fold: Fold<A, C, B>, partitions: Partitions<A>): Mutation<B> | undefined => {
  const changes: Array<string> = []
  const note = (what: string, before: unknown, after: unknown): void => {
    if (hasChanged(before, after)) changes.push(`${what} ${showBriefly(before)} became ${showBriefly(after)}.`)
  }
  const merge = (left: C, right: C): C => {
    const before = copyOf(right)
    const merged = fold.merge(left, right)
    note('The second argument', before, right)
    return merged
  }
  const shared = copyOf(partitions)
  const first = copyOf(attempt(fold.operator, () => folded({ ...fold, merge }, shared)))
  partitions.forEach((as, i) => as.forEach((a, j) => note('The element', a, shared[i][j])))
  if (changes.length === 0) return undefined
  return { detail: changes[0], outcomes: [first, attempt(fold.operator, () => folded(fold, shared))] }
}
