import * as fc from 'fast-check'
import * as Action from '../../lib/Action.js'
import * as RDD from '../../lib/RDD.js'
import type { Arbitrary } from './arbitrary.js'

/**
 * How two sides are compared. For datasets, from the strongest: the same elements in the same `partitions`, the same
 * collected `list`, the same `bag` in any order. For actions: the same `value`.
 */
export type Equality = 'partitions' | 'list' | 'bag' | 'value'

/** An equation that holds for all inputs. Each side is an action that gives what `equality` compares. */
export interface Law<I = unknown> {
  readonly name: string
  readonly group: string
  /** The equation in words. */
  readonly statement: string
  readonly equality: Equality
  /** Caps the number of runs, where inputs are few or costly. */
  readonly maxRuns?: number
  inputs(size: { readonly depth: number }): Arbitrary<I>
  left(input: I): Action.Action<unknown>
  right(input: I): Action.Action<unknown>
}

type Ungrouped = Omit<Law, 'group'>

interface Draft<I, E extends Equality, Left, Right> {
  readonly name: string
  readonly statement: string
  readonly equality: E
  readonly maxRuns?: number
  readonly given: { readonly [Name in keyof I]: fc.Arbitrary<I[Name]> }
  readonly left: (input: I, depth: number) => Left
  readonly right: (input: I, depth: number) => Right
}

type OfDatasets = Exclude<Equality, 'value'>
type Dataset = RDD.RDD<unknown>
type Program = Action.Action<unknown>

export const partitionsOf = <A>(as: RDD.RDD<A>): Action.Action<ReadonlyArray<ReadonlyArray<A>>> =>
  RDD.collect(RDD.glom(as))

const observe = (equality: OfDatasets, as: Dataset): Program =>
  equality === 'partitions' ? partitionsOf(as) : RDD.collect(as)

const fromActions = <I>({ given, left, right, ...words }: Draft<I, Equality, Program, Program>): Ungrouped => {
  // The sides see the depth, but a report shows only the generated fields, which are enumerable.
  type Sized = I & { readonly depth: number }
  return {
    ...words,
    inputs: ({ depth }) =>
      fc.record<I>(given).map((input) => Object.defineProperty({ ...input }, 'depth', { value: depth })),
    left: (input: Sized) => left(input, input.depth),
    right: (input: Sized) => right(input, input.depth)
  }
}

/** Two RDDs are equal. */
export const equation = <I>(draft: Draft<I, OfDatasets, Dataset, Dataset>): Ungrouped =>
  model<I>({ ...draft, right: (input, depth) => observe(draft.equality, draft.right(input, depth)) })

/** An RDD equals what plain code computes on the driver. */
export const model = <I>(draft: Draft<I, OfDatasets, Dataset, Program>): Ungrouped =>
  fromActions<I>({ ...draft, left: (input, depth) => observe(draft.equality, draft.left(input, depth)) })

/** Two actions give the same value. */
export const sameValue = <I>(draft: Omit<Draft<I, 'value', Program, Program>, 'equality'>): Ungrouped =>
  fromActions<I>({ ...draft, equality: 'value' })

export const group = (name: string, members: ReadonlyArray<Ungrouped>): ReadonlyArray<Law> =>
  members.map((law) => Object.freeze({ ...law, group: name }))
