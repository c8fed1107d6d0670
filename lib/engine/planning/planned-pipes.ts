/** A pipe while it is being planned. Adding a step or a union takes constant time, however long the plan is. */
import type { Operator } from '../../algebra/node.js'
import { firstIndexWhere } from '../../support/search.js'
import type { Head, Pipe, Slice, ElementStep } from '../contract.js'

interface Steps {
  readonly last: ElementStep
  readonly earlier: Steps | undefined
}

/** A head, and the way from a partition's index to its slice. */
export interface PlannedHead {
  readonly head: Head
  readonly slice: (partition: number) => Slice
}

export interface PlannedPipe {
  readonly first: () => PlannedHead
  readonly steps?: Steps
  readonly partitions: number
  /** How many heads are nested in it. Running it takes a few stack frames for each. */
  readonly depth: number
  readonly awaits?: boolean
  /** Set on a bare union, so that a union around it can take its members over. */
  readonly union?: { readonly aligned: boolean; readonly members: ReadonlyArray<PlannedPipe> }
  /** The last few operators, which name the stage. */
  readonly operators: ReadonlyArray<Operator>
}

const MOST_LABELLED = 12

export const followedBy = (operators: ReadonlyArray<Operator>, operator: Operator): ReadonlyArray<Operator> =>
  operators.at(-1) === operator ? operators : [...operators.slice(1 - MOST_LABELLED), operator]

export const withStep = (planned: PlannedPipe, step: ElementStep): PlannedPipe => ({
  ...planned,
  steps: { last: step, earlier: planned.steps },
  union: undefined,
  operators: followedBy(planned.operators, step.operator)
})

const pipes = new WeakMap<PlannedPipe, Pipe>()

export const pipeOf = (planned: PlannedPipe): Pipe => {
  const known = pipes.get(planned)
  if (known !== undefined) return known
  const steps: Array<ElementStep> = []
  for (let link = planned.steps; link !== undefined; link = link.earlier) steps.push(link.last)
  const pipe = { head: planned.first().head, steps: steps.reverse() }
  pipes.set(planned, pipe)
  return pipe
}

/** The members of a union, with those of the unions that `absorbs` accepts in their place. */
export const leavesOf = (
  members: ReadonlyArray<PlannedPipe>,
  absorbs: (member: PlannedPipe) => boolean
): ReadonlyArray<PlannedPipe> => {
  const leaves: Array<PlannedPipe> = []
  const pending = members.toReversed()
  for (let member = pending.pop(); member !== undefined; member = pending.pop()) {
    if (member.union !== undefined && absorbs(member)) pending.push(...member.union.members.toReversed())
    else leaves.push(member)
  }
  return leaves
}

/** Finds the member that holds a partition of an appending union, and the partition's index in it. */
export const locator = (members: ReadonlyArray<PlannedPipe>): ((partition: number) => readonly [number, number]) => {
  let total = 0
  const ends = members.map((member) => (total += member.partitions))
  return (partition) => {
    const member = firstIndexWhere(ends.length, (i) => ends[i] > partition)
    return [member, partition - (ends[member] - members[member].partitions)]
  }
}
