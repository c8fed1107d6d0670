/** A pipe while it is being planned. Adding a step or a union takes constant time, however long the plan is. */
import type { Operator } from '../algebra/node.js'
import { firstIndexWhere } from '../support/search.js'
import type { Head, Pipe, Slice, Step } from './contract.js'

interface Steps {
  readonly last: Step
  readonly earlier: Steps | undefined
}

/** A head, and the way from a partition's index to its slice. */
export interface Start {
  readonly head: Head
  readonly slice: (partition: number) => Slice
}

export interface Draft {
  readonly start: () => Start
  readonly steps?: Steps
  readonly partitions: number
  /** How many heads are nested in it. Running it takes a few stack frames for each. */
  readonly depth: number
  readonly awaits?: boolean
  /** Set on a bare union, so that a union around it can take its members over. */
  readonly union?: { readonly aligned: boolean; readonly members: ReadonlyArray<Draft> }
  /** The last few operators, which name the stage. */
  readonly trail: ReadonlyArray<Operator>
}

const LONGEST_TRAIL = 12

export const trailWith = (trail: ReadonlyArray<Operator>, operator: Operator): ReadonlyArray<Operator> =>
  trail.at(-1) === operator ? trail : [...trail.slice(1 - LONGEST_TRAIL), operator]

export const withStep = (draft: Draft, step: Step): Draft => ({
  ...draft,
  steps: { last: step, earlier: draft.steps },
  union: undefined,
  trail: trailWith(draft.trail, step.operator)
})

const pipes = new WeakMap<Draft, Pipe>()

export const pipeOf = (draft: Draft): Pipe => {
  const known = pipes.get(draft)
  if (known !== undefined) return known
  const steps: Array<Step> = []
  for (let link = draft.steps; link !== undefined; link = link.earlier) steps.push(link.last)
  const pipe = { head: draft.start().head, steps: steps.reverse() }
  pipes.set(draft, pipe)
  return pipe
}

/** The members of a union, with those of the unions that `absorbs` accepts in their place. */
export const flattened = (members: ReadonlyArray<Draft>, absorbs: (member: Draft) => boolean): ReadonlyArray<Draft> => {
  const leaves: Array<Draft> = []
  const pending = members.toReversed()
  for (let member = pending.pop(); member !== undefined; member = pending.pop()) {
    if (member.union !== undefined && absorbs(member)) pending.push(...member.union.members.toReversed())
    else leaves.push(member)
  }
  return leaves
}

/** Finds the member that holds a partition of an appending union, and the partition's index in it. */
export const locator = (members: ReadonlyArray<Draft>): ((partition: number) => readonly [number, number]) => {
  let total = 0
  const ends = members.map((member) => (total += member.partitions))
  return (partition) => {
    const member = firstIndexWhere(ends.length, (i) => ends[i] > partition)
    return [member, partition - (ends[member] - members[member].partitions)]
  }
}
